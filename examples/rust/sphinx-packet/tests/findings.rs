//! Each finding of the suite, confirmed by calling the library directly.

use sphinx_packet::crypto::{PrivateKey, PublicKey};
use sphinx_packet::header::{HEADER_SIZE, delays::Delay};
use sphinx_packet::route::{Destination, DestinationAddressBytes, Node, NodeAddressBytes};
use sphinx_packet::surb::SURBMaterial;
use sphinx_packet::version::{CURRENT_VERSION, PAYLOAD_KEYS_SEEDS_VERSION};
use sphinx_packet::{ProcessedPacketData, SphinxPacket};

const RECEIVER: [u8; 32] = [7; 32];

fn key(relay: u8) -> PrivateKey {
    PrivateKey::from([relay; 32])
}

fn route(hops: u8) -> (Vec<Node>, Vec<Delay>, Destination) {
    let nodes =
        (1..=hops).map(|relay| Node::new(NodeAddressBytes::from_bytes([relay; 32]), PublicKey::from(&key(relay))));
    let destination = Destination::new(DestinationAddressBytes::from_bytes(RECEIVER), [1; 16]);
    (nodes.collect(), vec![Delay::new_from_nanos(0); hops.into()], destination)
}

fn onion() -> Vec<u8> {
    let (nodes, delays, destination) = route(2);
    SphinxPacket::new(b"hello".to_vec(), &nodes, &destination, &delays).unwrap().to_bytes()
}

fn process(relay: u8, packet: &[u8]) -> ProcessedPacketData {
    SphinxPacket::from_bytes(packet).unwrap().process(&key(relay)).unwrap().data
}

fn forward(packet: &[u8]) -> Vec<u8> {
    let ProcessedPacketData::ForwardHop { next_hop_packet, .. } = process(1, packet) else { panic!("not forwarded") };
    next_hop_packet.to_bytes()
}

#[test]
fn alpha_has_a_second_encoding_with_the_same_output_and_replay_tag() {
    let tag = |packet: &[u8]| {
        *SphinxPacket::from_bytes(packet).unwrap().header.compute_expanded_shared_secret(&key(1)).replay_tag()
    };
    let packet = onion();
    let mut changed = packet.clone();
    changed[31] ^= 0x80;
    assert_eq!((forward(&changed), tag(&changed)), (forward(&packet), tag(&packet)));
}

#[test]
fn the_exit_reads_the_receiver_of_a_tagged_payload() {
    let mut packet = onion();
    packet[HEADER_SIZE] ^= 1;
    let ProcessedPacketData::FinalHop { destination, payload, .. } = process(2, &forward(&packet)) else {
        panic!("not delivered")
    };
    assert!(payload.recover_plaintext().is_err());
    assert_eq!(destination.as_bytes(), RECEIVER);
}

#[test]
fn a_relay_keeps_a_changed_length() {
    let packet = onion();
    assert_eq!(forward(&[&packet[..], &[0; 17]].concat()).len(), packet.len() + 17);
}

#[test]
fn only_a_reply_block_of_version_259_shows_its_path_length() {
    let sizes = [1, 3].map(|hops| {
        let material = |version| {
            let (nodes, delays, destination) = route(hops);
            SURBMaterial::new(nodes, delays, destination, version)
        };
        let old = material(PAYLOAD_KEYS_SEEDS_VERSION).construct_SURB().unwrap();
        assert_eq!(old.materials_count(), hops.into(), "it holds the key of every hop");
        let (new, _) = material(CURRENT_VERSION).construct_recoverable_SURB().unwrap();
        (old.to_bytes().len(), new.to_bytes().len())
    });
    assert_eq!(sizes, [(396, 396), (428, 396)]);
}
