package games_test

import (
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
	"example.com/sphinxgames/scheme/lightning"
)

// A node is a small Sphinx whose running relays ask a test's own filter.
type node struct {
	scheme.Scheme
	scheme.Replier
	extras scheme.Extras
	// open returns what decides on each packet.
	open func() func(scheme.Outcome) bool
}

func filtering(extras scheme.Extras, open func() func(scheme.Outcome) bool) node {
	s := tiny("")
	return node{s, s.(scheme.Replier), extras, open}
}

func (n node) Extras() scheme.Extras { return n.extras }

func (n node) OpenFilter(relay scheme.Relay, pending [][]byte) (scheme.Filter, error) {
	passes := n.open()
	return receiver(func(packets [][]byte) (passed []bool, _ error) {
		for _, packet := range packets {
			out, _ := n.Process(relay, packet, pending) // the reference Sphinx returns no errors
			passed = append(passed, passes(out) && out.Kind != scheme.Drop)
		}
		return passed, nil
	}), nil
}

type receiver func([][]byte) ([]bool, error)

func (r receiver) Receive(packets [][]byte) ([]bool, error) { return r(packets) }

// remembering is a sound filter, except that meddle may overrule it. It is told of all tags so far.
func remembering(meddle func(out scheme.Outcome, seen map[string]bool, passes bool) bool) func() func(scheme.Outcome) bool {
	return func() func(scheme.Outcome) bool {
		seen := map[string]bool{}
		return func(out scheme.Outcome) bool {
			passes := !seen[string(out.ReplayTag)]
			if out.Kind != scheme.Drop {
				seen[string(out.ReplayTag)] = true
			}
			return meddle(out, seen, passes)
		}
	}
}

func playFilter(t *testing.T, s scheme.Scheme) *reports.Report {
	return check(t, s, games.Options{Game: "filter", Epsilon: 0.25})
}

func onlyCause(t *testing.T, report *reports.Report) reports.Cause {
	t.Helper()
	require.Len(t, report.Causes, 1, text(t, report))
	require.NotContains(t, verdicts(report), reports.Error, text(t, report))
	return report.Causes[0]
}

func TestAFlawedFilterIsShrunkToItsFewestSteps(t *testing.T) {
	for variant, steps := range map[string]string{
		"bytes":      `\(steps: open; receive the onion; receive the onion changed by bit \d of byte \d+ \(delta\)\)`,
		"batched":    `\(steps: open; receive in one burst the onion 2 times\)`,
		"early":      `\(steps: open; receive the onion changed by [^;]*; receive the onion\)`,
		"volatile":   `\(steps: open; receive the onion; restart; receive the onion\)`,
		"small":      `\(steps: open; receive in one burst the onion, 256 other onions; receive 244 other onions; receive the onion\)`,
		"short-tags": `\(steps: open; receive another onion; receive the onion\)`,
	} {
		t.Run(variant, func(t *testing.T) {
			cause := onlyCause(t, playFilter(t, tiny("capacity=1000,filter="+variant)))
			assert.Equal(t, "replay", cause.Assumption)
			assert.Regexp(t, steps, cause.Text)
			assert.NotEmpty(t, cause.Example.Packet)
		})
	}
}

func TestASoundFilterIsBoundedAtAnyCapacity(t *testing.T) {
	for _, capacity := range []string{"1", "2", "64", "0"} {
		report := playFilter(t, schemetest.Sphinx("group=toy,hops=3,message=16,capacity="+capacity))
		assert.Equal(t, []reports.Verdict{reports.Bounded}, verdicts(report), text(t, report))
		unreached := slices.ContainsFunc(report.Untried, func(u reports.Untried) bool {
			return u.Kind == "replay: a filter that fails only after more than 4200 onions (-adv sessions:fill=N goes further)"
		})
		assert.Equal(t, capacity == "0", unreached)
	}
}

func TestAFilterIsTriedInEveryRole(t *testing.T) {
	for kind, roles := range map[scheme.Kind][]string{
		scheme.Forward: {"relay", "reply relay"}, scheme.Exit: {"exit"}, scheme.Reply: {"sender"},
	} {
		skips := remembering(func(out scheme.Outcome, _ map[string]bool, passes bool) bool { return passes || out.Kind == kind })
		assert.ElementsMatch(t, roles, onlyCause(t, playFilter(t, filtering(scheme.Extras{FilterCapacity: 50}, skips))).Roles)
	}
}

func TestASpoiledCopyMayNotEraseATag(t *testing.T) {
	rollsBack := remembering(func(out scheme.Outcome, seen map[string]bool, passes bool) bool {
		if out.Kind == scheme.Drop {
			delete(seen, string(out.ReplayTag))
		}
		return passes
	})
	cause := onlyCause(t, playFilter(t, filtering(scheme.Extras{FilterCapacity: 50}, rollsBack)))
	assert.Contains(t, cause.Text, "with the help of a spoiled copy")
}

func TestDroppedPacketsMayNotUseUpTheFilter(t *testing.T) {
	for steps, ages := range map[string]func(scheme.Outcome, bool) bool{
		"the onion 231 times":                 func(out scheme.Outcome, passes bool) bool { return out.Kind != scheme.Drop && !passes },
		"1000 spoiled copies of other onions": func(out scheme.Outcome, _ bool) bool { return out.Kind == scheme.Drop },
	} {
		rotating := func() func(scheme.Outcome) bool {
			age := 0
			return remembering(func(out scheme.Outcome, seen map[string]bool, passes bool) bool {
				if ages(out, passes) && len(seen) < 200 {
					if age++; age == 1000 {
						clear(seen)
					}
				}
				return passes
			})()
		}
		cause := onlyCause(t, playFilter(t, filtering(scheme.Extras{FilterCapacity: 300}, rotating)))
		assert.Contains(t, cause.Text, steps)
		assert.Contains(t, cause.Fix, "take up room")
	}
}

func TestAFullFilterMayDoAnythingButCrash(t *testing.T) {
	past := func(do func() bool) scheme.Scheme {
		return filtering(scheme.Extras{FilterCapacity: 300}, remembering(func(_ scheme.Outcome, seen map[string]bool, passes bool) bool {
			if len(seen) > 300 {
				return do()
			}
			return passes
		}))
	}
	assert.Zero(t, playFilter(t, past(func() bool { return true })).ExitCode())
	assert.Equal(t, "crash", onlyCause(t, playFilter(t, past(func() bool { panic("the table is full") }))).Kind)
}

func TestAFilterIsFilledToItsLastPlace(t *testing.T) {
	clearsEarly := remembering(func(_ scheme.Outcome, seen map[string]bool, passes bool) bool {
		if len(seen) == 5000 {
			clear(seen)
		}
		return passes
	})
	assert.Zero(t, playFilter(t, filtering(scheme.Extras{}, clearsEarly)).ExitCode(), "no capacity is stated")
	further := check(t, filtering(scheme.Extras{}, clearsEarly), games.Options{Adversary: "sessions:fill=5000", Trials: 1})
	assert.Contains(t, onlyCause(t, further).Text, "once others have come in")
}

func TestDroppedFreshOnionsAreHeldAgainstTheStatedRate(t *testing.T) {
	oneIn16 := remembering(func(out scheme.Outcome, seen map[string]bool, passes bool) bool {
		return passes && (len(seen) < 2 || len(out.ReplayTag) == 0 || out.ReplayTag[0] >= 16)
	})
	for rate, want := range map[float64]string{0: "drops an onion that it has never seen", 0.01: "allows a share of 0.01", 0.07: ""} {
		report := playFilter(t, filtering(scheme.Extras{FilterCapacity: 1000, FilterDropRate: rate}, oneIn16))
		if want == "" {
			assert.Zero(t, report.ExitCode(), text(t, report))
			assert.Regexp(t, `1000 onions \(\d\d dropped`, report.Results[3].Reach)
		} else {
			assert.Contains(t, onlyCause(t, report).Text, want)
		}
	}
}

func TestAFilterThatOutlivesOpenIsTheAdaptersMistake(t *testing.T) {
	var mu sync.Mutex
	one := remembering(func(_ scheme.Outcome, _ map[string]bool, passes bool) bool { return passes })()
	shared := func(out scheme.Outcome) bool {
		mu.Lock()
		defer mu.Unlock()
		return one(out)
	}
	report := playFilter(t, filtering(scheme.Extras{}, func() func(scheme.Outcome) bool { return shared }))
	assert.Contains(t, report.Refused, "still knows a packet from before it was opened")
	assert.Empty(t, report.Causes)
}

func TestWithoutAFilterTheGameIsListedAsNotTried(t *testing.T) {
	s := schemetest.FirstLayersOnly(schemetest.Quick(""))
	report := playFilter(t, s)
	assert.Equal(t, []reports.Verdict{reports.NotApplicable}, verdicts(report))
	assert.Contains(t, report.Untried, reports.Untried{Kind: "faults in a relay's own replay filter", Needs: "filter", Addition: "filter"})
	for played, want := range map[*scheme.Scheme]bool{&s: false, new(schemetest.Quick("")): true} {
		plan, err := games.Plan(*played, games.Options{})
		require.NoError(t, err)
		assert.Equal(t, want, slices.ContainsFunc(plan, func(k reports.Key) bool { return k.Game == "filter" }))
	}
}

func TestLightningsConcurrentBatchPassesOneOfEachOnion(t *testing.T) {
	s, err := lightning.New("")
	require.NoError(t, err)
	relay, err := s.KeyGen(seed.FromText("relay").Reader())
	require.NoError(t, err)
	var burst [][]byte
	for _, coins := range []string{"a", "b", "c"} {
		onion := scheme.Onion{Receiver: make([]byte, s.Describe().ReceiverSize), Path: []scheme.Hop{relay.Hop()}}
		packet, _, err := s.Form(seed.FromText(coins).Reader(), onion)
		require.NoError(t, err)
		burst = append(burst, packet)
	}
	filter, err := s.(scheme.Filterer).OpenFilter(relay, nil)
	require.NoError(t, err)
	count := func(packets [][]byte) int {
		passed, err := filter.Receive(packets)
		require.NoError(t, err)
		return len(slices.DeleteFunc(passed, func(did bool) bool { return !did }))
	}
	assert.Equal(t, []int{1, 2, 0}, []int{count(burst[:1]), count(slices.Repeat(burst, 40)), count(burst[2:])})
}

func TestConcurrentSessionsShareNothing(t *testing.T) {
	report := check(t, tiny("capacity=300"), games.Options{Game: "filter", Workers: 8, Epsilon: 0.25})
	assert.Equal(t, []reports.Verdict{reports.Bounded}, verdicts(report), text(t, report))
}
