use serde_json::{Value, json};
use sphinxgames::{Arrival, Description, Format, Formed, Onion, Outcome, Relay, Result, Seen, answer};

/// Passes on all but a packet's first byte. It drops one that starts with 0, and panics on an empty one.
struct Careless;

impl Format for Careless {
    fn describe(&self) -> Description {
        Description { name: "careless".into(), max_path: 2, ..Default::default() }
    }

    fn keygen(&self, seed: [u8; 32]) -> Result<Relay> {
        Ok(Relay::new(&seed[..1], &seed[..2], 4))
    }

    fn form(&self, onion: &Onion) -> Result<Formed> {
        Ok(Formed { packet: onion.path.first().ok_or("no path")?.name.clone(), ..Default::default() })
    }

    fn process(&self, at: &Arrival, seen: &mut Seen) -> Result<Outcome> {
        seen.secrets.insert("shared", at.relay.secret.clone());
        match at.packet[0] {
            0 => Err("zero".into()),
            next => Ok(Outcome::Relay { next: vec![next], packet: at.packet[1..].to_vec(), data: vec![] }),
        }
    }
}

fn ask(request: Value) -> Value {
    serde_json::from_str(&answer(&Careless, request.to_string().as_bytes())).unwrap()
}

fn process(packet: &str) -> Value {
    ask(json!({"op": "process", "relay": {"name": "01", "public": "02", "secret": "03"}, "packet": packet}))
}

#[test]
fn a_panic_is_an_error_with_its_line_and_never_a_drop() {
    let error = process("")["error"].as_str().unwrap().to_owned();
    assert!(error.starts_with("panic: index out of bounds") && error.contains("tests/protocol.rs:"), "{error}");
    assert_eq!(process("07BE")["packet"], "be", "the program goes on");
}

#[test]
fn a_rejected_packet_is_a_drop_that_keeps_its_secrets() {
    assert_eq!(process("00"), json!({"kind": "drop", "reason": "zero", "secrets": {"shared": "03"}}));
}

#[test]
fn a_rejected_onion_is_refused() {
    assert_eq!(ask(json!({"op": "form", "seed": "00".repeat(32), "path": null})), json!({"refused": "no path"}));
}

#[test]
fn a_bad_request_gets_an_error_that_names_the_cause() {
    for (request, cause) in [
        (json!({"op": "dance"}), "unknown op"),
        (json!({"op": "keygen", "seed": "00"}), "the seed has 1 bytes"),
        (json!({"op": "keygen", "seed": "xy"}), "Invalid character"),
        (json!({"op": "process"}), "no relay"),
        (json!({"op": "blame"}), "not implemented: blame"),
        (json!("describe"), "invalid type"),
    ] {
        let answer = ask(request);
        assert!(answer["error"].as_str().is_some_and(|error| error.contains(cause)), "{answer}");
    }
}
