package challenger_test

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/toymix"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

// Without blinding, alpha crosses the honest relay just where the onion is the real one.
func TestWorldZeroHasTheRealOnion(t *testing.T) {
	const alpha = 4
	for _, p := range []positions{{Game: world.TLU, N: 2, J: 1}, {Game: world.SLU, N: 1, Back: 2, JBack: 1}} {
		for b := range 2 {
			crosses := observe(t, schemetest.Quick("blinding=off"), world.Setup{Game: p.Game, B: b}, func(o *challenger.Oracles) bool {
				c := p.choose(o)
				packet := o.Challenge(c)
				if p.Game == world.SLU {
					packet = o.FormReply(c.Path[0], packet, make([]byte, o.Info().ReplySize)).Packet
				}
				return bytes.Equal(packet[:alpha], o.Proc(o.Honest(), packet).Packet[:alpha])
			})
			assert.Equal(t, b == 0, crosses, p.Game)
		}
	}
}

func TestUnderTagsAnOnionIsKnownInAnyEncodingAndListedOnceAccepted(t *testing.T) {
	flipped := func(packet []byte, offset int) []byte {
		changed := bytes.Clone(packet)
		changed[offset] ^= 0x80
		return changed
	}
	const inAlpha, inBeta = 31, 40
	for b := range 2 {
		setup := world.Setup{Game: world.TLU, Rules: world.ReplayTag, B: b}
		kinds := observe(t, schemetest.Sphinx("group=x25519"), setup, func(o *challenger.Oracles) []scheme.Kind {
			c := positions{Game: world.TLU, N: 2, J: 1}.choose(o)
			packet := o.Challenge(c)
			forged := o.Proc(o.Honest(), flipped(packet, inBeta))
			mauled := o.Proc(o.Honest(), flipped(packet, inAlpha))
			original := o.Proc(o.Honest(), packet)
			assert.Equal(t, c.Path[1].Name, mauled.Next)
			return []scheme.Kind{forged.Kind, mauled.Kind, original.Kind}
		})
		assert.Equal(t, []scheme.Kind{scheme.Drop, scheme.Forward, scheme.Drop}, kinds, "b=%d", b)
	}
}

func TestAChallengeHasDataForEachHopOrForNone(t *testing.T) {
	with := func(hops int) error {
		return try(toymix.Mix{Varied: true}, world.Setup{Game: world.TLU}, func(o *challenger.Oracles) {
			c := positions{Game: world.TLU, N: 2, J: 1}.choose(o)
			c.PathData = make([][]byte, hops)
			o.Challenge(c)
		})
	}
	assert.NoError(t, with(2))
	assert.ErrorContains(t, with(3), "a path of 2 relays has data for 3")
}
