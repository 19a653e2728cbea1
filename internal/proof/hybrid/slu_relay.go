package hybrid

import (
	"slices"

	"example.com/sphinxgames/internal/sphinx/format"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

var sluInMiddle = []Step{
	{"H1a", KEM, "The sender's keys for the reply are random.", func(s *settings) { s.sender.keys = true }},
	{"H1b", MAC, "The sender drops any other header with the reply's alpha.", func(s *settings) { s.sender.strict = true }},
	{"H1c", KEM, "The honest relay's keys are random.", func(s *settings) { s.relay.keys = true }},
	{"H1", MAC, "The honest relay drops any other header with the reply's alpha.", func(s *settings) { s.relay.strict = true }},
	{"H2a", PRP, "The honest relay's payload cipher is a random permutation.", func(s *settings) { s.relay.perm = true }},
	{"H2", PRP, "So is the sender's.", func(s *settings) { s.sender.perm = true }},
	{"H3", None, "The honest relay encrypts the payload layer by layer, like a forward one.",
		func(s *settings) { s.forwardPayload = true }},
	{"H4", PRP, "What it encrypts is a decoy.", func(s *settings) { s.decoyPayload = true }},
	{"H5", None, "It outputs the expected header without computing it.", func(s *settings) { s.fixedHeader = true }},
	{"H6", PRG, "Its keystream is a random string.", func(s *settings) { s.relay.stream = true }},
	{"H7", OTP, "Its beta holds random bytes.", func(s *settings) { s.randomBeta = true }},
	{"H8", None, "The later layers get a KEM instance of their own.", func(s *settings) { s.tailKEM = freshKEM }},
	{"H9", Padding, "Padding takes the place of the filler that they inherited.", func(s *settings) { s.tailFiller = noFiller }},
	{"H10", PRG, "The sender's keystream is a random string.", func(s *settings) { s.sender.stream = true }},
	{"H11", OTP, "The sender's beta says that it is an exit.", func(s *settings) { s.exitEnding = true }},
	{"H12a", PRG, "The sender's keystream is real again.", func(s *settings) { s.sender.stream = false }},
	{"H12b", OTP, "The honest relay's beta holds the real reply's next layer again.", func(s *settings) { s.randomBeta = false }},
	{"H12c", PRG, "The honest relay's keystream is real again.", func(s *settings) { s.relay.stream = false }},
	{"H12d", PRP, "The sender's payload cipher is real again.", func(s *settings) { s.sender.perm = false }},
	{"H12e", PRP, "So is the honest relay's.", func(s *settings) { s.relay.perm = false }},
	{"H12f", MAC, "The honest relay relies on the MAC again.", func(s *settings) { s.relay.strict = false }},
	{"H12g", KEM, "The honest relay's keys are real again.", func(s *settings) { s.relay.keys = false }},
	{"H12h", MAC, "The sender relies on the MAC again.", func(s *settings) { s.sender.strict = false }},
	{"H12", KEM, "The sender's keys are real again.", func(s *settings) { s.sender.keys = false }},
}

// replyRelay is SLU with the honest relay on the reply path.
type replyRelay struct {
	*engine
	at     post
	tail   []format.Hop // after the honest relay
	header []byte       // the first of the tail
}

func buildReplyRelay(e *engine) world.World {
	f, j := e.f, e.JBack
	// The sender's layer is idealised in whichever KEM instance the tail uses.
	var hops, tail []format.Hop
	if e.tailKEM == sameKEM {
		hops = e.hops(e.own.BackX, e.Back, swap{j - 1, "relay", e.relay}, swap{len(e.Back) - 1, "sender", e.sender})
		tail = hops[j:]
	} else {
		hops = e.hops(e.own.BackX, e.Back, swap{j - 1, "relay", e.relay})
		tail = e.hops(e.fresh.X, e.Back[j:], swap{len(e.Back) - j - 1, "sender", e.sender})
	}
	filler, pad := f.Filler(nil, hops[:j]), e.own.BackPadding
	if e.tailFiller == noFiller {
		filler, pad = nil, e.fresh.Padding
	}
	tailHeaders := f.Headers(tail, filler, e.replyEnding(pad))

	back := f.NewReturn(hops, e.own)
	if e.randomBeta {
		before := f.Filler(nil, hops[:j-1])
		header := f.Header(hops[j-1], e.coins("beta").Bytes(f.BetaSize()-len(before)), before)
		back.Headers = f.Wrap(hops[:j-1], hops[j-1].Name, header)
	}

	w := &replyRelay{e, post{ideal: e.relay, hop: hops[j-1], header: back.Headers[j-1]}, tail, tailHeaders[0]}
	e.first = e.firstLayer(e.hops(e.own.X, e.Path), nil, e.own.Padding, back)
	e.posts = []post{w.at, {e.sender, tail[len(tail)-1], tailHeaders[len(tail)-1], true}}
	e.honest = world.Awaiting(e.T, e.Back, back.State())
	return w
}

func (w *replyRelay) Proc(relay scheme.Relay, packet []byte) scheme.Outcome {
	if !w.forwardPayload || !w.at.recognises(relay, packet) {
		return w.engine.Proc(relay, packet)
	}
	header := w.nextHeader(relay, packet, w.header)
	if len(header) == 0 {
		return scheme.Outcome{}
	}
	payload := format.Payloads(w.tail, w.unlessDecoy(packet[len(header):]))[0]
	return w.Onward(len(w.Path)+w.JBack+1, slices.Concat(header, payload))
}
