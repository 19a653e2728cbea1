package kem

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/internal/sphinx/kemworld"
	"example.com/sphinxgames/internal/sphinx/rokem"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/trial"
)

func try(g group.Group, b int, adversary func(*Oracles) bool) trial.Record {
	return schemetest.Run(schemetest.Quick(""), "kem", func(t *trial.T) bool {
		return kemworld.Play(t, g, kemworld.Real(t, rokem.New(g), b), adversary)
	})
}

func key(o *Oracles) []byte { return o.Base(o.RandomExponent()) }

func TestAuxiliaryInformationIsRealInBothWorldsAndEveryGroup(t *testing.T) {
	for _, g := range []group.Group{group.Ristretto255(), group.P256(), group.X25519(), group.Toy(), group.BLS12381()} {
		for b := range 2 {
			record := try(g, b, func(o *Oracles) bool {
				before, after := o.RandomExponent(), o.RandomExponent()
				c := o.Challenge([][]byte{o.Base(before), o.Base(after)}, 1)
				open := func(alpha []byte, x Exponent) Secrets {
					shared := o.Exp(alpha, x)
					return Secrets{Keys: o.HashStar(shared), Blind: o.HashB(alpha, shared)}
				}
				first := c.First
				middle := o.Exp(first, c.Layers[0].Blind)
				_, answered := o.Decapsulate(c.Alpha)
				return !answered && bytes.Equal(middle, c.Alpha) &&
					open(first, before) == c.Layers[0] && open(o.Exp(middle, c.Layers[1].Blind), after) == c.Layers[2]
			})
			require.NoError(t, record.Err)
			assert.True(t, record.Output, "%T, b=%d", g, b)
		}
	}
}

func TestBadChallengesAreRefused(t *testing.T) {
	for want, choose := range map[string]func(o *Oracles) ([][]byte, int){
		"key 0 is not the encoding":                 func(*Oracles) ([][]byte, int) { return [][]byte{{1, 2}}, 0 },
		"key 1 is the identity":                     func(o *Oracles) ([][]byte, int) { return [][]byte{key(o), make([]byte, 32)}, 0 },
		"key 1 repeats key 0":                       func(o *Oracles) ([][]byte, int) { y := key(o); return [][]byte{y, y}, 0 },
		"key 0 repeats the challenger's public key": func(o *Oracles) ([][]byte, int) { return [][]byte{o.PublicKey()}, 0 },
		"position j=2 is not on a path of 2":        func(o *Oracles) ([][]byte, int) { return [][]byte{key(o)}, 2 },
		"the path has 6 relays":                     func(*Oracles) ([][]byte, int) { return make([][]byte, 5), 0 },
	} {
		assert.ErrorContains(t, try(group.Ristretto255(), 0, func(o *Oracles) bool { o.Challenge(choose(o)); return false }).Err, want)
	}
	assert.ErrorContains(t, try(group.X25519(), 0, func(o *Oracles) bool {
		disguised := o.PublicKey()
		disguised[31] ^= 0x80
		o.Challenge([][]byte{disguised}, 0)
		return false
	}).Err, "repeats the challenger's public key")
}
