#!/usr/bin/python3
"""The adapter for Electrum's lnonion, version 4.3.4. On Debian 12:

    apt-get install python3-electrum
    gamerunner -exec '/usr/bin/python3 electrum_adapter.py [MAX_PATH]'

A hop's payload is two TLV records: an address, and the hop's data. At the exit the
data has a length before it, and the message after it.
"""

from __future__ import annotations

import json
import sys
from typing import Any

from electrum import ecc, lnonion
from electrum.crypto import hmac_oneshot, sha256
from electrum.lnutil import get_ecdh
from electrum.util import xor_bytes
from electrum.version import ELECTRUM_VERSION

Json = dict[str, Any]
BETA, SIZE = 34, lnonion.HOPS_DATA_SIZE
VIEW = SIZE + 128  # the routing block, and the filler that a hop shifts in

DESCRIPTION: Json = {
    "protocol": 1, "name": f"electrum {ELECTRUM_VERSION}", "features": ["view", "seeded", "seal", "refusals", "failures"],
    "max_path": int(sys.argv[1]) if sys.argv[1:] else 20, "header_size": BETA + SIZE + 32, "receiver_size": 8,
    "message_size": 24, "min_message_size": 0, "data_size": 12, "min_data_size": 0,
    "failure_size": 256, "min_failure_size": 2,  # a message starts with a code of two bytes
    "fields": [{"name": "alpha", "offset": 1, "size": 33}, {"name": "beta", "offset": BETA, "size": SIZE},
               {"name": "gamma", "offset": BETA + SIZE, "size": 32}],
}


def is_refusal(why: Exception) -> bool:
    """Electrum refuses with classes of its own, or a plain Exception. Any other, such as an IndexError, is an accident."""
    return type(why) is Exception or type(why).__module__.startswith("electrum.")


def form(seed: bytes, message: bytes, receiver: bytes, path: list[Json]) -> Json:
    hops, addresses = [], [bytes.fromhex(hop["name"]) for hop in path[1:]] + [receiver]
    for i, hop in enumerate(path):
        data = bytes.fromhex(hop.get("data", ""))
        if i == len(path) - 1:
            if len(data) > 255:
                return {"refused": "the data's length does not fit a byte"}
            data = bytes([len(data)]) + data + message
        payload = {"short_channel_id": {"short_channel_id": addresses[i]}, "invoice_routing_info": {"invoice_routing_info": data}}
        hops.append(lnonion.OnionHopsDataSingle(is_tlv_payload=True, payload=payload))
    publics = [bytes.fromhex(hop["public"]) for hop in path]
    try:
        packet = lnonion.new_onion_packet(publics, seed, hops, b"")
    except Exception as why:
        if not is_refusal(why):
            raise
        return {"refused": repr(why)}
    return {"packet": packet.to_bytes(), "trace": seed + b"".join(publics)}


def keys(secret: bytes, packet: bytes) -> dict[str, bytes]:
    shared = get_ecdh(secret, packet[1:BETA])
    return {"shared": shared} | {name: lnonion.get_bolt04_onion_key(name.encode(), shared) for name in ("rho", "mu")}


def process(secret: bytes, packet: bytes) -> Json:
    try:
        peeled = lnonion.process_onion_packet(lnonion.OnionPacket.from_bytes(packet), b"", secret)
    except Exception as why:
        if not is_refusal(why):
            raise
        return {"kind": "drop", "reason": repr(why)}
    address, data = (peeled.hop_data.payload.get(name, {}).get(name) for name in ("short_channel_id", "invoice_routing_info"))
    if address is None or data is None:
        return {"kind": "drop", "reason": "a record is missing"}
    secrets = keys(secret, packet)
    view = xor_bytes(packet[BETA:-32].ljust(VIEW, b"\0"), lnonion.generate_cipher_stream(secrets["rho"], VIEW))
    seen = {"view": view, "secrets": secrets}
    if not peeled.are_we_final:
        return seen | {"kind": "relay", "next": address, "data": data, "packet": peeled.next_packet.to_bytes()}
    if not data or data[0] >= len(data):
        return seen | {"kind": "drop", "reason": "the exit's data is cut short"}
    return seen | {"kind": "exit", "receiver": address, "data": data[1 : 1 + data[0]], "message": data[1 + data[0] :]}


def seal(secret: bytes, packet: bytes, view: bytes) -> Json:
    secrets = keys(secret, packet)
    beta = xor_bytes(view[:SIZE], lnonion.generate_cipher_stream(secrets["rho"], SIZE))
    return {"packet": packet[:BETA] + beta + hmac_oneshot(secrets["mu"], beta, "sha256")}


def fail(secret: bytes, packet: bytes, message: bytes) -> Json:
    if not DESCRIPTION["min_failure_size"] <= len(message) <= DESCRIPTION["failure_size"]:
        return {"refused": "the message does not fit"}  # the library asserts that its caller has checked
    reason = lnonion.OnionRoutingFailure.from_bytes(message)
    return {"failure": lnonion.construct_onion_error(reason, lnonion.OnionPacket.from_bytes(packet), secret)}


def wrap(secret: bytes, packet: bytes, failure: bytes) -> Json:
    """This version has no function for it, so the adapter adds BOLT 4's layer with the library's cipher."""
    key = lnonion.get_bolt04_onion_key(b"ammag", keys(secret, packet)["shared"])
    return {"failure": xor_bytes(failure, lnonion.generate_cipher_stream(key, len(failure)))}


def blame(trace: bytes, failure: bytes) -> Json:
    try:
        reason, index = lnonion.decode_onion_error(failure, [trace[at : at + 33] for at in range(32, len(trace), 33)], trace[:32])
    except lnonion.FailedToDecodeOnionError:
        return {"hop": 0}
    return {"hop": index + 1, "message": reason.to_bytes()}


def answer(request: Json) -> Json:
    def field(name: str, within: Json = request) -> bytes:
        return bytes.fromhex(within[name])

    op = request["op"]
    if op == "describe":
        return DESCRIPTION
    if op == "keygen":
        public = ecc.ECPrivkey(field("seed")).get_public_key_bytes()
        return {"name": sha256(public)[:8], "public": public, "secret": field("seed")}
    if op == "form":
        return form(field("seed"), field("message"), field("receiver"), request["path"])
    if op == "blame":
        return blame(field("trace"), field("failure"))
    secret, packet = field("secret", request["relay"]), field("packet")
    if op == "fail":
        return fail(secret, packet, field("message"))
    if op == "wrap":
        return wrap(secret, packet, field("failure"))
    return seal(secret, packet, field("view")) if op == "seal" else process(secret, packet)


for line in sys.stdin:
    try:
        result = answer(json.loads(line))
    except Exception as failure:
        result = {"error": repr(failure)}
    print(json.dumps(result, default=bytes.hex), flush=True)
