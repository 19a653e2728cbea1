package hybrid

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/format"
	"example.com/sphinxgames/internal/sphinx/rokem"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

// An engine is what all hybrid worlds share. On its own it is a [world.World]
// whose honest relays process as usual, with the idealised layers' primitives.
type engine struct {
	*world.Stage
	settings
	f *format.Format
	// own is the challenge onion's randomness; fresh is for what a step draws anew.
	own, fresh format.Coins
	// rules may spoil an ideal primitive, for a control.
	rules string

	first  []byte
	honest world.Honest
	posts  []post
}

// A post is a layer that an honest relay expects.
type post struct {
	ideal
	hop    format.Hop
	header []byte
	silent bool // the game outputs nothing for it
}

func (p post) recognises(relay scheme.Relay, packet []byte) bool {
	return bytes.Equal(relay.Name, p.hop.Name) && bytes.HasPrefix(packet, p.header)
}

// A swap idealises the hop at an index. The label keeps its randomness apart.
type swap struct {
	index int
	label string
	ideal
}

// hops keys a path, with the variant's primitives wherever no swap applies.
func (e *engine) hops(x seed.Seed, path []scheme.Relay, swaps ...swap) []format.Hop {
	replace := map[int]rokem.Secrets{}
	for _, s := range swaps {
		if s.keys {
			replace[s.index] = rokem.RandomSecrets(e.coins(s.label + " keys"))
		}
	}
	hops, err := e.f.Hops(x, trial.Hops(path), replace)
	e.check(err)
	for _, s := range swaps {
		if s.perm {
			hops[s.index].PRP = e.permutation(s.label)
		}
		if s.stream {
			hops[s.index].Stream = e.pad(s.label)
		}
	}
	return hops
}

func (e *engine) permutation(label string) format.Permutation {
	if e.rules == plainPermutations {
		return identity{}
	}
	return newRandomPermutation(e.coins(label + " permutation"))
}

func (e *engine) pad(label string) []byte {
	if e.rules == zeroPads {
		return make([]byte, e.f.StreamSize())
	}
	return e.coins(label + " stream").Bytes(e.f.StreamSize())
}

func (e *engine) coins(label string) seed.Seed { return e.Secret.Derive("hybrid " + label) }

func (e *engine) check(err error) {
	if err != nil {
		e.Abortf("the challenge is refused: %w", err)
	}
}

// plainReturn prepares a way back with nothing idealised.
func (e *engine) plainReturn(coins format.Coins) *format.Return {
	back, err := e.f.BuildReturn(coins, trial.Hops(e.Back))
	e.check(err)
	return back
}

// contents is the real onion's payload before encryption.
func (e *engine) contents(back *format.Return) []byte {
	return e.f.Contents(e.Receiver, back.Block(), e.Message)
}

// unlessDecoy returns contents, or what the replacement onion would hold.
func (e *engine) unlessDecoy(contents []byte) []byte {
	if !e.decoyPayload {
		return contents
	}
	decoy := e.Decoy()
	return e.f.Contents(decoy.Receiver, nil, decoy.Message)
}

func (e *engine) First() []byte { return e.first }

func (e *engine) Proc(relay scheme.Relay, packet []byte) scheme.Outcome {
	for _, p := range e.posts {
		switch {
		case p.silent && p.recognises(relay, packet):
			return scheme.Outcome{}
		case !p.keys || !bytes.Equal(relay.Name, p.hop.Name) || !bytes.HasPrefix(packet, p.hop.Alpha):
		case len(packet) != e.f.PacketSize(), p.strict && !p.recognises(relay, packet):
			return scheme.Outcome{}
		default:
			alpha, err := e.f.KEM.Group.Decode(p.hop.Alpha)
			e.check(err)
			blinded := func() []byte { return alpha.Exp(e.f.KEM.Group.Scalar(p.hop.Blind)).Bytes() }
			return e.f.Peel(p.hop, blinded, packet, e.honest.Pending(relay))
		}
	}
	return e.honest.Proc(relay, packet)
}

func (e *engine) Reply(relay scheme.Relay, packet, message []byte) scheme.Outcome {
	return e.f.ReplyTo(e.Proc(relay, packet), message)
}

// nextHeader is the header that the honest relay outputs for a recognised
// packet, or nil if it drops it. Not processing it keeps the length check.
func (e *engine) nextHeader(relay scheme.Relay, packet, expected []byte) []byte {
	if !e.fixedHeader {
		return e.Header(e.Proc(relay, packet).Packet)
	}
	if len(packet) != e.f.PacketSize() {
		return nil
	}
	return expected
}

// firstLayer is the first packet of the real message over hops.
func (e *engine) firstLayer(hops []format.Hop, filler []byte, pad seed.Seed, back *format.Return) []byte {
	return slices.Concat(e.f.Headers(hops, filler, format.Ending{Padding: pad})[0], format.Payloads(hops, e.contents(back))[0])
}
