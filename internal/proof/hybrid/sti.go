package hybrid

import (
	"example.com/sphinxgames/internal/sphinx/format"
	"example.com/sphinxgames/internal/trial/world"
)

// The paper's numbering skips H11 and H12.
var stiSteps = []Step{
	{"H1", None, "The layers after the honest relay get a KEM instance of their own.", func(s *settings) { s.tailKEM = freshKEM }},
	{"H2", KEM, "The honest relay's keys are random.", func(s *settings) { s.prefix.keys = true }},
	{"H3", PRG, "Its keystream is a random string, and so is the filler that it leaves.", func(s *settings) { s.prefix.stream = true }},
	{"H4", Padding, "Padding takes the place of that filler.", func(s *settings) { s.tailFiller = noFiller }},
	{"H5", None, "The layers up to the honest relay are no longer computed.", func(s *settings) { s.noPrefix = true }},
	{"H6", KEM, "The keys of the reply path's honest relay are random.", func(s *settings) { s.relay.keys = true }},
	{"H7", MAC, "It drops any other header with the reply's alpha.", func(s *settings) { s.relay.strict = true }},
	{"H8", PRG, "Its keystream is a random string.", func(s *settings) { s.relay.stream = true }},
	{"H9", OTP, "Its beta says that the reply ends there.", func(s *settings) { s.endsAtRelay = true }},
	{"H10a", PRG, "Its keystream is real again.", func(s *settings) { s.relay.stream = false }},
	{"H10b", MAC, "It relies on the MAC again.", func(s *settings) { s.relay.strict = false }},
	{"H10", KEM, "Its keys are real again.", func(s *settings) { s.relay.keys = false }},
	{"H13", None, "The reply's layers after it are no longer computed.", func(s *settings) { s.noSuffix = true }},
}

func buildSTI(e *engine) world.World {
	j := e.J
	var prefix, tail []format.Hop
	if j > 0 && !e.noPrefix {
		prefix = e.hops(e.own.X, e.Path[:j], swap{j - 1, "prefix", e.prefix})
	}
	if e.tailKEM == sameKEM {
		tail = e.hops(e.own.X, e.Path)[j:]
	} else {
		tail = e.hops(e.fresh.X, e.Path[j:])
	}
	filler, pad := e.f.Filler(nil, prefix), e.own.Padding
	if e.tailFiller == noFiller {
		filler, pad = nil, e.fresh.Padding
	}
	e.first = e.firstLayer(tail, filler, pad, e.stiReturn())
	return e
}

// stiReturn prepares the reply, and posts its honest relay.
func (e *engine) stiReturn() *format.Return {
	j, path := e.JBack, e.Back
	if j == 0 {
		e.honest = world.Honest{T: e.T}
		return nil
	}
	if e.noSuffix {
		path = path[:j]
	}
	hops := e.hops(e.own.BackX, path, swap{j - 1, "relay", e.relay})
	if e.endsAtRelay {
		hops = hops[:j]
	}
	back := e.f.NewReturn(hops, e.own)
	e.posts = []post{{e.relay, hops[j-1], back.Headers[j-1], true}}
	e.honest = world.Awaiting(e.T, path[:len(hops)], back.State())
	return back
}
