// Package shape is the one source of the onions that adversaries play.
package shape

import (
	"fmt"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

// A Shape is an onion's path lengths, where its honest relays are, and what it
// carries. Positions are those of [challenger.Challenge].
type Shape struct {
	N        int      `json:"n"`
	J        int      `json:"j"`
	Back     int      `json:"n_back"`
	JBack    int      `json:"j_back"`
	Contents Contents `json:"contents"`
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

// Over is Own with the first of some relays, in their order.
func (s Shape) Over(k *challenger.Kit, relays []scheme.Relay) challenger.Challenge {
	c := challenger.Challenge{Path: relays[:s.N:s.N], Back: relays[s.N : s.N+s.Back]}
	s.Contents.fill(k, &c)
	return c
}

// Challenge returns a challenge for a case, with corrupt relays around the honest ones.
func (s Shape) Challenge(o *challenger.Oracles, played string) challenger.Challenge {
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

// At returns the place of a hop.
func (s Shape) At(hop int) trial.Place { return trial.Place{N: s.N, Back: s.Back, Hop: hop} }

// Of returns the shape with these lengths.
func Of(n, back int) Shape { return Shape{N: n, Back: back} }

// A Site is one hop of one shape.
type Site struct {
	Shape
	Hop int
}

// Place returns the site without its contents and honest positions.
func (s Site) Place() trial.Place { return s.At(s.Hop) }

// Smallest returns the smallest site of each role. The exit is there twice if
// it can reply: without a reply block, and with one.
func Smallest(sizes *trial.Sizes) []Site {
	n, back := sizes.Near(1)
	longer, longerBack := sizes.EveryRole()
	sites := []Site{{Of(n, 0), n - 1}}
	if longer > 1 {
		sites = append(sites, Site{Of(longer, 0), 0})
	}
	if back > 0 {
		sites = append(sites, Site{Of(n, back), n - 1}, Site{Of(n, back), n + back - 1})
	}
	if longerBack > 1 {
		sites = append(sites, Site{Of(n, longerBack), n})
	}
	return sites
}
