package hybrid

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/format"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

var sluAtExit = []Step{
	{"H1", KEM, "The sender's keys for the reply are random.", func(s *settings) { s.sender.keys = true }},
	{"H2", MAC, "The sender drops any other header with the reply's alpha.", func(s *settings) { s.sender.strict = true }},
	{"H3a", KEM, "The exit's keys are random.", func(s *settings) { s.relay.keys = true }},
	{"H3", MAC, "The exit drops any other header with the challenge's alpha.", func(s *settings) { s.relay.strict = true }},
	{"H4", PRP, "The exit's payload cipher is a random permutation.", func(s *settings) { s.relay.perm = true }},
	{"H5", None, "The exit replies only if the payload is the expected one.", func(s *settings) { s.intactReply = true }},
	{"H6", PRP, "The payload holds another reply header than the one that the exit uses.", func(s *settings) { s.decoyBlock = true }},
	{"H7a", PRP, "The sender's payload cipher is a random permutation.", func(s *settings) { s.sender.perm = true }},
	{"H7", PRP, "The exit encrypts the reply with a random permutation.", func(s *settings) { s.randomReplyPerm = true }},
	{"H8", None, "It encrypts the reply layer by layer, like a forward payload.", func(s *settings) { s.forwardPayload = true }},
	{"H9", PRP, "The reply's payload holds a decoy.", func(s *settings) { s.decoyPayload = true }},
	{"H10", PRG, "The sender's keystream is a random string.", func(s *settings) { s.sender.stream = true }},
	{"H11", OTP, "The sender's beta says that it is an exit.", func(s *settings) { s.exitEnding = true }},
	{"H12a", PRG, "The sender's keystream is real again.", func(s *settings) { s.sender.stream = false }},
	{"H12b", PRP, "The sender's payload cipher is real again.", func(s *settings) { s.sender.perm = false }},
	{"H12c", None, "The exit relies on the integrity check again.", func(s *settings) { s.intactReply = false }},
	{"H12d", PRP, "The exit's payload cipher is real again.", func(s *settings) { s.relay.perm = false }},
	{"H12e", MAC, "The exit relies on the MAC again.", func(s *settings) { s.relay.strict = false }},
	{"H12f", KEM, "The exit's keys are real again.", func(s *settings) { s.relay.keys = false }},
	{"H12g", MAC, "The sender relies on the MAC again.", func(s *settings) { s.sender.strict = false }},
	{"H12", KEM, "The sender's keys are real again.", func(s *settings) { s.sender.keys = false }},
}

// replyStart is SLU with the honest relay as the exit.
type replyStart struct {
	*engine
	at       post
	expected []byte
	used     *format.Return // the way back that the exit's reply takes
}

func buildReplyStart(e *engine) world.World {
	n, last := len(e.Path), len(e.Back)-1
	back := e.hops(e.own.BackX, e.Back, swap{last, "sender", e.sender})
	used := &format.Return{Hops: back, Headers: e.f.Headers(back, nil, e.replyEnding(e.own.BackPadding)), Coins: e.own}
	carried := used
	if e.decoyBlock {
		carried = e.plainReturn(e.fresh)
	}
	hops := e.hops(e.own.X, e.Path, swap{n - 1, "relay", e.relay})
	headers, payloads := e.f.Headers(hops, nil, format.Ending{Padding: e.own.Padding}), format.Payloads(hops, e.contents(carried))

	w := &replyStart{e, post{ideal: e.relay, hop: hops[n-1], header: headers[n-1]}, slices.Concat(headers[n-1], payloads[n-1]), used}
	e.first, e.posts = slices.Concat(headers[0], payloads[0]), []post{w.at, {e.sender, back[last], used.Headers[last], true}}
	e.honest = world.Awaiting(e.T, e.Back, carried.State())
	return w
}

// replyEnding is what the sender finds in the reply's last beta.
func (e *engine) replyEnding(pad seed.Seed) (end format.Ending) {
	if !e.exitEnding {
		end = e.own.ReplyEnding(e.Back[len(e.Back)-1].Name)
	}
	end.Padding = pad
	return end
}

func (w *replyStart) Reply(relay scheme.Relay, packet, message []byte) scheme.Outcome {
	out := w.engine.Reply(relay, packet, message)
	switch {
	case out.Kind == scheme.Drop || !w.at.recognises(relay, packet):
		return out
	case w.intactReply && !bytes.Equal(packet, w.expected):
		return scheme.Outcome{}
	case !w.decoyBlock:
		return out
	}
	payload := w.unlessDecoy(w.f.Contents(nil, nil, message))
	switch {
	case w.forwardPayload:
		payload = format.Payloads(w.used.Hops, payload)[0]
	case w.randomReplyPerm:
		w.permutation("reply").Encrypt(payload)
	default:
		w.f.ReplyPRP(w.own.Key).Encrypt(payload)
	}
	return w.Onward(len(w.Path)+1, slices.Concat(w.used.Headers[0], payload))
}
