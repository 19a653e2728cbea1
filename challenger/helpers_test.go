package challenger_test

import (
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

// try plays one trial, and returns how it failed.
func try(s scheme.Scheme, setup world.Setup, adversary func(*challenger.Oracles)) error {
	return schemetest.Run(s, "test", func(t *trial.T) bool {
		return challenger.Play(t, setup, func(o *challenger.Oracles, _ func() *challenger.Oracles) bool {
			adversary(o)
			return false
		})
	}).Err
}

// observe plays one trial, and returns what the adversary makes of it.
func observe[T any](t require.TestingT, s scheme.Scheme, setup world.Setup, adversary func(*challenger.Oracles) T) (seen T) {
	require.NoError(t, try(s, setup, func(o *challenger.Oracles) { seen = adversary(o) }))
	return seen
}

// positions is a challenge without its relays.
type positions struct {
	Game              string
	N, J, Back, JBack int
}

func drawPositions(t *rapid.T, replies bool) positions {
	games, longestBack := []string{world.TLU, world.STI}, 0
	if replies {
		games, longestBack = append(games, world.SLU), 5
	}
	p := positions{Game: rapid.SampledFrom(games).Draw(t, "game"), N: rapid.IntRange(1, 5).Draw(t, "n")}
	p.Back = rapid.IntRange(0, longestBack).Draw(t, "back")
	switch p.Game {
	case world.TLU:
		p.J = rapid.IntRange(1, p.N).Draw(t, "j")
	case world.SLU:
		p.Back = max(p.Back, 1)
		p.JBack = rapid.IntRange(0, p.Back-1).Draw(t, "j back")
	case world.STI:
		p.J = rapid.IntRange(0, p.N-1).Draw(t, "j")
		p.JBack = rapid.IntRange(min(1, p.Back), p.Back).Draw(t, "j back")
	}
	return p
}

func (p positions) choose(o *challenger.Oracles) challenger.Challenge {
	c := challenger.Challenge{Message: o.Random(o.Info().MessageSize), Receiver: o.Random(o.Info().ReceiverSize), J: p.J, JBack: p.JBack}
	for range p.N {
		c.Path = append(c.Path, o.NewRelay())
	}
	for range p.Back {
		c.Back = append(c.Back, o.NewRelay())
	}
	switch {
	case p.J > 0:
		c.Path[p.J-1] = o.Honest()
	case p.Game == world.SLU && p.JBack == 0:
		c.Path[p.N-1] = o.Honest()
	case p.Game == world.SLU:
		c.Back[p.JBack-1] = o.Honest()
	}
	if p.Game == world.STI && p.JBack > 0 {
		c.Back[p.JBack-1] = o.HonestBack()
	}
	if p.Back > 0 {
		c.Back[p.Back-1] = o.Sender()
	}
	return c
}

func tag(packet []byte) []byte {
	changed := append([]byte(nil), packet...)
	changed[len(changed)-1] ^= 1
	return changed
}
