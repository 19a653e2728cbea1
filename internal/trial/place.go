package trial

import (
	"fmt"

	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/scheme"
)

// A Place is one hop of an onion with N relays forward and Back on its reply
// path. Hop counts from 0, over both paths.
type Place struct{ N, Back, Hop int }

// Role says what the relay at the place is.
func (p Place) Role() string {
	switch {
	case p.Hop < p.N-1:
		return fault.Relay
	case p.Hop == p.N-1:
		return fault.Exit
	case p.Hop < p.N+p.Back-1:
		return fault.ReplyRelay
	}
	return fault.Sender
}

// Name names the relay in a sentence.
func (p Place) Name() string {
	switch p.Role() {
	case fault.Relay:
		return fmt.Sprint("relay ", p.Hop+1)
	case fault.ReplyRelay:
		return fmt.Sprint("reply relay ", p.Hop-p.N+1)
	}
	return "the " + p.Role()
}

// Expected is what the relay does with its honest layer.
func (p Place) Expected() scheme.Kind {
	switch p.Role() {
	case fault.Exit:
		return scheme.Exit
	case fault.Sender:
		return scheme.Reply
	}
	return scheme.Forward
}

// Replies reports whether the relay is an exit with a reply block.
func (p Place) Replies() bool { return p.Hop == p.N-1 && p.Back > 0 }

// End returns the hop after the last of the path that the place is on.
func (p Place) End() int {
	if p.Hop < p.N {
		return p.N
	}
	return p.N + p.Back
}

// Near returns the lengths nearest to n that the two paths can have.
func (s *Sizes) Near(n int) (forward, back int) {
	return min(max(s.Info.MinPath, n), s.Info.MaxPath), min(max(s.MinBack(), n), s.Info.MaxBack)
}

// EveryRole returns the lengths of the smallest onion with every role that the scheme has.
func (s *Sizes) EveryRole() (forward, back int) { return s.Near(2) }
