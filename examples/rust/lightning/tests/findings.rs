//! Each finding of the suite, confirmed by calling the library directly.

use lightning::bitcoin::secp256k1::{Secp256k1, SecretKey};
use lightning::ln::msgs::{OnionPacket, UpdateAddHTLC};
use lightning::ln::onion_payment::peel_payment_onion;
use lightning::ln::{LocalHTLCFailureReason, channelmanager::RecipientOnionFields, create_payment_onion};
use lightning::routing::router::{Path, RouteHop};
use lightning::sign::KeysManager;
use lightning::types::features::{ChannelFeatures, NodeFeatures};
use lightning::types::payment::{PaymentHash, PaymentSecret};
use lightning::util::logger::{Logger, Record};

const HASH: PaymentHash = PaymentHash([0; 32]);

fn onion(hops: Vec<RouteHop>, expiry: u32) -> OnionPacket {
    let (path, last) = (Path { hops, blinded_tail: None }, RecipientOnionFields::secret_only(PaymentSecret([0; 32])));
    let (curve, session) = (Secp256k1::new(), SecretKey::from_slice(&[1; 32]).unwrap());
    create_payment_onion(&curve, &path, &session, 1, &last, expiry, &HASH, &None, None, [0; 32]).unwrap().0
}

#[test]
#[should_panic = "overflow"]
fn an_empty_path_makes_the_sender_panic() {
    onion(vec![], 0);
}

struct Silent;

impl Logger for Silent {
    fn log(&self, _: Record) {}
}

#[test]
fn a_node_holds_the_expiry_in_the_onion_against_the_one_that_it_is_offered() {
    let (curve, keys) = (Secp256k1::new(), KeysManager::new(&[2; 32], 0, 0, true));
    let refusal = |expiry| {
        let hop = RouteHop {
            pubkey: keys.get_node_secret_key().public_key(&curve),
            short_channel_id: 1,
            fee_msat: 1,
            cltv_expiry_delta: 0,
            node_features: NodeFeatures::empty(),
            channel_features: ChannelFeatures::empty(),
            maybe_announced_channel: true,
        };
        let offer = UpdateAddHTLC {
            onion_routing_packet: onion(vec![hop], expiry),
            amount_msat: 1,
            cltv_expiry: 2000,
            payment_hash: HASH,
            channel_id: lightning::ln::types::ChannelId::new_zero(),
            htlc_id: 0,
            skimmed_fee_msat: None,
            blinding_point: None,
            hold_htlc: None,
        };
        peel_payment_onion(&offer, &keys, &Silent, &curve, 0, false).err().map(|why| why.reason)
    };
    assert_eq!(refusal(1000), None);
    assert_eq!(refusal(256_000), Some(LocalHTLCFailureReason::FinalIncorrectCLTVExpiry));
}
