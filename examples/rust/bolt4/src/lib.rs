//! What a corrupt relay or sender can do with a BOLT 4 onion. The libraries keep
//! these steps to themselves, so this crate repeats them. Sealed packets pass the
//! libraries' own MAC checks, which shows that the two agree.

use std::ops::Range;

use chacha20::ChaCha20;
use chacha20::cipher::{KeyIvInit, StreamCipher};
use hmac::{Hmac, KeyInit, Mac};
use sha2::{Digest, Sha256};
use sphinxgames::{Field, Result, Seen};

pub const ROUTING_SIZE: usize = 1300;
pub const ALPHA: Range<usize> = 1..34;
pub const BETA: Range<usize> = ALPHA.end..ALPHA.end + ROUTING_SIZE;
pub const PACKET_SIZE: usize = BETA.end + 32;
/// A relay's name is a short channel id.
pub const NAME_SIZE: usize = 8;

pub fn fields() -> Vec<Field> {
    [("version", 0..1), ("alpha", ALPHA), ("beta", BETA), ("gamma", BETA.end..PACKET_SIZE)]
        .map(|(name, bytes)| Field { name, offset: bytes.start, size: bytes.len() })
        .into()
}

/// Notes the keys that a relay derives from the shared secret.
pub fn show_secrets(shared: &[u8; 32], alpha: &[u8], seen: &mut Seen) {
    let blind = Sha256::new().chain_update(alpha).chain_update(shared).finalize().to_vec();
    seen.secrets.extend([("rho", mac(b"rho", shared)), ("mu", mac(b"mu", shared))]);
    seen.secrets.extend([("shared", shared.to_vec()), ("blind", blind)]);
}

/// The decrypted routing block, and the filler that a hop shifts in.
pub fn view(shared: &[u8; 32], beta: &[u8]) -> Vec<u8> {
    const FILLER: usize = 128;
    crypt(shared, [beta, &[0; FILLER]].concat())
}

/// The inverse of [`view`]. The MAC also covers `associated`.
pub fn seal(shared: &[u8; 32], packet: &[u8], view: &[u8], associated: &[u8]) -> Result<Vec<u8>> {
    let start = packet.get(..BETA.start).ok_or("the packet is too short")?;
    let beta = crypt(shared, view.get(..ROUTING_SIZE).ok_or("the view is too short")?.to_vec());
    let gamma = mac(&mac(b"mu", shared), &[&beta, associated].concat());
    Ok([start, &beta, &gamma].concat())
}

fn crypt(shared: &[u8; 32], mut text: Vec<u8>) -> Vec<u8> {
    let cipher = ChaCha20::new_from_slices(&mac(b"rho", shared), &[0; 12]);
    cipher.expect("a MAC is as long as a key").apply_keystream(&mut text);
    text
}

pub fn mac(key: &[u8], text: &[u8]) -> Vec<u8> {
    let keyed = Hmac::<Sha256>::new_from_slice(key).expect("HMAC takes any key");
    keyed.chain_update(text).finalize().into_bytes().to_vec()
}
