package script

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"example.com/sphinxgames/internal/network"
	"example.com/sphinxgames/internal/proof/uc"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// play returns what is observed in each world, and the cases that the simulator entered.
func play(t require.TestingT, s scheme.Scheme, rules uc.Rules, script Script) (seen [2][]string, cases []string) {
	for w := range seen {
		record := schemetest.Run(s, fmt.Sprint("world", w), func(t *trial.T) bool {
			return uc.Play(t, rules, w, func(session *uc.Session) bool {
				seen[w] = Run(session, script, seed.FromText("contents"))
				return false
			})
		})
		require.NoError(t, record.Err)
		for text := range record.Transcript.All() {
			if name, ok := strings.CutPrefix(text, "simulator: case "); ok {
				cases = append(cases, name)
			}
		}
	}
	return seen, cases
}

var scripts = rapid.Custom(func(t *rapid.T) (s Script) {
	for i := range s.Corrupt {
		s.Corrupt[i] = rapid.Bool().Draw(t, "corrupt")
	}
	relay := rapid.IntRange(0, Relays-1)
	twists := append(make([]Twist, 24), Tag, Tag, Drop, Again, Again, Maul, Truncate, Forge, Misdirect, SwapID, Shortcut)
	s.Steps = rapid.SliceOfN(rapid.Custom(func(t *rapid.T) Step {
		if rapid.IntRange(0, 7).Draw(t, "send") == 0 {
			return Step{Letter: &Letter{
				relay.Draw(t, "sender"), rapid.SliceOfNDistinct(relay, 1, 5, rapid.ID).Draw(t, "path"),
				rapid.SliceOfNDistinct(relay, 0, 4, rapid.ID).Draw(t, "back"), rapid.Bool().Draw(t, "repliable"),
				rapid.Bool().Draw(t, "stray"),
			}}
		}
		return Step{Pick: rapid.IntRange(0, 2).Draw(t, "pick"), Twist: rapid.SampledFrom(twists).Draw(t, "twist")}
	}), 1, 80).Draw(t, "steps")
	return s
})

func sound() map[string]scheme.Scheme {
	s := schemetest.Quick("")
	return map[string]scheme.Scheme{
		"sphinx": s, "first layers only": schemetest.FirstLayersOnly(s),
		"checked payload": schemetest.CheckedPayload(s), "two hops": schemetest.Quick("hops=2"),
	}
}

func TestTheWorldsAgreeOnAnyScript(t *testing.T) {
	for name, s := range sound() {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			seen, _ := play(t, s, uc.Rules{}, scripts.Draw(t, "script"))
			require.Equal(t, seen[0], seen[1])
		}))
	}
}

func TestRandomScriptsReachEverySimulatorCase(t *testing.T) {
	r, reached := seed.FromText("cases").Stream(), map[string]bool{}
	for range 500 {
		seen, cases := play(t, schemetest.Quick(""), uc.Rules{}, Draw(r.IntN, 36))
		require.Equal(t, seen[0], seen[1])
		for _, name := range cases {
			reached[name] = true
		}
	}
	assert.ElementsMatch(t, []string{
		"I", "II", "IIIa", "IIIb1", "IIIb2", "IIIc", "IV", "V", "VIa1", "VIa2", "VIa3", "VIa4", "VIb",
		"VIIa", "VIIb", "VIII1", "VIII2", "VIII2, tagged", "VIII3", "VIII4", "IX", "X", "XI",
	}, slices.Collect(maps.Keys(reached)))
}

// steps sends one letter from the honest relay 0, and applies each twist to the
// newest thing waiting. Relay 4 is corrupt.
func steps(path, back []int, twists ...Twist) Script {
	s := Script{Corrupt: [Relays]bool{4: true}, Steps: []Step{{Letter: &Letter{Path: path, Back: back, Repliable: back != nil}}}}
	for _, twist := range twists {
		s.Steps = append(s.Steps, Step{Twist: twist})
	}
	return s
}

func TestEachRepairIsNeeded(t *testing.T) {
	const ok = Honestly
	// Deliver to the exit, send the message, deliver it, answer, deliver the answer, and send the reply.
	answered := steps([]int{1}, []int{}, ok, ok, ok, ok, ok, ok)
	twice := Script{answered.Corrupt, append(slices.Clone(answered.Steps), Step{Twist: Again, Pick: 1}, Step{})}
	for name, c := range map[string]struct {
		slips  network.Slips
		script Script
	}{
		"VIIb drops a tagged replacement":       {network.Slips{DropBeforeTag: true}, steps([]int{1, 2}, nil, Tag)},
		"a reply ID is used twice":              {network.Slips{ReuseReplyID: true}, twice},
		"F_RSOR announces a tagged onion":       {network.Slips{AnnounceFailure: true}, steps([]int{1}, nil, Tag)},
		"the protocol does not buffer a reply":  {network.Slips{ReplyAtOnce: true}, answered},
		"F_RSOR names the hop on the path":      {network.Slips{NamePathHop: true}, steps([]int{1}, nil, Forge)},
		"a corrupt exit's tagged reply is lost": {network.Slips{LoseTaggedReply: true}, steps([]int{4}, []int{1}, ok, ok, Tag)},
	} {
		printed, _ := play(t, schemetest.Quick(""), uc.Rules{Slips: c.slips}, c.script)
		assert.NotEqual(t, printed[0], printed[1], name)
		repaired, _ := play(t, schemetest.Quick(""), uc.Rules{}, c.script)
		assert.Equal(t, repaired[0], repaired[1], name)
	}
}
