//! Each finding of the suite, confirmed by calling the library directly.

use nym_outfox::packet::OutfoxPacket;
use sphinx_packet::crypto::{PrivateKey, PublicKey};
use sphinx_packet::route::{Destination, DestinationAddressBytes, Node, NodeAddressBytes};

const RECEIVER: [u8; 32] = [7; 32];
const PARAMETERS: usize = 6;
const LAYER: usize = 80;
const PAYLOAD: usize = PARAMETERS + 4 * LAYER;

fn key(relay: u8) -> PrivateKey {
    PrivateKey::from([relay; 32])
}

fn onion(message: &[u8]) -> Vec<u8> {
    let route =
        [1, 2, 3, 4].map(|relay| Node::new(NodeAddressBytes::from_bytes([relay; 32]), PublicKey::from(&key(relay))));
    let destination = Destination::new(DestinationAddressBytes::from_bytes(RECEIVER), [0; 16]);
    OutfoxPacket::build(message, &route, &destination, None).unwrap().to_bytes().unwrap()
}

/// Returns the address that the relay reads, and what it sends on.
fn process(relay: u8, packet: &[u8]) -> ([u8; 32], Vec<u8>) {
    let mut packet = OutfoxPacket::try_from(packet).unwrap();
    (packet.decode_next_layer(&key(relay)).unwrap(), packet.to_bytes().unwrap())
}

fn to_the_end(packet: Vec<u8>) -> ([u8; 32], OutfoxPacket) {
    let (address, packet) = (1..=4).fold(([0; 32], packet), |(_, packet), relay| process(relay, &packet));
    (address, OutfoxPacket::try_from(&packet[..]).unwrap())
}

#[test]
fn a_packet_keeps_its_first_key_and_each_address_to_the_end() {
    let packet = onion(b"hello");
    let last = to_the_end(packet.clone()).1.to_bytes().unwrap();
    assert_eq!(last[PARAMETERS..][..48], packet[PARAMETERS..][..48]);
    for (layer, relay) in [2, 3, 4].into_iter().enumerate() {
        assert_eq!(last[PARAMETERS + layer * LAYER + 48..][..32], [relay; 32]);
    }
}

#[test]
fn a_mark_in_the_parameters_or_in_a_used_layer_crosses_a_relay() {
    let (_, mut second) = process(1, &onion(b"hello"));
    (second[1], second[40]) = (0x21, 0x5a);
    let (_, third) = process(2, &second);
    assert_eq!((third[1], third[40]), (0x21, 0x5a));
}

#[test]
fn a_key_has_a_second_encoding() {
    let mut packet = onion(b"hello");
    packet[PARAMETERS + 31] ^= 0x80;
    assert_eq!(to_the_end(packet).1.recover_plaintext().unwrap(), b"hello");
}

#[test]
fn a_relay_passes_on_appended_bytes() {
    assert!(process(1, &[&onion(b"hello")[..], b"a mark"].concat()).1.ends_with(b"a mark"));
}

#[test]
fn the_exit_reads_the_receiver_of_a_tagged_payload() {
    let mut packet = onion(b"hello");
    packet[PAYLOAD] ^= 1;
    assert_eq!(to_the_end(packet).0, RECEIVER);
}

#[test]
#[should_panic = "mid > len"]
fn five_bytes_make_the_parser_panic() {
    let _ = OutfoxPacket::try_from(&[0; 5][..]);
}

#[test]
#[should_panic = "out of range for slice"]
fn a_cut_packet_makes_a_relay_panic() {
    process(1, &onion(b"hello")[..1000]);
}

#[test]
#[should_panic = "split index"]
fn a_plaintext_of_zeros_makes_the_exit_panic() {
    let (_, mut packet) = to_the_end(onion(b"hello"));
    packet.payload_mut().fill(0);
    let _ = packet.recover_plaintext();
}

#[test]
fn a_message_that_is_a_byte_too_long_is_formed_and_lost() {
    assert!(to_the_end(onion(&[1; 1025])).1.recover_plaintext().is_err());
}

#[test]
#[should_panic = "overflow"]
fn a_much_longer_message_makes_the_sender_panic() {
    onion(&[1; 2048]);
}
