//! Each finding of the suite, confirmed by calling the library directly.

use fiber_sphinx::OnionPacket;
use secp256k1::{Secp256k1, SecretKey};

#[test]
fn any_version_is_accepted_and_sent_on() {
    let curve = Secp256k1::new();
    let [session, first, second] = [1, 2, 3].map(|n| SecretKey::from_slice(&[n; 32]).unwrap());
    let path = vec![first.public_key(&curve), second.public_key(&curve)];
    let mut bytes = OnionPacket::create(session, path, vec![vec![0]; 2], None, 1300, &curve).unwrap().into_bytes();
    bytes[0] = 0x5a;
    let packet = OnionPacket::from_bytes_with_packet_data_len(bytes, 1300).unwrap();
    let (_, next) = packet.peel(&first, None, &curve, |_| Some(1)).unwrap();
    assert_eq!(next.into_bytes()[0], 0x5a);
}
