package gamestest

import (
	"bytes"
	"cmp"
	"crypto/subtle"
	"sync/atomic"
	"testing"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/trial"
)

// A wayBack is an onion that has reached its exit, and an honest failure from there.
type wayBack struct {
	trial.Traced
	failure []byte
}

func honestWayBack(t *trial.T) *wayBack {
	r := t.Coins.Stream()
	n, _ := t.EveryRole()
	w := &wayBack{Traced: t.SendTraced(r.Seed(), t.PlainChoice(r, n, 0), n)}
	if last := w.Last(); !w.Arrived {
		t.Abortf("the scheme fails correctness: given an honest onion, %s %s", last.Name(), trial.Answer(last.Out))
	}
	w.failure = w.from(t, n-1, make([]byte, t.Extras.FailureSize))
	return w
}

func (w *wayBack) from(t *trial.T, hop int, message []byte) []byte {
	return trial.Return(t.Wrap, w.Steps[:hop], t.Fail(w.Steps[hop], message))
}

// failures says what an input means: a failure as it is, a change to an honest one,
// and the message of one that the first or the last hop has authenticated.
func (w *wayBack) failures(t *trial.T, input []byte) [][]byte {
	changed := bytes.Clone(w.failure)
	subtle.XORBytes(changed, changed, input)
	message := make([]byte, min(max(len(input), t.Extras.MinFailureSize), t.Extras.FailureSize))
	copy(message, input)
	return [][]byte{input, changed, w.from(t, 0, message), w.from(t, len(w.Steps)-1, message)}
}

func (w *wayBack) fuzz(t *testing.T, subject *trial.Subject, input []byte) {
	var trying atomic.Pointer[[]byte] // a call that hangs may still be running
	record := subject.Run(t.Context(), seed.Seed{}, func(tr *trial.T) bool {
		for _, failure := range w.failures(tr, input) {
			trying.Store(&failure)
			tr.Frugally("blame", failure, func() { tr.Blame(w.Trace, failure) })
			if len(w.Steps) > 1 {
				tr.Frugally("wrap", failure, func() { tr.Wrap(w.Steps[0], failure) })
			}
		}
		return false
	})
	if failure := cmp.Or(trying.Load(), new([]byte)); record.Err != nil {
		t.Fatalf("sphinxgames: on a failure's way back, %v\ntrace: %x\nfirst relay: %x\nits packet: %x\nfailure: %x",
			record.Err, w.Trace, w.Steps[0].Relay, w.Steps[0].Packet, *failure)
	}
}
