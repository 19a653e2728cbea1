package hybrid

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/internal/sphinx/format"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

var tluAtExit = []Step{
	{"H1", KEM, "The exit's keys are random.", func(s *settings) { s.relay.keys = true }},
	{"H2", MAC, "The exit drops any other header with the challenge's alpha.", func(s *settings) { s.relay.strict = true }},
	{"H3", PRP, "The exit's payload cipher is a random permutation.", func(s *settings) { s.relay.perm = true }},
	{"H4", None, "The exit replies only if the payload is the expected one.", func(s *settings) { s.intactReply = true }},
	{"H5", PRP, "The payload holds a decoy, while the exit answers for the real onion.", func(s *settings) { s.decoyPayload = true }},
	{"H6a", PRP, "The exit's payload cipher is real again.", func(s *settings) { s.relay.perm = false }},
	{"H6b", MAC, "The exit relies on the MAC again.", func(s *settings) { s.relay.strict = false }},
	{"H6", KEM, "The exit's keys are real again.", func(s *settings) { s.relay.keys = false }},
}

var tluInMiddle = []Step{
	{"H1a", KEM, "The honest relay's keys are random.", func(s *settings) { s.relay.keys = true }},
	{"H1", MAC, "It drops any other header with the challenge's alpha.", func(s *settings) { s.relay.strict = true }},
	{"H2", PRP, "Its payload cipher is a random permutation.", func(s *settings) { s.relay.perm = true }},
	{"H3", None, "It outputs the expected payload, or a random one if tagged.", func(s *settings) { s.comparePayload = true }},
	{"H4", PRP, "The payload that it receives holds a decoy.", func(s *settings) { s.decoyPayload = true }},
	{"H5", None, "It outputs the expected header without computing it.", func(s *settings) { s.fixedHeader = true }},
	{"H6", PRG, "Its keystream is a random string.", func(s *settings) { s.relay.stream = true }},
	{"H7", OTP, "Its beta says that it is the exit.", func(s *settings) { s.endsAtRelay = true }},
	{"H8", OTP, "The filler that the later layers inherit is random.", func(s *settings) { s.tailFiller = randomFiller }},
	{"H9", None, "The later layers get a KEM instance of their own.", func(s *settings) { s.tailKEM = freshKEM }},
	{"H10a", None, "Random keys are drawn for the last layer of a new prefix.", func(s *settings) { s.prefix.keys = true }},
	{"H10", None, "The later layers' KEM continues from that prefix, which is never shown.", func(s *settings) { s.tailKEM = prefixedKEM }},
	{"H11", PRG, "The prefix's last keystream is a random string.", func(s *settings) { s.prefix.stream = true }},
	{"H12", OTP, "The later layers inherit the prefix's filler.", func(s *settings) { s.tailFiller = prefixFiller }},
	// The paper undoes H11 in H14, when the key that the PRG needs is no longer random.
	{"H13a", PRG, "The prefix's last keystream is real again.", func(s *settings) { s.prefix.stream = false }},
	{"H13", KEM, "The prefix's last keys are real.", func(s *settings) { s.prefix.keys = false }},
	{"H14a", PRG, "The honest relay's keystream is real again.", func(s *settings) { s.relay.stream = false }},
	{"H14b", PRP, "Its payload cipher is real again.", func(s *settings) { s.relay.perm = false }},
	{"H14c", MAC, "It relies on the MAC again.", func(s *settings) { s.relay.strict = false }},
	{"H14", KEM, "Its keys are real again.", func(s *settings) { s.relay.keys = false }},
}

type tlu struct {
	*engine
	at       post
	expected []byte // the packet that the honest relay should get
	back     *format.Return
	// The layer after the honest relay. At the exit, only the payload's contents.
	header, payload []byte
}

func buildTLU(e *engine) world.World {
	f, j := e.f, e.J
	hops := e.hops(e.own.X, e.Path, swap{j - 1, "relay", e.relay})
	w := &tlu{engine: e, back: e.plainReturn(e.own)}
	w.payload = e.contents(w.back)

	var headers [][]byte
	if j == len(hops) {
		headers = f.Headers(hops, nil, format.Ending{Padding: e.own.Padding})
	} else {
		tail, filler := e.tluTail(hops)
		w.header = f.Headers(tail, filler, format.Ending{Padding: e.own.Padding})[0]
		w.payload = format.Payloads(tail, w.payload)[0]
		if e.endsAtRelay {
			headers = f.Headers(hops[:j], nil, format.Ending{Padding: e.fresh.Padding})
		} else {
			headers = f.Wrap(hops[:j], tail[0].Name, w.header)
		}
	}
	payloads := format.Payloads(hops[:j], e.unlessDecoy(w.payload))

	w.at, w.expected = post{ideal: e.relay, hop: hops[j-1], header: headers[j-1]}, slices.Concat(headers[j-1], payloads[j-1])
	e.first, e.posts = slices.Concat(headers[0], payloads[0]), []post{w.at}
	e.honest = world.Awaiting(e.T, e.Back, w.back.State())
	return w
}

// tluTail returns the hops after the honest relay, and the filler that they inherit.
func (e *engine) tluTail(hops []format.Hop) (tail []format.Hop, filler []byte) {
	j := e.J
	var prefixed []format.Hop
	switch e.tailKEM {
	case sameKEM:
		tail = hops[j:]
	case freshKEM:
		tail = e.hops(e.fresh.X, e.Path[j:])
	case prefixedKEM:
		prefixed = e.hops(e.fresh.X, e.Path, swap{j - 1, "prefix", e.prefix})
		tail = prefixed[j:]
	}
	switch e.tailFiller {
	case randomFiller:
		return tail, e.coins("filler").Bytes(j * e.f.HopSize())
	case prefixFiller:
		return tail, e.f.Filler(nil, prefixed[:j])
	}
	return tail, e.f.Filler(nil, hops[:j])
}

func (w *tlu) Proc(relay scheme.Relay, packet []byte) scheme.Outcome {
	recognised := w.at.recognises(relay, packet)
	if recognised && w.comparePayload {
		header, payload := w.nextHeader(relay, packet, w.header), w.payload
		if len(header) == 0 {
			return scheme.Outcome{}
		}
		if !bytes.Equal(packet, w.expected) {
			payload = w.Tags.Bytes(len(payload))
		}
		return w.Onward(w.J+1, slices.Concat(header, payload))
	}
	out := w.engine.Proc(relay, packet)
	if recognised && w.decoyPayload && out.Kind != scheme.Drop {
		return w.Delivered()
	}
	return out
}

func (w *tlu) Reply(relay scheme.Relay, packet, message []byte) scheme.Outcome {
	switch {
	case !w.at.recognises(relay, packet) || !w.intactReply:
	case !bytes.Equal(packet, w.expected):
		return scheme.Outcome{}
	case w.decoyPayload:
		return w.f.UseBlock(w.back.Block(), message)
	}
	return w.engine.Reply(relay, packet, message)
}
