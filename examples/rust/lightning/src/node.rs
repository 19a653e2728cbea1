//! The least that the library needs of a node to peel an onion.

use lightning::bitcoin::secp256k1::ecdh::SharedSecret;
use lightning::bitcoin::secp256k1::ecdsa::{RecoverableSignature, Signature};
use lightning::bitcoin::secp256k1::{PublicKey, Scalar, SecretKey, schnorr};
use lightning::ln::inbound_payment::ExpandedKey;
use lightning::ln::msgs::UnsignedGossipMessage;
use lightning::offers::invoice::UnsignedBolt12Invoice;
use lightning::sign::{NodeSigner, PeerStorageKey, ReceiveAuthKey, Recipient};
use lightning::util::logger::{Logger, Record};
use lightning_invoice::RawBolt11Invoice;

/// The library's `KeysManager` derives its key from a seed. To be compared with
/// another implementation, a node must take the key that it is given.
pub struct Node(pub SecretKey);

impl Logger for Node {
    fn log(&self, _: Record) {}
}

impl NodeSigner for Node {
    fn ecdh(&self, _: Recipient, other: &PublicKey, tweak: Option<&Scalar>) -> Result<SharedSecret, ()> {
        let key = tweak.map_or(Ok(self.0), |tweak| self.0.mul_tweak(tweak)).map_err(drop)?;
        Ok(SharedSecret::new(other, &key))
    }

    fn get_expanded_key(&self) -> ExpandedKey {
        ExpandedKey::new(self.0.secret_bytes())
    }

    fn get_peer_storage_key(&self) -> PeerStorageKey {
        PeerStorageKey { inner: self.0.secret_bytes() }
    }

    fn get_receive_auth_key(&self) -> ReceiveAuthKey {
        ReceiveAuthKey(self.0.secret_bytes())
    }

    fn get_node_id(&self, _: Recipient) -> Result<PublicKey, ()> {
        Err(())
    }

    fn sign_invoice(&self, _: &RawBolt11Invoice, _: Recipient) -> Result<RecoverableSignature, ()> {
        Err(())
    }

    fn sign_bolt12_invoice(&self, _: &UnsignedBolt12Invoice) -> Result<schnorr::Signature, ()> {
        Err(())
    }

    fn sign_gossip_message(&self, _: UnsignedGossipMessage) -> Result<Signature, ()> {
        Err(())
    }

    fn sign_message(&self, _: &[u8]) -> Result<String, ()> {
        Err(())
    }
}
