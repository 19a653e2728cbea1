package gamestest

import (
	"bytes"
	"cmp"
	"sync/atomic"
	"testing"
	"time"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// Fuzz lets go test -fuzz explore a format's parser from behind its MAC:
//
//	func FuzzParser(f *testing.F) { gamestest.Fuzz(f, myScheme) }
//
// The scheme must be a [scheme.Sealer]. The corpus starts with the view of a
// relay, an exit and, with replies, a reply's relay and the sender. Each mutation
// is cut or padded to the view's length, sealed and processed; an exit also
// replies. An error, a panic, a hang or runaway memory fails, and a drop does not.
func Fuzz(f *testing.F, s scheme.Scheme) {
	f.Helper()
	const hangAfter = 5 * time.Second // the fuzzer gives up on its own after ten
	subject, err := trial.NewSubject(f.Context(), s, hangAfter/2)
	if err != nil {
		f.Fatalf("sphinxgames: %v", err)
	}
	if !subject.CanSeal() {
		f.Fatal("sphinxgames: the scheme is no scheme.Sealer, so no packet can get behind its MAC")
	}
	var hops []hop
	if err := subject.Run(f.Context(), seed.FromText("fuzz"), func(t *trial.T) bool { hops = honestHops(t); return false }).Err; err != nil {
		f.Fatalf("sphinxgames: %v", err)
	}
	for i, h := range hops {
		f.Add(uint8(i), h.view)
	}
	f.Fuzz(func(t *testing.T, which uint8, mutated []byte) {
		h := hops[int(which)%len(hops)]
		view := bytes.Clone(h.view)
		copy(view, mutated)
		var packet atomic.Pointer[[]byte] // a call that hangs may still be running
		record := subject.Run(t.Context(), seed.Seed{}, func(tr *trial.T) bool {
			sealed := tr.Seal(h.relay, h.packet, view, h.state)
			packet.Store(&sealed)
			tr.Frugally("process", sealed, func() {
				if tr.Process(h.relay, sealed, h.state).Kind == scheme.Exit {
					tr.Reply(seed.Seed{}, h.relay, sealed, make([]byte, tr.Info.ReplySize))
				}
			})
			return false
		})
		if record.Err != nil {
			t.Fatalf("sphinxgames: at %s, %v\nrelay: %x\nstate: %x\nview: %x\npacket: %x", h.role, record.Err, h.relay, h.state, view, *cmp.Or(packet.Load(), new([]byte)))
		}
	})
}

// A hop is an honest layer, with its relay.
type hop struct {
	role                string
	relay               scheme.Relay
	packet, view, state []byte
}

// honestHops sends an onion and its reply over the shortest paths that have every role.
func honestHops(t *trial.T) (hops []hop) {
	r := t.Coins.Stream()
	c := t.PlainChoice(r, min(max(t.Info.MinPath, 2), t.Info.MaxPath), min(max(t.MinBack(), 2), t.Info.MaxBack))
	onion, n := t.NewOnion(r.Seed(), c), len(c.Path)
	for i := 1; i <= n+len(c.Back); i++ {
		h := hop{role: "a relay", relay: c.Relay(i), packet: onion.Layer(i)}
		switch {
		case i == n:
			h.role = "the exit"
		case i == n+len(c.Back):
			h.role, h.state = "the sender", onion.State
		case i > n:
			h.role = "a reply's relay"
		}
		if h.view = t.Process(h.relay, h.packet, h.state).View; len(h.view) == 0 {
			t.Abortf("%s gives no view of an honest packet, and sealing needs one", h.role)
		}
		hops = append(hops, h)
	}
	return hops
}
