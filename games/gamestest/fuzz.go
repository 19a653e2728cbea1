package gamestest

import (
	"bytes"
	"cmp"
	"crypto/subtle"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/operation"
	"example.com/sphinxgames/scheme"
)

// Fuzz lets go test -fuzz explore a format's parser from behind its MAC:
//
//	func FuzzParser(f *testing.F) { gamestest.Fuzz(f, myScheme) }
//
// The scheme must be a [scheme.Sealer], a [scheme.Failer] or both.
//
// For a Sealer, the corpus starts with the view of a
// relay, an exit and, with replies, a reply's relay and the sender. Each mutation
// is sealed and processed in each role; an exit also replies. Short inputs change
// just the bytes that a parser reads.
//
// For a Failer, a relay and the sender get each input as a failure, as a change to
// an honest failure, and as the message of a failure that a hop has authenticated.
//
// An error, a panic, a hang or runaway memory fails, and a drop does not.
func Fuzz(f *testing.F, s scheme.Scheme) {
	f.Helper()
	const hangAfter = 5 * time.Second // the fuzzer gives up on its own after ten
	subject, err := trial.NewSubject(f.Context(), s, hangAfter/2)
	if err != nil {
		f.Fatalf("sphinxgames: %v", err)
	}
	fails := operation.Fail.OfferedBy(s)
	if !subject.CanSeal() && !fails {
		f.Fatal("sphinxgames: the scheme is no scheme.Sealer, so no packet can get behind its MAC, and it is no scheme.Failer")
	}
	var hops []hop
	var back *wayBack
	collect := func(t *trial.T) bool {
		if subject.CanSeal() {
			hops = honestHops(t)
		}
		if fails {
			back = honestWayBack(t)
		}
		return false
	}
	if err := subject.Run(f.Context(), seed.FromText("fuzz"), collect).Err; err != nil {
		f.Fatalf("sphinxgames: %v", err)
	}
	for _, h := range hops {
		f.Add(h.Out.View)
	}
	if fails {
		f.Add(back.failure)
	}
	for _, size := range []int{2, 4, 8, longestMask} {
		f.Add(make([]byte, size))
	}
	f.Fuzz(func(t *testing.T, input []byte) {
		if fails {
			back.fuzz(t, subject, input)
		}
		var trying atomic.Pointer[attempt] // a call that hangs may still be running
		record := subject.Run(t.Context(), seed.Seed{}, func(tr *trial.T) bool {
			for _, h := range hops {
				for _, view := range h.views(input) {
					trying.Store(&attempt{h, view, nil})
					sealed := tr.Seal(h.Relay, h.Packet, view, h.pending...)
					trying.Store(&attempt{h, view, sealed})
					tr.Frugally("process", sealed, func() {
						if tr.Process(h.Relay, sealed, h.pending...).Kind == scheme.Exit {
							tr.Reply(seed.Seed{}, h.Relay, sealed, make([]byte, tr.Info.ReplySize))
						}
					})
				}
			}
			return false
		})
		if a := cmp.Or(trying.Load(), new(attempt)); record.Err != nil {
			t.Fatalf("sphinxgames: at %s, %v\nrelay: %x\nstate: %x\nview: %x\npacket: %x",
				a.Name(), record.Err, a.Relay, slices.Concat(a.pending...), a.changed, a.sealed)
		}
	})
}

type attempt struct {
	hop
	changed, sealed []byte
}

// A hop is an honest layer, with its relay.
type hop struct {
	trial.Step
	pending [][]byte
	parsed  []int // where runs of bytes start that change the outcome
}

const longestMask = 16

// views says what an input means at this hop. A long one is written over the view.
// A short one is XORed in at each place that is parsed, in turn: the fuzzer spreads
// its mutations evenly, and few of those on a whole view would fall there.
func (h hop) views(input []byte) (all [][]byte) {
	if len(input) > longestMask {
		view := bytes.Clone(h.Out.View)
		copy(view, input)
		return [][]byte{view}
	}
	for _, offset := range h.parsed {
		view := bytes.Clone(h.Out.View)
		subtle.XORBytes(view[offset:], view[offset:], input)
		all = append(all, view)
	}
	return all
}

func (h hop) findParsed(t *trial.T) (starts []int) {
	const reach, most = 2048, 8
	effect := func(view []byte) (e [4]int) {
		// A crash leaves no effect, and the fuzzer then meets it again.
		_ = t.Attempt(func() {
			out := t.Process(h.Relay, t.Seal(h.Relay, h.Packet, view, h.pending...), h.pending...)
			e = [4]int{1 + int(out.Kind), len(out.Packet), len(out.Message), len(out.Data)}
		})
		return e
	}
	usual, inRun := effect(h.Out.View), false
	for offset := 0; offset < min(len(h.Out.View), reach) && len(starts) < most; offset++ {
		view := bytes.Clone(h.Out.View)
		view[offset] ^= 1
		read := effect(view) != usual
		if read && !inRun {
			starts = append(starts, offset)
		}
		inRun = read
	}
	if len(starts) == 0 || starts[0] > 0 {
		starts = append(starts, 0) // the routing block comes first
	}
	return starts
}

// honestHops sends an onion and its reply over the shortest paths that have every role.
func honestHops(t *trial.T) (hops []hop) {
	r := t.Coins.Stream()
	n, back := t.EveryRole()
	choice := t.PlainChoice(r, n, back)
	w := t.Send(r.Seed(), choice, make([]byte, t.Info.ReplySize))
	if last := w.Last(); len(w.Steps) < w.Hops() {
		t.Abortf("the scheme fails correctness: given an honest onion, %s %s", last.Name(), trial.Answer(last.Onward))
	}
	for _, s := range w.Steps {
		if len(s.Out.View) == 0 {
			t.Abortf("%s gives no view of an honest packet, and sealing needs one", s.Name())
		}
		h := hop{Step: s, pending: w.Pending(s.Hop)}
		h.parsed = h.findParsed(t)
		hops = append(hops, h)
	}
	return hops
}
