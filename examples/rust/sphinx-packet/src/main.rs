//! The adapter for sphinx-packet: `sphinx-packet-adapter [MAX_PATH [VERSION]]`.
//! The format's version is 260, the library's default, or 259, whose reply blocks differ.
//!
//! A hop's data is its delay. The last hop has none, so its data goes in the
//! identifier. The library leaves it to the caller to carry a reply block: here
//! the plaintext is the block's length, the block, and then the message.

mod insider;

use insider::{BETA, GAMMA, Keys};
use sphinx_packet::constants::{DELAY_LENGTH, MAX_PATH_LENGTH, NODE_ADDRESS_LENGTH, PAYLOAD_SIZE};
use sphinx_packet::crypto::{PrivateKey, PublicKey};
use sphinx_packet::header::{HEADER_SIZE, delays::Delay};
use sphinx_packet::packet::builder::SphinxPacketBuilder;
use sphinx_packet::payload::Payload;
use sphinx_packet::route::{Destination, DestinationAddressBytes, Node, NodeAddressBytes};
use sphinx_packet::surb::{SURB, SURBMaterial, SurbReplyRecovery};
use sphinx_packet::version::{CURRENT_VERSION, PAYLOAD_KEYS_SEEDS_VERSION, Version};
use sphinx_packet::{ProcessedPacketData, SphinxPacket};
use sphinxgames::{Arrival, Description, Field, Format, Formed, Hop, Onion, Outcome, Relay, Result, Seen, sized};

struct Sphinx {
    max_path: usize,
    version: Version,
}

fn main() -> std::io::Result<()> {
    let version = match std::env::args().nth(2).as_deref() {
        None | Some("260") => CURRENT_VERSION,
        Some("259") => PAYLOAD_KEYS_SEEDS_VERSION,
        Some(other) => return Err(std::io::Error::other(format!("the version is 259 or 260, not {other:?}"))),
    };
    sphinxgames::serve(&Sphinx { max_path: sphinxgames::max_path(MAX_PATH_LENGTH)?, version })
}

/// The second half of the identifier is `label`.
fn route(hops: &[Hop], to: &[u8], label: &[u8]) -> Result<(Vec<Node>, Vec<Delay>, Destination)> {
    let (mut nodes, mut delays) = (vec![], vec![]);
    for hop in hops {
        let key = PublicKey::from(sized("a key", &hop.public)?);
        nodes.push(Node::new(NodeAddressBytes::try_from_byte_slice(&hop.name)?, key));
        delays.push(Delay::from_bytes(sized("a delay", &hop.data)?));
    }
    let last = delays.last().map(Delay::to_bytes).unwrap_or_default();
    let identifier = sized("the identifier", &[&last, label].concat())?;
    Ok((nodes, delays, Destination::new(DestinationAddressBytes::try_from_byte_slice(to)?, identifier)))
}

fn open(at: &Arrival) -> Result<(SphinxPacket, PrivateKey)> {
    Ok((SphinxPacket::from_bytes(&at.packet)?, PrivateKey::from(sized("the secret key", &at.relay.secret)?)))
}

/// Returns the reply block, which may be empty, and the message.
fn unpack(payload: Payload) -> Result<(Vec<u8>, Vec<u8>)> {
    let plaintext = payload.recover_plaintext()?;
    let parts =
        plaintext.split_first_chunk().and_then(|(n, rest)| rest.split_at_checked(u16::from_be_bytes(*n).into()));
    let (block, message) = parts.ok_or("the reply block is cut short")?;
    Ok((block.to_vec(), message.to_vec()))
}

impl Sphinx {
    /// Returns the block, and the state that reads its reply. A state starts with the identifier.
    fn reply_block(&self, onion: &Onion) -> Result<(Vec<u8>, Vec<u8>)> {
        let Some(sender) = onion.back.last() else { return Ok(Default::default()) };
        let (nodes, delays, destination) = route(&onion.back, &sender.name, &onion.seed[..8])?;
        let identifier = destination.identifier;
        let material = SURBMaterial::new(nodes, delays, destination, self.version);
        if !self.version.uses_single_seed_surb() {
            return Ok((material.construct_SURB()?.to_bytes(), identifier.to_vec()));
        }
        let (block, recovery) = material.construct_recoverable_SURB()?;
        Ok((block.to_bytes(), recovery.to_bytes()))
    }

    fn read_reply(&self, state: &[u8], payload: Payload) -> Result<Vec<u8>> {
        Ok(match self.version.uses_single_seed_surb() {
            true => SurbReplyRecovery::from_bytes(state)?.recover_plaintext(payload)?,
            false => payload.recover_plaintext()?,
        })
    }
}

impl Format for Sphinx {
    fn describe(&self) -> Description {
        Description {
            name: format!("sphinx-packet 0.8.0, format {}", self.version.value()),
            features: vec!["replies", "view", "seal", "refusals"],
            fields: vec![
                Field { name: "alpha", offset: 0, size: GAMMA },
                Field { name: "gamma", offset: GAMMA, size: BETA - GAMMA },
                Field { name: "beta", offset: BETA, size: HEADER_SIZE - BETA },
            ],
            max_path: self.max_path,
            header_size: Some(HEADER_SIZE),
            receiver_size: 32,
            message_size: 512,
            min_message_size: Some(0),
            data_size: Some(DELAY_LENGTH),
            ..Default::default()
        }
    }

    fn keygen(&self, seed: [u8; 32]) -> Result<Relay> {
        Ok(Relay::new(PublicKey::from(&PrivateKey::from(seed)).as_bytes(), &seed, NODE_ADDRESS_LENGTH))
    }

    fn form(&self, onion: &Onion) -> Result<Formed> {
        let (nodes, delays, destination) = route(&onion.path, &onion.receiver, &[0; 8])?;
        let (block, state) = self.reply_block(onion)?;
        let plaintext = [&u16::try_from(block.len())?.to_be_bytes(), &block[..], &onion.message].concat();
        let builder = SphinxPacketBuilder::new().with_version(self.version);
        let packet = builder.build_packet(plaintext, &nodes, &destination, &delays)?;
        Ok(Formed { packet: packet.to_bytes(), state, ..Default::default() })
    }

    fn process(&self, at: &Arrival, seen: &mut Seen) -> Result<Outcome> {
        let (packet, secret) = open(at)?;
        let keys = Keys::derive(&secret, &packet.shared_secret())?;
        keys.show(seen);
        let expanded = packet.header.compute_expanded_shared_secret(&secret);
        seen.replay_tag = Some(expanded.replay_tag().to_vec());
        match packet.process_with_expanded_secret(&expanded)?.data {
            ProcessedPacketData::ForwardHop { next_hop_packet: next, next_hop_address: address, delay } => {
                seen.view = Some(keys.view(&at.packet, &next.payload));
                Ok(Outcome::Relay {
                    next: address.to_bytes().into(),
                    packet: next.to_bytes(),
                    data: delay.to_bytes().into(),
                })
            }
            ProcessedPacketData::FinalHop { destination, identifier, payload } => {
                seen.view = Some(keys.view(&at.packet, &payload));
                let data = identifier[..DELAY_LENGTH].to_vec();
                Ok(match at.pending.iter().find(|state| state.starts_with(&identifier)) {
                    Some(state) => Outcome::Reply { message: self.read_reply(state, payload)?, data },
                    None => {
                        Outcome::Exit { receiver: destination.as_bytes().into(), message: unpack(payload)?.1, data }
                    }
                })
            }
        }
    }

    fn reply(&self, at: &Arrival, _: [u8; 32], message: &[u8]) -> Result<Outcome> {
        let (packet, secret) = open(at)?;
        let ProcessedPacketData::FinalHop { payload, .. } = packet.process(&secret)?.data else {
            return Err("this relay is not the exit".into());
        };
        let (packet, first) = SURB::from_bytes(&unpack(payload)?.0)?.use_surb(message, PAYLOAD_SIZE)?;
        Ok(Outcome::Relay { next: first.to_bytes().into(), packet: packet.to_bytes(), data: vec![] })
    }

    fn seal(&self, at: &Arrival, view: &[u8]) -> Result<Vec<u8>> {
        let (packet, secret) = open(at)?;
        Keys::derive(&secret, &packet.shared_secret())?.seal(&packet.shared_secret(), view)
    }
}
