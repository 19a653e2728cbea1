#!/usr/bin/env python3
"""A small onion format with replies, and its adapter for sphinxgames.

    gamerunner -exec 'python3 minimix.py'

To test your own format, keep the adapter at the bottom and have it call your code.
It needs five operations. What is marked optional lets the games look for more.
This format is a template, not for traffic: its group is far too small to be safe.
"""

from __future__ import annotations

import hashlib
import hmac
import json
import os
import sys
import traceback
from typing import Any, NamedTuple

Json = dict[str, Any]

# The format: header = alpha | beta | gamma, then the payload.

P = 2**256 - 36113  # a safe prime
Q, G = P // 2, 4  # G generates the squares, of which there are Q
MAX_PATH, NAME, MAC, KEY, RECEIVER, MESSAGE, ALPHA = 4, 8, 16, 16, 8, 32, 32
HOP = NAME + MAC
BETA = MAX_PATH * HOP
HEADER = ALPHA + BETA + MAC
REPLY_BLOCK = NAME + HEADER + KEY
CHECK = bytes(16)
PAYLOAD = len(CHECK) + RECEIVER + REPLY_BLOCK + MESSAGE
EXIT = bytes(NAME)


class Hop(NamedTuple):
    name: bytes
    public: bytes


def expand(key: bytes, purpose: str, size: int) -> bytes:
    return hashlib.shake_256(purpose.encode() + b"\0" + key).digest(size)


def xor(a: bytes, b: bytes) -> bytes:
    return (int.from_bytes(a, "big") ^ int.from_bytes(b, "big")).to_bytes(len(a), "big")


def exponent(key: bytes, purpose: str) -> int:
    return 1 + int.from_bytes(expand(key, purpose, 48), "big") % (Q - 1)


def power(base: bytes, x: int) -> bytes:
    return pow(int.from_bytes(base, "big"), x, P).to_bytes(ALPHA, "big")


def mac(key: bytes, beta: bytes) -> bytes:
    return hmac.digest(expand(key, "mac", 32), beta, "sha256")[:MAC]


def permute(key: bytes, block: bytes, backward: bool = False) -> bytes:
    """A four-round Feistel network, so that any change scrambles the whole payload."""
    halves = [block[: len(block) // 2], block[len(block) // 2 :]]
    for r in (3, 2, 1, 0) if backward else (0, 1, 2, 3):
        target, source = halves[r % 2], halves[1 - r % 2]
        halves[r % 2] = xor(target, expand(key + source, f"round {r}", len(target)))
    return b"".join(halves)


def make_header(seed: bytes, path: list[Hop], ending: bytes) -> tuple[bytes, list[bytes]]:
    """Returns a header whose last relay reads ending, and the key shared with each relay."""
    x = exponent(seed, "x")
    first = alpha = power(bytes([G]), x)
    keys: list[bytes] = []
    for hop in path:
        if keys:
            x = x * exponent(keys[-1], "blind") % Q
            alpha = power(bytes([G]), x)
        keys.append(expand(alpha + power(hop.public, x), "key", KEY))
    filler = b""
    for key in keys[:-1]:
        filler += bytes(HOP)
        filler = xor(filler, expand(key, "stream", BETA + HOP)[-len(filler) :])
    # With zeros here, the exit could read the length of the path.
    padding = expand(seed, "padding", BETA - len(filler) - HOP)
    beta = xor(ending + padding, expand(keys[-1], "stream", BETA - len(filler))) + filler
    gamma = mac(keys[-1], beta)
    for key, following in zip(keys[-2::-1], path[:0:-1]):
        beta = xor(following.name + gamma + beta[:-HOP], expand(key, "stream", BETA))
        gamma = mac(key, beta)
    return first + beta + gamma, keys


def form(seed: bytes, message: bytes, receiver: bytes, path: list[Hop], back: list[Hop]) -> Json:
    block, state = bytes(REPLY_BLOCK), b""
    if back:
        label, reply_key = expand(seed, "label", MAC), expand(seed, "reply key", KEY)
        header, keys = make_header(expand(seed, "back", 32), back, back[-1].name + label)
        block, state = back[0].name + header + reply_key, label + reply_key + b"".join(keys)
    header, keys = make_header(expand(seed, "forward", 32), path, EXIT + bytes(MAC))
    payload = CHECK + receiver + block + message
    for key in reversed(keys):
        payload = permute(key, payload)
    return {"packet": header + payload, "state": state}


def shared_key(secret: bytes, packet: bytes) -> bytes:
    return expand(packet[:ALPHA] + power(packet[:ALPHA], exponent(secret, "secret")), "key", KEY)


def payload_steps(name: bytes, key: bytes, routing: bytes, pending: list[bytes]) -> list[tuple[bytes, bool]]:
    """How a relay decrypts the payload: with its own key or, as the sender of a reply, with several."""
    for state in pending:
        if routing.startswith(name + state[:MAC]):
            relays = [(state[at : at + KEY], False) for at in range(len(state) - 2 * KEY, MAC, -KEY)]
            return relays + [(state[MAC : MAC + KEY], True)]
    return [(key, True)]


def process(name: bytes, secret: bytes, packet: bytes, pending: list[bytes]) -> Json:
    alpha, beta, gamma = packet[:ALPHA], packet[ALPHA : HEADER - MAC], packet[HEADER - MAC : HEADER]
    if len(packet) != HEADER + PAYLOAD or not 1 < int.from_bytes(alpha, "big") < P - 1:
        return {"kind": "drop", "reason": "malformed"}
    key = shared_key(secret, packet)
    if not hmac.compare_digest(gamma, mac(key, beta)):
        return {"kind": "drop", "reason": "wrong MAC"}
    routing, payload = xor(beta + bytes(HOP), expand(key, "stream", BETA + HOP)), packet[HEADER:]
    address, label = routing[:NAME], routing[NAME:HOP]
    for step, backward in payload_steps(name, key, routing, pending):
        payload = permute(step, payload, backward)
    # All three are optional.
    secrets = {"shared": key, "mac": expand(key, "mac", 32)}
    seen = {"view": routing + payload, "replay_tag": expand(key, "tag", 16), "secrets": secrets}

    if address == name:
        if payload.startswith(CHECK) and any(state.startswith(label) for state in pending):
            return seen | {"kind": "reply", "message": payload[-MESSAGE:]}
        return seen | {"kind": "drop", "reason": "an unsolicited or changed reply"}
    if address != EXIT:
        header = power(alpha, exponent(key, "blind")) + routing[HOP:] + label
        return seen | {"kind": "relay", "next": address, "packet": header + payload}
    if not payload.startswith(CHECK):
        return seen | {"kind": "drop", "reason": "a changed payload"}
    receiver = payload[len(CHECK) : len(CHECK) + RECEIVER]
    return seen | {"kind": "exit", "receiver": receiver, "message": payload[-MESSAGE:]}


def reply(name: bytes, secret: bytes, packet: bytes, message: bytes) -> Json:
    outcome = process(name, secret, packet, [])
    block = outcome["view"][-MESSAGE - REPLY_BLOCK : -MESSAGE] if outcome["kind"] == "exit" else b""
    if not any(block):
        return {"kind": "drop", "reason": "not repliable"}
    payload = permute(block[-KEY:], message.rjust(PAYLOAD, b"\0"))
    return {"kind": "relay", "next": block[:NAME], "packet": block[NAME:-KEY] + payload}


# Optional: "seal" lets the games attack the parser from behind the MAC, and
# "refusals" lets them give the sender what does not fit.


def seal(name: bytes, secret: bytes, packet: bytes, view: bytes, pending: list[bytes]) -> Json:
    key, payload = shared_key(secret, packet), view[BETA + HOP :]
    for step, backward in reversed(payload_steps(name, key, view, pending)):
        payload = permute(step, payload, not backward)
    beta = xor(view[:BETA], expand(key, "stream", BETA))
    return {"packet": packet[:ALPHA] + beta + mac(key, beta) + payload}


def refusal(message: bytes, paths: list[list[Hop]]) -> Json | None:
    if len(message) != MESSAGE or any(len(path) > MAX_PATH for path in paths) or paths[:1] == [[]]:
        return {"refused": "the message or a path does not fit"}
    if any(len(hop.name) != NAME or len(hop.public) != ALPHA for path in paths for hop in path):
        return {"refused": "a name or a key has the wrong length"}
    return None


# Optional: "filter" and "restart" let the games attack a running relay's own replay
# filter. Only these operations have state; process still filters nothing.


class Node:
    def __init__(self, name: bytes, secret: bytes, pending: list[bytes]) -> None:
        self.name, self.secret, self.pending = name, secret, pending
        self.seen: set[bytes] = set()
        self.journal: list[bytes] = []  # stands for a file that only this node writes

    def passes(self, packet: bytes) -> bool:
        outcome = process(self.name, self.secret, packet, self.pending)
        if outcome["kind"] == "drop" or outcome["replay_tag"] in self.seen:
            return False
        self.journal.append(outcome["replay_tag"])
        self.seen.add(outcome["replay_tag"])
        return True

    def restart(self) -> None:
        self.seen = set(self.journal)


running: list[Node] = []  # the node that was opened last


def answer_as_node(request: Json) -> Json:
    if request["op"] == "open":
        name, secret = (bytes.fromhex(request["relay"][part]) for part in ("name", "secret"))
        running[:] = [Node(name, secret, [bytes.fromhex(state) for state in request.get("pending") or []])]
    elif request["op"] == "restart":
        running[0].restart()
    else:
        return {"passed": [running[0].passes(bytes.fromhex(packet)) for packet in request["packets"]]}
    return {}


# The adapter: one JSON object in, one out. Bytes travel as hex.

DESCRIPTION: Json = {
    "protocol": 1,
    "name": "minimix",
    "max_path": MAX_PATH,
    "receiver_size": RECEIVER,
    "message_size": MESSAGE,
    "header_size": HEADER,
    "features": ["replies", "view", "seeded", "seal", "refusals", "filter", "restart"],
    "fields": [
        {"name": "alpha", "offset": 0, "size": ALPHA},
        {"name": "beta", "offset": ALPHA, "size": BETA},
        {"name": "gamma", "offset": ALPHA + BETA, "size": MAC},
    ],
}


def answer(request: Json) -> Json:
    def field(name: str, within: Json = request) -> bytes:
        return bytes.fromhex(within[name])

    def hops(name: str) -> list[Hop]:
        return [Hop(field("name", hop), field("public", hop)) for hop in request.get(name) or []]

    op = request["op"]
    if op == "describe":
        return DESCRIPTION
    if op == "keygen":
        public = power(bytes([G]), exponent(field("seed"), "secret"))
        return {"name": expand(public, "name", NAME), "public": public, "secret": field("seed")}
    if op == "form":
        message, path, back = field("message"), hops("path"), hops("back")
        return refusal(message, [path, back]) or form(field("seed"), message, field("receiver"), path, back)
    if op in ("open", "receive", "restart"):
        return answer_as_node(request)
    if op not in ("process", "reply", "seal"):
        raise ValueError(f"unknown op {op!r}")
    name, secret = field("name", request["relay"]), field("secret", request["relay"])
    if op == "reply":
        return refusal(field("message"), []) or reply(name, secret, field("packet"), field("message"))
    pending = [bytes.fromhex(state) for state in request.get("pending") or []]
    if op == "seal":
        return seal(name, secret, field("packet"), field("view"), pending)
    return process(name, secret, field("packet"), pending)


def main() -> None:
    for line in sys.stdin:
        try:
            result = answer(json.loads(line))
        except Exception as failure:  # a rejected packet is a drop; this is a crash
            where = traceback.extract_tb(failure.__traceback__)[-1]
            result = {"error": f"{failure!r} (at {os.path.basename(where.filename)}:{where.lineno})"}
        print(json.dumps(result, default=bytes.hex), flush=True)


if __name__ == "__main__":
    main()
