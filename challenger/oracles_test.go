package challenger_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

// The rules of step 2 hold in every game and world, before and after the challenge.
func TestOracleRules(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawPositions(t, true)
		rules := rapid.SampledFrom([]string{world.Repaired, world.Printed, world.NoReplayList}).Draw(t, "rules")
		setup := world.Setup{Game: p.Game, Rules: rules, B: rapid.IntRange(0, 1).Draw(t, "b")}
		early, atSender := rapid.Bool().Draw(t, "before the challenge"), rapid.Bool().Draw(t, "at the sender")

		got := observe(t, schemetest.Quick(""), setup, func(o *challenger.Oracles) (outs []scheme.Outcome) {
			if early {
				defer o.Challenge(p.choose(o))
			} else {
				o.Challenge(p.choose(o))
			}
			relay, other := o.Honest(), o.Sender()
			if atSender {
				relay, other = other, relay
			}
			back := []scheme.Relay{o.NewRelay()}
			own := challenger.Challenge{Message: o.Random(320), Receiver: o.Random(16), Path: []scheme.Relay{relay}, Back: back}
			packet, _ := o.Form(own)
			second, _ := o.Form(own)
			return []scheme.Outcome{
				o.Reply(relay, packet, own.Message), // not yet on the O-list
				o.Proc(other, packet),               // each relay has its own lists
				o.Proc(relay, packet),
				o.Reply(relay, tag(packet), own.Message), // the O-list holds whole packets
				o.Reply(relay, packet, own.Message),
				o.Reply(relay, packet, own.Message),
				o.Proc(relay, packet),
				o.Proc(relay, tag(second)), // dropped, yet its header is listed
				o.Proc(relay, second),
				o.Proc(relay, nil),
			}
		})

		secondReply, replayed := scheme.Drop, scheme.Drop
		switch rules {
		case world.Printed:
			secondReply = scheme.Forward
		case world.NoReplayList:
			replayed = scheme.Exit
		}
		want := []scheme.Kind{
			scheme.Drop, scheme.Drop, scheme.Exit, scheme.Drop, scheme.Forward,
			secondReply, replayed, scheme.Drop, replayed, scheme.Drop,
		}
		for i, out := range got {
			require.Equal(t, want[i], out.Kind, "call %d", i)
			require.Equal(t, []any{"", []byte(nil), []byte(nil)}, []any{out.Reason, out.View, out.ReplayTag}, "call %d leaks", i)
		}
	})
}

// An honest walk ends in silence where SLU and STI say so, and in the reply in TLU.
func TestWhereAnHonestWalkEnds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawPositions(t, true)
		setup := world.Setup{Game: p.Game, B: rapid.IntRange(0, 1).Draw(t, "b")}
		got := observe(t, schemetest.Quick(""), setup, func(o *challenger.Oracles) (kinds []scheme.Kind) {
			c := p.choose(o)
			packet, start, end := o.Challenge(c), 0, p.N+p.Back
			if p.Game == world.STI {
				start, end = p.J, p.N+p.JBack
			}
			for i, relay := range append(c.Path, c.Back...)[start:end] {
				process, reply := o.Proc, o.Reply
				if relay.Secret != nil {
					process, reply = func(r scheme.Relay, p []byte) scheme.Outcome { return o.Process(r, p) }, o.FormReply
				}
				out := process(relay, packet)
				kinds = append(kinds, out.Kind)
				if start+i+1 == p.N {
					out = reply(relay, packet, c.Message)
				}
				packet = out.Packet
			}
			return kinds
		})
		for i, kind := range got {
			want, fromEnd := scheme.Forward, len(got)-1-i
			switch back := map[bool]int{true: p.JBack, false: p.Back}[p.Game == world.STI]; {
			case fromEnd == back:
				want = scheme.Exit
			case fromEnd == 0 && p.Game == world.TLU:
				want = scheme.Reply
			case fromEnd == 0:
				want = scheme.Drop
			}
			require.Equal(t, want, kind, "step %d", i)
		}
	})
}

func TestRepairOneDropsWhatARelayWould(t *testing.T) {
	short := func(p []byte) []byte { return p[:len(p)-1] }
	for name, c := range map[string]struct {
		scheme scheme.Scheme
		change func([]byte) []byte
		want   scheme.Kind
	}{
		"a tag":                 {schemetest.Quick(""), tag, scheme.Forward},
		"a wrong length":        {schemetest.Quick(""), short, scheme.Drop},
		"a tag under the check": {schemetest.CheckedPayload(schemetest.Quick("")), tag, scheme.Drop},
	} {
		for b := range 2 {
			assert.Equal(t, c.want, observe(t, c.scheme, world.Setup{Game: world.TLU, B: b}, func(o *challenger.Oracles) scheme.Kind {
				return o.Proc(o.Honest(), c.change(o.Challenge(positions{N: 2, J: 1}.choose(o)))).Kind
			}), "%s, b=%d", name, b)
		}
	}
}

func TestBadChallengesAreRefusedInBothWorlds(t *testing.T) {
	type spoiler = func(*challenger.Oracles, *challenger.Challenge)
	tlu, slu, sti := positions{world.TLU, 3, 2, 2, 0}, positions{world.SLU, 2, 0, 3, 1}, positions{world.STI, 3, 1, 3, 1}
	for want, bad := range map[string]struct {
		positions
		spoil spoiler
	}{
		"the message has 0":          {tlu, func(_ *challenger.Oracles, c *challenger.Challenge) { c.Message = nil }},
		"the receiver has 0":         {tlu, func(_ *challenger.Oracles, c *challenger.Challenge) { c.Receiver = nil }},
		"the path has 0 relays":      {tlu, func(_ *challenger.Oracles, c *challenger.Challenge) { c.Path = nil }},
		"the path has 6 relays":      {positions{world.TLU, 6, 1, 0, 0}, func(*challenger.Oracles, *challenger.Challenge) {}},
		"a cycle":                    {tlu, func(_ *challenger.Oracles, c *challenger.Challenge) { c.Path[2] = c.Path[0] }},
		"two public keys":            {tlu, func(_ *challenger.Oracles, c *challenger.Challenge) { c.Back[0].Name = c.Path[0].Name }},
		"share a public key":         {tlu, func(o *challenger.Oracles, c *challenger.Challenge) { c.Path[0].Public = o.Sender().Public }},
		"has no name":                {tlu, func(_ *challenger.Oracles, c *challenger.Challenge) { c.Path[0].Name = nil }},
		"reserved exit marker":       {tlu, func(_ *challenger.Oracles, c *challenger.Challenge) { clear(c.Path[2].Name) }},
		"not the encoding":           {sti, func(_ *challenger.Oracles, c *challenger.Challenge) { c.Back[1].Public = []byte{9} }},
		"does not end at the sender": {tlu, func(_ *challenger.Oracles, c *challenger.Challenge) { c.Back = c.Back[:1] }},
		"not at position j=9":        {tlu, func(_ *challenger.Oracles, c *challenger.Challenge) { c.J = 9 }},
		"j←=3 is not before the end": {slu, func(_ *challenger.Oracles, c *challenger.Challenge) { c.JBack = 3 }},
		"is not the exit":            {slu, func(_ *challenger.Oracles, c *challenger.Challenge) { c.JBack = 0 }},
		"j=3 is not before the exit": {sti, func(_ *challenger.Oracles, c *challenger.Challenge) { c.J = 3 }},
		"not at position j←=2":       {sti, func(_ *challenger.Oracles, c *challenger.Challenge) { c.JBack = 2 }},
		"there is only one":          {tlu, func(o *challenger.Oracles, c *challenger.Challenge) { o.Challenge(*c) }},
		"which is not honest":        {tlu, func(o *challenger.Oracles, c *challenger.Challenge) { o.Proc(c.Path[0], nil) }},
		"has no secret key":          {tlu, func(o *challenger.Oracles, _ *challenger.Challenge) { o.Process(o.Honest(), nil) }},
	} {
		for b := range 2 {
			assert.ErrorContains(t, try(schemetest.Quick(""), world.Setup{Game: bad.Game, B: b}, func(o *challenger.Oracles) {
				c := bad.choose(o)
				bad.spoil(o, &c)
				o.Challenge(c)
			}), want, "b=%d", b)
		}
	}
}

func TestOnlyTheLongWayRoundNeedsSecretKeys(t *testing.T) {
	adversary := func(o *challenger.Oracles) {
		c := positions{Game: world.STI, N: 3, J: 2}.choose(o)
		c.Path[0].Secret = nil
		o.Challenge(c)
	}
	assert.NoError(t, try(schemetest.Quick(""), world.Setup{Game: world.STI}, adversary))
	firstLayersOnly := schemetest.FirstLayersOnly(schemetest.Quick(""))
	assert.ErrorContains(t, try(firstLayersOnly, world.Setup{Game: world.STI}, adversary), "needs its secret key")
}

func TestAnAdversaryCannotHideAFailureOrSkipTheChallenge(t *testing.T) {
	s, setup := schemetest.Quick(""), world.Setup{Game: world.TLU}
	assert.ErrorContains(t, try(s, setup, func(o *challenger.Oracles) {
		defer func() { _ = recover() }()
		o.Challenge(challenger.Challenge{})
	}), "refused")
	assert.ErrorContains(t, try(s, setup, func(*challenger.Oracles) {}), "never asked for the challenge")
}

func TestAnAdversarySeesNoNameAndNoSecret(t *testing.T) {
	assert.Equal(t, []any{"", 0}, observe(t, schemetest.Quick(""), world.Setup{Game: world.STI}, func(o *challenger.Oracles) []any {
		c := positions{world.STI, 2, 1, 2, 1}.choose(o)
		o.Challenge(c)
		return []any{o.Info().Name, len(c.Path[0].Secret) + len(c.Back[0].Secret) + len(c.Back[1].Secret)}
	}))
}
