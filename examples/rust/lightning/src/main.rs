//! The adapter for rust-lightning's payment onions: `lightning-adapter [MAX_PATH]`.
//!
//! The library writes a hop's records itself. A relay's name is the channel that
//! leads to it, the receiver is the payment secret, and the message is the
//! payment's metadata. Every onion has the same amount, expiry and payment hash.

mod node;

use bolt4::NAME_SIZE;
use lightning::bitcoin::secp256k1::ecdh::SharedSecret;
use lightning::bitcoin::secp256k1::{All, PublicKey, Secp256k1, SecretKey};
use lightning::ln::channelmanager::{PendingHTLCRouting, RecipientOnionFields};
use lightning::ln::msgs::{OnionPacket, UpdateAddHTLC};
use lightning::ln::onion_payment::peel_payment_onion;
use lightning::ln::{create_payment_onion, types::ChannelId};
use lightning::routing::router::{Path, RouteHop};
use lightning::types::features::{ChannelFeatures, NodeFeatures};
use lightning::types::payment::{PaymentHash, PaymentSecret};
use lightning::util::ser::{Readable, Writeable};
use node::Node;
use sphinxgames::{Arrival, Description, Format, Formed, Onion, Outcome, Relay, Result, Seen, sized};

const PAYMENT_HASH: PaymentHash = PaymentHash([0; 32]);
const AMOUNT: u64 = 1000;
/// The block at which each payload says that the payment expires. The chain is at block 0.
const EXPIRY: u32 = 1000;
/// What the channel before a relay offers. It is ample, so that the onion alone decides.
const OFFERED_AMOUNT: u64 = u64::MAX;
const OFFERED_EXPIRY: u32 = 2000;

struct Lightning {
    max_path: usize,
    curve: Secp256k1<All>,
}

fn main() -> std::io::Result<()> {
    sphinxgames::serve(&Lightning { max_path: sphinxgames::max_path(20)?, curve: Secp256k1::new() })
}

fn open(at: &Arrival) -> Result<(OnionPacket, Node)> {
    // In a message, whatever follows the onion belongs to other fields.
    let bytes: [u8; bolt4::PACKET_SIZE] = sized("the packet", &at.packet)?;
    Ok((OnionPacket::read(&mut &bytes[..])?, Node(SecretKey::from_slice(&at.relay.secret)?)))
}

fn shared_secret(packet: &OnionPacket, node: &Node) -> Result<[u8; 32]> {
    Ok(SharedSecret::new(&packet.public_key?, &node.0).secret_bytes())
}

impl Format for Lightning {
    fn describe(&self) -> Description {
        Description {
            name: "rust-lightning 0.2.7".into(),
            features: vec!["view", "seeded", "seal", "refusals"],
            fields: bolt4::fields(),
            max_path: self.max_path,
            header_size: Some(bolt4::PACKET_SIZE),
            receiver_size: 32,
            message_size: 24,
            min_message_size: Some(0),
            ..Default::default()
        }
    }

    fn keygen(&self, seed: [u8; 32]) -> Result<Relay> {
        Ok(Relay::new(&SecretKey::from_slice(&seed)?.public_key(&self.curve).serialize(), &seed, NAME_SIZE))
    }

    fn form(&self, onion: &Onion) -> Result<Formed> {
        let mut hops = vec![];
        for (i, hop) in onion.path.iter().enumerate() {
            hops.push(RouteHop {
                pubkey: PublicKey::from_slice(&hop.public)?,
                short_channel_id: u64::from_be_bytes(sized("a name", &hop.name)?),
                fee_msat: if i + 1 == onion.path.len() { AMOUNT } else { 0 },
                cltv_expiry_delta: 0,
                node_features: NodeFeatures::empty(),
                channel_features: ChannelFeatures::empty(),
                maybe_announced_channel: true,
            });
        }
        let path = Path { hops, blinded_tail: None };
        let mut last = RecipientOnionFields::secret_only(PaymentSecret(sized("the receiver", &onion.receiver)?));
        last.payment_metadata = Some(onion.message.clone());
        let session = SecretKey::from_slice(&onion.seed)?;
        let padding = sized("the padding's key", &bolt4::mac(b"pad", &onion.seed))?;
        let formed = create_payment_onion(
            &self.curve,
            &path,
            &session,
            AMOUNT,
            &last,
            EXPIRY,
            &PAYMENT_HASH,
            &None,
            None,
            padding,
        );
        let (packet, _, _) = formed.map_err(|why| format!("{why:?}"))?;
        Ok(Formed { packet: packet.encode(), ..Default::default() })
    }

    fn process(&self, at: &Arrival, seen: &mut Seen) -> Result<Outcome> {
        let (packet, node) = open(at)?;
        let shared = shared_secret(&packet, &node);
        if let Ok(shared) = &shared {
            bolt4::show_secrets(shared, &at.packet[bolt4::ALPHA], seen);
        }
        let offer = UpdateAddHTLC {
            onion_routing_packet: packet,
            amount_msat: OFFERED_AMOUNT,
            cltv_expiry: OFFERED_EXPIRY,
            payment_hash: PAYMENT_HASH,
            channel_id: ChannelId::new_zero(),
            htlc_id: 0,
            skimmed_fee_msat: None,
            blinding_point: None,
            hold_htlc: None,
        };
        let peeled = peel_payment_onion(&offer, &node, &node, &self.curve, 0, false);
        let peeled = peeled.map_err(|why| format!("{:?}", why.reason))?;
        seen.view = Some(bolt4::view(&peeled.incoming_shared_secret, &at.packet[bolt4::BETA]));
        match peeled.routing {
            PendingHTLCRouting::Forward { onion_packet, short_channel_id, .. } => {
                let next = short_channel_id.to_be_bytes().to_vec();
                Ok(Outcome::Relay { next, packet: onion_packet.encode(), data: vec![] })
            }
            PendingHTLCRouting::Receive { payment_data, payment_metadata, .. } => {
                let receiver = payment_data.payment_secret.0.to_vec();
                Ok(Outcome::Exit { receiver, message: payment_metadata.unwrap_or_default(), data: vec![] })
            }
            _ => Err("a keysend or trampoline payment, which this node does not take".into()),
        }
    }

    fn seal(&self, at: &Arrival, view: &[u8]) -> Result<Vec<u8>> {
        let (packet, node) = open(at)?;
        bolt4::seal(&shared_secret(&packet, &node)?, &at.packet, view, &PAYMENT_HASH.0)
    }
}
