//! The program's end of the sphinxgames wire protocol. Implement [`Format`] with
//! your library's calls, and pass it to [`serve`] in `main`.
//!
//! Return the library's own errors with `?`: they become a drop or a refusal.
//! Let it panic: a panic is reported as a failure, with its line.

mod panics;
mod wire;

use std::collections::BTreeMap;
use std::fmt::Display;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

pub use wire::{answer, serve};

/// A packet format. The first four methods are always needed. Each of the others
/// is called only if the description has the feature that its comment names.
pub trait Format {
    fn describe(&self) -> Description;

    fn keygen(&self, seed: [u8; 32]) -> Result<Relay>;

    fn form(&self, onion: &Onion) -> Result<Formed>;

    /// Peels one layer. What goes into `seen` is sent with a drop too.
    fn process(&self, at: &Arrival, seen: &mut Seen) -> Result<Outcome>;

    /// `replies`: answers a packet that has reached its exit.
    fn reply(&self, _at: &Arrival, _seed: [u8; 32], _message: &[u8]) -> Result<Outcome> {
        unimplemented!("reply")
    }

    /// `seal`: makes a packet with the same keys, that the relay decrypts to `view`.
    fn seal(&self, _at: &Arrival, _view: &[u8]) -> Result<Vec<u8>> {
        unimplemented!("seal")
    }

    /// `failures`: makes the failure that this relay sends back.
    fn fail(&self, _at: &Arrival, _message: &[u8]) -> Result<Vec<u8>> {
        unimplemented!("fail")
    }

    /// `failures`: adds this relay's layer to a failure from the next hop.
    fn wrap(&self, _at: &Arrival, _failure: &[u8]) -> Result<Vec<u8>> {
        unimplemented!("wrap")
    }

    /// `failures`: returns the hop that failed, counted from 1, and its message.
    fn blame(&self, _trace: &[u8], _failure: &[u8]) -> Result<Option<(usize, Vec<u8>)>> {
        unimplemented!("blame")
    }
}

/// Why the library turned some input down, on purpose.
#[derive(Debug)]
pub struct Rejected(pub String);

impl<E: Display> From<E> for Rejected {
    fn from(why: E) -> Self {
        Rejected(why.to_string())
    }
}

pub type Result<T> = std::result::Result<T, Rejected>;

/// The answer to `describe`. docs/protocol.md explains each field.
#[derive(Default, Serialize)]
pub struct Description {
    pub name: String,
    pub features: Vec<&'static str>,
    pub fields: Vec<Field>,
    pub max_path: usize,
    pub min_path: Option<usize>,
    pub max_back: Option<usize>,
    pub header_size: Option<usize>,
    pub payload_size: Option<usize>,
    pub receiver_size: usize,
    pub message_size: usize,
    pub min_message_size: Option<usize>,
    pub reply_size: Option<usize>,
    pub data_size: Option<usize>,
    pub min_data_size: Option<usize>,
    pub failure_size: Option<usize>,
    pub min_failure_size: Option<usize>,
}

/// A named part of the header.
#[derive(Serialize)]
pub struct Field {
    pub name: &'static str,
    pub offset: usize,
    pub size: usize,
}

#[derive(Deserialize, Serialize)]
pub struct Relay {
    #[serde(with = "wire::bytes")]
    pub name: Vec<u8>,
    #[serde(with = "wire::bytes")]
    pub public: Vec<u8>,
    #[serde(with = "wire::bytes")]
    pub secret: Vec<u8>,
}

impl Relay {
    /// Names a relay by the hash of its key, cut to `name_size` bytes. That is at most 32.
    pub fn new(public: &[u8], secret: &[u8], name_size: usize) -> Self {
        Relay { name: Sha256::digest(public)[..name_size].to_vec(), public: public.to_vec(), secret: secret.to_vec() }
    }
}

#[derive(Deserialize)]
pub struct Hop {
    #[serde(default, with = "wire::bytes")]
    pub name: Vec<u8>,
    #[serde(default, with = "wire::bytes")]
    pub public: Vec<u8>,
    #[serde(default, with = "wire::bytes")]
    pub data: Vec<u8>,
}

/// What a sender is asked to form. `back` is the reply path, and may be empty.
pub struct Onion {
    pub seed: [u8; 32],
    pub message: Vec<u8>,
    pub receiver: Vec<u8>,
    pub path: Vec<Hop>,
    pub back: Vec<Hop>,
}

/// The first layer, and what the sender keeps to read a reply (`state`) or a failure (`trace`).
#[derive(Default, Serialize)]
pub struct Formed {
    #[serde(with = "wire::bytes")]
    pub packet: Vec<u8>,
    #[serde(with = "wire::bytes", skip_serializing_if = "Vec::is_empty")]
    pub state: Vec<u8>,
    #[serde(with = "wire::bytes", skip_serializing_if = "Vec::is_empty")]
    pub trace: Vec<u8>,
}

/// A packet at a relay. `pending` has the states of that relay's own onions.
pub struct Arrival {
    pub relay: Relay,
    pub packet: Vec<u8>,
    pub pending: Vec<Vec<u8>>,
}

/// What a relay does with a packet that it accepts. `data` is empty unless the description has a `data_size`.
pub enum Outcome {
    Relay { next: Vec<u8>, packet: Vec<u8>, data: Vec<u8> },
    Exit { receiver: Vec<u8>, message: Vec<u8>, data: Vec<u8> },
    Reply { message: Vec<u8>, data: Vec<u8> },
}

/// What a corrupt relay would see. Each part is optional, and lets the games look for more.
#[derive(Default)]
pub struct Seen {
    /// All that the relay decrypted, the routing block first.
    pub view: Option<Vec<u8>>,
    pub replay_tag: Option<Vec<u8>>,
    /// The keys that it derived. The one that the others come from is called `shared`.
    pub secrets: BTreeMap<&'static str, Vec<u8>>,
}

/// Turns bytes into the array that a library wants, or rejects them.
pub fn sized<const N: usize>(what: &str, bytes: &[u8]) -> Result<[u8; N]> {
    bytes.try_into().map_err(|_| format!("{what} has {} bytes, and needs {N}", bytes.len()).into())
}

/// The program's first argument, if it has one, or else `most`. Short paths make a quick run.
pub fn max_path(most: usize) -> std::io::Result<usize> {
    let Some(given) = std::env::args().nth(1) else { return Ok(most) };
    let hops = given.parse().ok().filter(|hops| (1..=most).contains(hops));
    hops.ok_or_else(|| std::io::Error::other(format!("the longest path is 1 to {most} hops, not {given:?}")))
}
