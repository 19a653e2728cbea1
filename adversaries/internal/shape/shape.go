// Package shape is the one source of the onions that adversaries play, and the
// search for the one on which an attack does best.
package shape

import (
	"fmt"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

// A Shape is an onion's path lengths, where its honest relays are, and what it
// carries. Positions are those of [challenger.Challenge].
type Shape struct {
	N, J, Back, JBack int
	Contents          Contents
}

func (s Shape) String() string {
	text := fmt.Sprint("a path of ", s.N)
	if s.J > 0 {
		text += fmt.Sprint(", honest at ", s.J)
	}
	if s.Back > 0 {
		text += fmt.Sprint(", a reply path of ", s.Back)
	}
	if s.JBack > 0 {
		text += fmt.Sprint(", honest at ", s.JBack)
	}
	return text + ", " + s.Contents.String()
}

// With returns the same shape with other contents.
func (s Shape) With(c Contents) Shape {
	s.Contents = c
	return s
}

// Own returns a challenge of this shape over corrupt relays only.
func (s Shape) Own(k *challenger.Kit) challenger.Challenge { return s.challenge(k, nil, nil) }

// Place returns a challenge for a case, with corrupt relays around the honest ones.
func (s Shape) Place(o *challenger.Oracles, played string) challenger.Challenge {
	forward, back := map[int]scheme.Relay{}, map[int]scheme.Relay{}
	switch played {
	case world.ReplyStart:
		forward[s.N] = o.Honest()
	case world.ReplyRelay:
		back[s.JBack] = o.Honest()
	case world.Tail:
		forward[s.J], back[s.JBack] = o.Honest(), o.HonestBack()
	default:
		forward[s.J] = o.Honest()
	}
	if s.Back > 0 {
		back[s.Back] = o.Sender()
	}
	return s.challenge(o.Kit, forward, back)
}

func (s Shape) challenge(k *challenger.Kit, forward, back map[int]scheme.Relay) challenger.Challenge {
	c := challenger.Challenge{J: s.J, JBack: s.JBack, Path: newPath(k, s.N, forward), Back: newPath(k, s.Back, back)}
	s.Contents.fill(k, &c)
	return c
}

// newPath makes n corrupt relays, except at the fixed positions, counted from 1.
func newPath(k *challenger.Kit, n int, fixed map[int]scheme.Relay) []scheme.Relay {
	path := make([]scheme.Relay, n)
	for i := range path {
		var given bool
		if path[i], given = fixed[i+1]; !given {
			path[i] = k.NewRelay()
		}
	}
	return path
}

// RoleOf names the relay at index i of the two paths together.
func (s Shape) RoleOf(i int) string {
	switch {
	case i == s.N-1:
		return "the exit"
	case i < s.N:
		return fmt.Sprint("relay ", i+1)
	case i == s.N+s.Back-1:
		return "the sender"
	}
	return fmt.Sprint("reply relay ", i-s.N+1)
}
