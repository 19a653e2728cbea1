//! Reads requests and writes answers, one line of JSON each.

use std::io::{self, BufRead, Write};

use serde::Deserialize;
use serde_json::{Value, json};

use crate::{Arrival, Format, Hop, Onion, Outcome, Rejected, Relay, Result, Seen, panics, sized};

/// Answers requests on standard input until it ends.
pub fn serve(format: &impl Format) -> io::Result<()> {
    let mut out = io::stdout().lock();
    for line in io::stdin().lock().split(b'\n') {
        let line = line?;
        if !line.trim_ascii().is_empty() {
            out.write_all((answer(format, &line) + "\n").as_bytes())?;
            out.flush()?;
        }
    }
    Ok(())
}

/// Answers one request. A bad request, or a panic, gets an `error`.
pub fn answer(format: &impl Format, request: &[u8]) -> String {
    let answered = panics::catch(|| perform(format, serde_json::from_slice(request)?));
    match answered {
        Ok(Ok(answer)) => answer,
        Ok(Err(Rejected(why))) | Err(why) => json!({"error": why}),
    }
    .to_string()
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Request {
    op: String,
    relay: Option<Relay>,
    path: Option<Vec<Hop>>,
    back: Option<Vec<Hop>>,
    pending: Option<Vec<Hex>>,
    seed: Hex,
    message: Hex,
    receiver: Hex,
    packet: Hex,
    view: Hex,
    failure: Hex,
    trace: Hex,
}

#[derive(Default, Deserialize)]
struct Hex(#[serde(with = "bytes")] Vec<u8>);

fn perform(format: &impl Format, request: Request) -> Result<Value> {
    let Request { op, relay, path, back, pending, seed, message, receiver, packet, view, failure, trace } = request;
    let seed = || sized("the seed", &seed.0);
    let arrival = || -> Result<Arrival> {
        let pending = pending.into_iter().flatten().map(|state| state.0).collect();
        Ok(Arrival { relay: relay.ok_or("the request has no relay")?, packet: packet.0, pending })
    };
    let or_refusal = |answer: Result<Value>| answer.unwrap_or_else(|why| json!({"refused": why.0}));
    Ok(match op.as_str() {
        "describe" => {
            let mut description = json!(format.describe());
            description["protocol"] = json!(1);
            description
        }
        "keygen" => json!(format.keygen(seed()?)?),
        "form" => {
            let (path, back) = (path.unwrap_or_default(), back.unwrap_or_default());
            let onion = Onion { seed: seed()?, message: message.0, receiver: receiver.0, path, back };
            or_refusal(format.form(&onion).map(|formed| json!(formed)))
        }
        "process" => process(format, &arrival()?),
        "reply" => or_refusal(format.reply(&arrival()?, seed()?, &message.0).map(outcome)),
        "seal" => json!({"packet": hex::encode(format.seal(&arrival()?, &view.0)?)}),
        "fail" => or_refusal(format.fail(&arrival()?, &message.0).map(|made| json!({"failure": hex::encode(made)}))),
        "wrap" => json!({"failure": hex::encode(format.wrap(&arrival()?, &failure.0)?)}),
        "blame" => {
            let (hop, message) = format.blame(&trace.0, &failure.0)?.unwrap_or_default();
            json!({"hop": hop, "message": hex::encode(message)})
        }
        _ => return Err(format!("unknown op {op:?}").into()),
    })
}

fn process(format: &impl Format, at: &Arrival) -> Value {
    let mut seen = Seen::default();
    let mut answer = format.process(at, &mut seen).map_or_else(|why| json!({"kind": "drop", "reason": why.0}), outcome);
    for (name, part) in [("view", seen.view), ("replay_tag", seen.replay_tag)] {
        if let Some(part) = part {
            answer[name] = json!(hex::encode(part));
        }
    }
    for (name, secret) in seen.secrets {
        answer["secrets"][name] = json!(hex::encode(secret));
    }
    answer
}

fn outcome(outcome: Outcome) -> Value {
    use hex::encode;
    match outcome {
        Outcome::Relay { next, packet, data } => {
            json!({"kind": "relay", "next": encode(next), "packet": encode(packet), "data": encode(data)})
        }
        Outcome::Exit { receiver, message, data } => {
            json!({"kind": "exit", "receiver": encode(receiver), "message": encode(message), "data": encode(data)})
        }
        Outcome::Reply { message, data } => json!({"kind": "reply", "message": encode(message), "data": encode(data)}),
    }
}

/// Bytes as hex, where null stands for none.
pub mod bytes {
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub fn serialize<S: Serializer>(bytes: &[u8], to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(&hex::encode(bytes))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<u8>, D::Error> {
        hex::decode(Option::<String>::deserialize(from)?.unwrap_or_default()).map_err(D::Error::custom)
    }
}
