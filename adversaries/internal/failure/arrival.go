package failure

import (
	"fmt"

	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/operation"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// Arrival has each hop of each shape fail, and tries each length of message. With
// a peer, either side may be the sender or any relay. Awkward returns a message of
// some size that careless padding trips over.
func Arrival(l game.Checks, awkward func(k *lab.Kit, size int) []byte) game.Check {
	need(l.Lab)
	mixed, least, most := l.Game == game.Interop.Name, l.Extras.MinFailureSize, l.Extras.FailureSize
	if mixed && !l.PeerOffers(operation.Fail) {
		l.Skip("the peer has no failure onions")
	} else if least > most {
		l.Skip("the two sides have no length of a failure's message in common")
	}
	result := search.Shapes(l.Lab, search.Found{}, func(k *lab.Kit, s shape.Shape, _ []search.Own) (all []search.Own) {
		for _, p := range newPaths(k, shape.Site{Shape: s, Hop: s.N - 1}, mixed) {
			for hop := range s.N {
				// One kind of contents has every hop fail. The others share them.
				if s.Contents == shape.Random || (hop+int(s.Contents))%(shape.Kinds-1) == 0 || hop == s.N-1 {
					all = append(all, p.fail(k, hop, message(k, s.Contents))...)
				}
			}
		}
		return all
	})
	n, _ := l.EveryRole()
	result = search.Cases(l.Lab, result, messageLengths(l.Lab), func(k *lab.Kit, size int) []search.Own {
		at := shape.Site{Shape: shape.Of(n, 0), Hop: size % n}
		return newPath(k, at, mixed, k.IntN(2)).fail(k, at.Hop, k.Random(size))
	})
	return search.Check(l.Lab, result, func(k *lab.Kit, s shape.Shape) []search.Own {
		at := shape.Site{Shape: s, Hop: k.IntN(s.N)}
		return newPath(k, at, mixed, k.IntN(2)).fail(k, at.Hop, awkward(k, least+k.IntN(most-least+1)))
	})
}

// A path is an onion that has reached a site, and the side that plays each party.
type path struct {
	trial.Traced
	shape shape.Shape
	mixed bool
	// byPeer has an entry for each relay's name, and the empty one for the sender.
	byPeer map[string]bool
}

func newPaths(k *lab.Kit, at shape.Site, mixed bool) []path {
	if mixed {
		return []path{newPath(k, at, true, 0), newPath(k, at, true, 1)}
	}
	return []path{newPath(k, at, false, 0)}
}

// newPath leaves the forward path to the sender's side, since other cases compare that.
func newPath(k *lab.Kit, at shape.Site, mixed bool, sender int) path {
	p := path{shape: at.Shape, mixed: mixed, byPeer: map[string]bool{"": mixed && sender == 1}}
	p.Traced = send(p.side(k, scheme.Relay{}), at)
	for _, step := range p.Steps {
		// Random contents go over relays of the other side alone, and the rest over mixed ones.
		p.byPeer[string(step.Relay.Name)] = mixed && p.byPeer[""] == (at.Contents != shape.Random && k.IntN(2) == 0)
	}
	return p
}

func (p path) side(k *lab.Kit, party scheme.Relay) *lab.Kit {
	if p.byPeer[string(party.Name)] {
		return k.Peer()
	}
	return k
}

func (p path) fail(k *lab.Kit, hop int, message []byte) []search.Own {
	var failure []byte
	var read trial.Blame
	at := p.Steps[hop]
	isLost := func(k *lab.Kit) bool {
		wrap := func(step trial.Step, failure []byte) []byte { return p.side(k, step.Relay).Wrap(step, failure) }
		failure, read = trial.Return(wrap, p.Steps[:hop], p.side(k, at.Relay).Fail(at, message)), trial.Blame{}
		if len(failure) > 0 {
			read = p.side(k, scheme.Relay{}).Blame(p.Trace, failure)
		}
		return !read.Is(hop+1, message)
	}
	lost := false
	if crash := k.Attempt(func() { lost = isLost(k) }); crash != nil {
		return []search.Own{{Finding: lab.Crash(crash), Repeat: isLost}}
	} else if !lost {
		return nil
	}
	answer := "the sender " + read.String()
	if len(failure) == 0 {
		answer = "no failure reaches the sender"
	}
	const text = "a failure does not arrive as it was sent: hop %d of %d fails with message %s (%d bytes), and %s"
	code := reports.CodeFailureLost
	switch {
	case p.mixed:
		code = reports.CodeDisagree
	case read.Hop == hop+1:
		code = reports.CodeFailureAltered
	case read.Hop > 0:
		code = reports.CodeFailureMisblamed
	}
	f := code.Finding(fmt.Sprintf(text, hop+1, p.shape.N, trial.Brief(message), len(message), answer))
	f.Roles, f.Example = []string{fault.Sender}, example(shape.Site{Shape: p.shape}, p.Traced, failure, answer)
	if p.mixed {
		who := map[bool]string{false: "the scheme", true: "the peer"}
		f.Signature = fault.OtherFailure
		f.Text += fmt.Sprintf("; the sender is %s, and that hop is %s", who[p.byPeer[""]], who[p.byPeer[string(at.Relay.Name)]])
	}
	return []search.Own{{Finding: f, Repeat: isLost}}
}
