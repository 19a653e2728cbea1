//! The adapter for fiber-sphinx: `fiber-sphinx-adapter [MAX_PATH]`.

mod records;

use bolt4::{NAME_SIZE, ROUTING_SIZE};
use fiber_sphinx::{OnionErrorPacket, OnionPacket};
use secp256k1::{All, PublicKey, Secp256k1, SecretKey};
use sphinxgames::{Arrival, Description, Format, Formed, Onion, Outcome, Relay, Result, Seen, sized};

const FAILURE_SIZE: usize = 256;

struct Fiber {
    max_path: usize,
    curve: Secp256k1<All>,
}

fn main() -> std::io::Result<()> {
    sphinxgames::serve(&Fiber { max_path: sphinxgames::max_path(20)?, curve: Secp256k1::new() })
}

fn open(at: &Arrival) -> Result<(OnionPacket, SecretKey)> {
    let packet = OnionPacket::from_bytes_with_packet_data_len(at.packet.clone(), ROUTING_SIZE)?;
    Ok((packet, SecretKey::from_slice(&at.relay.secret)?))
}

fn shared_secret(at: &Arrival) -> Result<[u8; 32]> {
    open(at).map(|(packet, key)| packet.shared_secret(&key))
}

impl Format for Fiber {
    fn describe(&self) -> Description {
        Description {
            name: "fiber-sphinx 3.0.0".into(),
            features: vec!["view", "seeded", "seal", "refusals", "failures"],
            fields: bolt4::fields(),
            max_path: self.max_path,
            header_size: Some(bolt4::PACKET_SIZE),
            receiver_size: NAME_SIZE,
            message_size: 24,
            min_message_size: Some(0),
            data_size: Some(12),
            min_data_size: Some(0),
            failure_size: Some(FAILURE_SIZE),
            min_failure_size: Some(0),
            ..Default::default()
        }
    }

    fn keygen(&self, seed: [u8; 32]) -> Result<Relay> {
        Ok(Relay::new(&SecretKey::from_slice(&seed)?.public_key(&self.curve).serialize(), &seed, NAME_SIZE))
    }

    fn form(&self, onion: &Onion) -> Result<Formed> {
        let (mut keys, mut payloads) = (vec![], vec![]);
        for (i, hop) in onion.path.iter().enumerate() {
            let (address, contents) = match onion.path.get(i + 1) {
                Some(next) => (&next.name, hop.data.clone()),
                None => (&onion.receiver, [&[u8::try_from(hop.data.len())?], &hop.data[..], &onion.message].concat()),
            };
            keys.push(PublicKey::from_slice(&hop.public)?);
            payloads.push(records::encode(&sized::<NAME_SIZE>("an address", address)?, &contents));
        }
        let trace = onion.seed.into_iter().chain(keys.iter().flat_map(PublicKey::serialize)).collect();
        let session = SecretKey::from_slice(&onion.seed)?;
        let packet = OnionPacket::create(session, keys, payloads, None, ROUTING_SIZE, &self.curve)?;
        Ok(Formed { packet: packet.into_bytes(), trace, ..Default::default() })
    }

    fn process(&self, at: &Arrival, seen: &mut Seen) -> Result<Outcome> {
        let (packet, key) = open(at)?;
        let shared = packet.shared_secret(&key);
        bolt4::show_secrets(&shared, &packet.public_key.serialize(), seen);
        let (payload, next) = packet.peel(&key, None, &self.curve, records::length)?;
        seen.view = Some(bolt4::view(&shared, &at.packet[bolt4::BETA]));
        let (address, contents) = records::decode(&payload).ok_or("a malformed hop payload")?;
        if next.hmac != [0; 32] {
            return Ok(Outcome::Relay { next: address.to_vec(), packet: next.into_bytes(), data: contents.to_vec() });
        }
        let parts = contents.split_first().and_then(|(&size, rest)| rest.split_at_checked(size.into()));
        let (data, message) = parts.ok_or("the exit's data is cut short")?;
        Ok(Outcome::Exit { receiver: address.to_vec(), message: message.to_vec(), data: data.to_vec() })
    }

    fn seal(&self, at: &Arrival, view: &[u8]) -> Result<Vec<u8>> {
        bolt4::seal(&shared_secret(at)?, &at.packet, view, &[])
    }

    /// The library leaves padding to its caller. This is BOLT 4's: the message and some zeros, each after its length.
    fn fail(&self, at: &Arrival, message: &[u8]) -> Result<Vec<u8>> {
        let padding = FAILURE_SIZE.checked_sub(message.len()).ok_or("the message does not fit")?;
        let prefixed = |part: &[u8]| [&(part.len() as u16).to_be_bytes(), part].concat();
        let body = [prefixed(message), prefixed(&vec![0; padding])].concat();
        Ok(OnionErrorPacket::create(&shared_secret(at)?, body).into_bytes())
    }

    fn wrap(&self, at: &Arrival, failure: &[u8]) -> Result<Vec<u8>> {
        Ok(OnionErrorPacket::from_bytes(failure.to_vec()).xor_cipher_stream(&shared_secret(at)?).into_bytes())
    }

    fn blame(&self, trace: &[u8], failure: &[u8]) -> Result<Option<(usize, Vec<u8>)>> {
        let (session, keys) = trace.split_at_checked(32).ok_or("the trace is too short")?;
        let keys = keys.chunks(33).map(|key| Ok(PublicKey::from_slice(key)?)).collect::<Result<_>>()?;
        let unpad = |body: &[u8]| {
            let (size, rest) = body.split_first_chunk()?;
            Some(rest.get(..u16::from_be_bytes(*size).into())?.to_vec())
        };
        let read = OnionErrorPacket::from_bytes(failure.to_vec()).parse(keys, SecretKey::from_slice(session)?, unpad);
        Ok(read.map(|(message, index)| (index + 1, message)))
    }
}
