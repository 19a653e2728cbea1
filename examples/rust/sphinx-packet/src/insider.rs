//! What a corrupt relay or sender can do. The library keeps a hop's keys to itself,
//! so this file derives them again, and then uses the library's own ciphers.

use hkdf::Hkdf;
use sha2::Sha256;
use sphinx_packet::constants::*;
use sphinx_packet::crypto::{self, PrivateKey, PublicKey, STREAM_CIPHER_INIT_VECTOR};
use sphinx_packet::header::HEADER_SIZE;
use sphinx_packet::payload::Payload;
use sphinx_packet::payload::key::{PayloadKey, derive_payload_key};
use sphinx_packet::version::Version;
use sphinxgames::{Result, Seen, sized};

pub const GAMMA: usize = 32;
pub const BETA: usize = GAMMA + HEADER_INTEGRITY_MAC_SIZE;

pub struct Keys {
    shared: [u8; 32],
    rho: [u8; 16],
    mu: [u8; INTEGRITY_MAC_KEY_SIZE],
    pi: PayloadKey,
    blind: [u8; BLINDING_FACTOR_SIZE],
}

impl Keys {
    pub fn derive(secret: &PrivateKey, alpha: &PublicKey) -> Result<Keys> {
        let shared = secret.diffie_hellman(alpha).to_bytes();
        let mut all = [0; EXPANDED_SHARED_SECRET_LENGTH];
        let expander = Hkdf::<Sha256>::new(Some(EXPANDED_SHARED_SECRET_HKDF_SALT), &shared);
        expander.expand(EXPANDED_SHARED_SECRET_HKDF_INFO, &mut all)?;
        let mut rest = &all[..];
        Ok(Keys { shared, rho: take(&mut rest)?, mu: take(&mut rest)?, pi: take(&mut rest)?, blind: take(&mut rest)? })
    }

    pub fn show(&self, seen: &mut Seen) {
        let pi = &self.pi[..PAYLOAD_KEY_SEED_SIZE];
        let keys =
            [("shared", &self.shared[..]), ("rho", &self.rho), ("mu", &self.mu), ("pi", pi), ("blind", &self.blind)];
        seen.secrets.extend(keys.map(|(name, key)| (name, key.to_vec())));
    }

    /// The routing block with its filler, and the payload without this hop's layer.
    pub fn view(&self, packet: &[u8], payload: &Payload) -> Vec<u8> {
        let mut beta = packet[BETA..HEADER_SIZE].to_vec();
        beta.resize(STREAM_CIPHER_OUTPUT_LENGTH, 0);
        [&self.crypt(&beta), payload.as_bytes()].concat()
    }

    pub fn seal(&self, alpha: &PublicKey, view: &[u8]) -> Result<Vec<u8>> {
        let (routing, payload) = view.split_at_checked(STREAM_CIPHER_OUTPUT_LENGTH).ok_or("the view is too short")?;
        let beta = self.crypt(&routing[..HEADER_SIZE - BETA]);
        let gamma = crypto::compute_keyed_hmac::<Sha256>(&self.mu, &beta)?.into_bytes();
        // The version, after the flag, says how the relay gets its key for the payload.
        let key = match Version::new(u16::from_be_bytes([routing[2], routing[3]])).expects_legacy_full_payload_keys() {
            true => self.pi,
            false => derive_payload_key(&take(&mut &self.pi[..])?),
        };
        let payload = Payload::from_bytes(payload)?.add_encryption_layer(key)?;
        Ok([alpha.as_bytes(), &gamma[..BETA - GAMMA], &beta, payload.as_bytes()].concat())
    }

    fn crypt(&self, text: &[u8]) -> Vec<u8> {
        let stream = crypto::generate_pseudorandom_bytes(&self.rho, &STREAM_CIPHER_INIT_VECTOR, text.len());
        text.iter().zip(stream).map(|(a, b)| a ^ b).collect()
    }
}

fn take<const N: usize>(from: &mut &[u8]) -> Result<[u8; N]> {
    sized("a key", from.split_off(..N).unwrap_or_default())
}
