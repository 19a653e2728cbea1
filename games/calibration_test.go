package games_test

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/internal/testkit/slow"
	"example.com/sphinxgames/internal/testkit/toymix"
	"example.com/sphinxgames/reports"
)

// These tests plant a leak of a known size, and hold each printed bound to the
// truth of what it says it covers.

const calibrationEpsilon = 0.04

// A leak is a flaw that an adversary can see, with the hop at which to plant it.
type leak struct {
	game, adversary string
	mix             toymix.Mix
	// wins is the least and the most chance that a trial on a leaking onion is won.
	// If it is left out, it is measured with every onion leaking.
	wins [2]float64
	// atFirstHop plants it there alone.
	atFirstHop bool
}

// The leaking onions have two relays, and are told by their reply path:
// TLU's replacement has none, so they leak in one world only.
var leaks = []leak{
	{game: "tlu", adversary: "learned", mix: toymix.Mix{Flaw: toymix.LengthShows}, wins: [2]float64{1, 1}, atFirstHop: true},
	{game: "tlu", adversary: "tagging", mix: toymix.Mix{Flaw: toymix.Stream}, wins: [2]float64{0.9, 1}},
	{game: "tlu", adversary: "sweep", mix: toymix.Mix{Flaw: toymix.HalfMAC}, wins: [2]float64{0.04, 1}},
	{game: "tlu", adversary: "key-maul", mix: toymix.Mix{Flaw: toymix.LooseKey, Group: group.X25519()}, wins: [2]float64{0.5, 1}},
	{game: "correctness", adversary: "honest", mix: toymix.Mix{Flaw: toymix.LostOnion}},
	{game: "robustness", adversary: "malformed", mix: toymix.Mix{Flaw: toymix.AnyLength}},
	{game: "robustness", adversary: "tamper", mix: toymix.Mix{Flaw: toymix.Stream}},
	{game: "robustness", adversary: "replay-tag", mix: toymix.Mix{Flaw: toymix.TagOnPayload}},
	{game: "robustness", adversary: "secrets", mix: toymix.Mix{Flaw: toymix.KeyInBlock}},
	{game: "robustness", adversary: "seal", mix: toymix.Mix{Flaw: toymix.CrashOnCheck}},
}

// A spread is the shapes that leak. Share is of those in TLU: eight with a reply, and four without.
type spread struct {
	name  string
	share float64
	fits  func(toymix.Layer) bool
}

var spreads = []spread{
	{"one shape", 1.0 / 12, func(l toymix.Layer) bool { return l.Back == 2 && bytes.Count(l.Message, []byte{0}) == len(l.Message) }},
	{"some", 4.0 / 12, func(l toymix.Layer) bool { return l.Back == 2 }},
	{"all", 8.0 / 12, func(l toymix.Layer) bool { return l.Back > 0 }},
}

func (l leak) play(t *testing.T, size float64, in spread, o games.Options) reports.Result {
	l.mix.MaxPath = 2
	l.mix.At = sometimes(size, func(at toymix.Layer) bool { return at.N == 2 && in.fits(at) && (!l.atFirstHop || at.Hop == 0) })
	o.Game, o.Adversary, o.Epsilon = l.game, l.adversary, calibrationEpsilon
	return check(t, l.mix, o).Results[0]
}

// misses counts the runs in which a printed figure excludes the truth.
func (l leak) misses(t *testing.T, in spread, sizes []float64, seeds, trials int) (misses, runs int) {
	least, most := in.share*l.wins[0], in.share*l.wins[1]
	if l.wins[1] == 0 { // one world, where a rate grows in proportion to the leak
		always := l.play(t, 1, in, games.Options{Trials: 1500, Alpha: 0.1})
		least, most = always.Low, always.High
		require.Positive(t, least, "the adversary cannot see this leak")
	}
	for _, size := range sizes {
		for seed := range seeds {
			r := l.play(t, size, in, games.Options{Seed: fmt.Sprint("calibration ", seed), Trials: trials})
			require.Positive(t, r.Trials[0], r.Reason)
			low, high := size*least, size*most
			if r.Shapes.Drawn == 0 { // one shape was measured, and it must be one that leaks
				low, high = size*l.wins[0], size
			}
			if runs++; r.High < low || r.Low > high || r.Shapes.Drawn > 0 && r.Shapes.Hidden < size*l.wins[0] {
				misses++
				t.Logf("a leak of %g, seed %d: [%g, %g] with %+v, where the truth is in [%g, %g]", size, seed, r.Low, r.High,
					r.Shapes, low, high)
			}
		}
	}
	return misses, runs
}

func calibrate(t *testing.T, leaks []leak, spreads []spread, seeds, trials int) {
	sizes := []float64{2 * calibrationEpsilon, 5 * calibrationEpsilon, 20 * calibrationEpsilon}
	var misses, runs int
	for _, l := range leaks {
		for _, in := range spreads {
			t.Run(l.adversary+"/"+in.name, func(t *testing.T) {
				m, n := l.misses(t, in, sizes, seeds, trials)
				misses, runs = misses+m, runs+n
			})
		}
	}
	// A run has two upper bounds, each too low once in a thousand times.
	allowed := distuv.Binomial{N: float64(runs), P: 0.002}
	assert.Greater(t, 1-allowed.CDF(float64(misses)-1), 0.01, "%d of %d runs exclude the truth", misses, runs)
	t.Logf("%d of %d runs exclude the truth", misses, runs)
}

func TestBoundsHoldForLeaksOfAKnownSize(t *testing.T) {
	calibrate(t, []leak{leaks[0], leaks[1], leaks[4]}, spreads[:2], 1, 300)
}

func TestBoundsHoldOverManySeeds(t *testing.T) {
	slow.Only(t)
	calibrate(t, leaks, spreads, 3, 300)
	calibrate(t, leaks[:2], spreads, 1, 0) // under the stopping rule
}
