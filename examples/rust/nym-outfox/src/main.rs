//! The adapter for nym-outfox. A relay parses a packet, calls `decode_next_layer`,
//! and sends on what `to_bytes` gives.

use nym_outfox::constants::{DEFAULT_HOPS, DEFAULT_ROUTING_INFO_SIZE, MAGIC_SLICE, OUTFOX_PACKET_OVERHEAD};
use nym_outfox::format::MixStageParameters;
use nym_outfox::packet::OutfoxPacket;
use sphinx_packet::crypto::{PrivateKey, PublicKey};
use sphinx_packet::packet::builder::DEFAULT_PAYLOAD_SIZE;
use sphinx_packet::route::{Destination, DestinationAddressBytes, Node, NodeAddressBytes};
use sphinxgames::{Arrival, Description, Format, Formed, Onion, Outcome, Relay, Result, Seen, sized};

struct Outfox;

fn main() -> std::io::Result<()> {
    sphinxgames::serve(&Outfox)
}

fn open(at: &Arrival) -> Result<(OutfoxPacket, PrivateKey)> {
    Ok((OutfoxPacket::try_from(&at.packet[..])?, PrivateKey::from(sized("the secret key", &at.relay.secret)?)))
}

/// Where the layer that the library will decode next starts, and its layout.
fn next_layer(packet: &OutfoxPacket) -> (usize, MixStageParameters) {
    let lengths = packet.mix_params().routing_information_length_by_stage;
    let layer = lengths.iter().rposition(|&length| length == DEFAULT_ROUTING_INFO_SIZE).unwrap_or(DEFAULT_HOPS - 1);
    let (bytes, stage) = packet.stage_params(layer);
    (bytes.start, stage)
}

fn alpha(packet: &OutfoxPacket, start: usize) -> Option<PublicKey> {
    Some(PublicKey::from(*packet.payload().get(start..)?.first_chunk()?))
}

impl Format for Outfox {
    fn describe(&self) -> Description {
        Description {
            name: "nym-outfox 1.21.6".into(),
            features: vec!["layered", "view", "seal", "refusals"],
            min_path: Some(DEFAULT_HOPS),
            max_path: DEFAULT_HOPS,
            header_size: Some(OUTFOX_PACKET_OVERHEAD - MAGIC_SLICE.len()),
            receiver_size: 32,
            message_size: DEFAULT_PAYLOAD_SIZE,
            min_message_size: Some(0),
            ..Default::default()
        }
    }

    fn keygen(&self, seed: [u8; 32]) -> Result<Relay> {
        Ok(Relay::new(PublicKey::from(&PrivateKey::from(seed)).as_bytes(), &seed, 32))
    }

    fn form(&self, onion: &Onion) -> Result<Formed> {
        let mut route = vec![];
        for hop in &onion.path {
            route.push(Node::new(
                NodeAddressBytes::try_from_byte_slice(&hop.name)?,
                sized("a key", &hop.public)?.into(),
            ));
        }
        let destination = Destination::new(DestinationAddressBytes::try_from_byte_slice(&onion.receiver)?, [0; 16]);
        let packet = OutfoxPacket::build(&onion.message, route[..].try_into()?, &destination, None)?;
        Ok(Formed { packet: packet.to_bytes()?, ..Default::default() })
    }

    fn process(&self, at: &Arrival, seen: &mut Seen) -> Result<Outcome> {
        let (mut packet, secret) = open(at)?;
        let (start, stage) = next_layer(&packet);
        if let Some(alpha) = alpha(&packet, start) {
            seen.secrets.insert("shared", secret.diffie_hellman(&alpha).to_bytes().into());
        }
        let address = packet.decode_next_layer(&secret)?.to_vec();
        seen.view = Some(packet.payload()[start + stage.header_range().start..].to_vec());
        Ok(match packet.is_final_hop() {
            true => Outcome::Exit { receiver: address, message: packet.recover_plaintext()?, data: vec![] },
            false => Outcome::Relay { next: address, packet: packet.to_bytes()?, data: vec![] },
        })
    }

    /// The relay's secret and the packet's key agree on what the sender's secret and the relay's key did.
    fn seal(&self, at: &Arrival, view: &[u8]) -> Result<Vec<u8>> {
        let (mut packet, secret) = open(at)?;
        let (start, stage) = next_layer(&packet);
        let alpha = alpha(&packet, start).ok_or("the packet is too short")?;
        let mut layer = [&vec![0; stage.header_range().start], view].concat();
        stage.encode_mix_layer(&mut layer, &secret, alpha, view.first_chunk().ok_or("the view is too short")?)?;
        layer[stage.pub_element_range()].copy_from_slice(alpha.as_bytes());
        packet.payload_mut()[start..].copy_from_slice(&layer);
        Ok(packet.to_bytes()?)
    }
}
