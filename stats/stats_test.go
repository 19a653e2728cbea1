package stats

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
)

func (c *Count) draw(r *rand.Rand, p float64, n int) {
	for range n {
		c.Trials++
		if r.Float64() < p {
			c.Ones++
		}
	}
}

func TestExactMatchesKnownClopperPearsonIntervals(t *testing.T) {
	low, high := Exact.Bounds(Count{20, 5}, 0.05)
	assert.InDelta(t, 0.08657, low, 1e-5)
	assert.InDelta(t, 0.49105, high, 1e-5)

	low, high = Exact.Bounds(Count{1000, 0}, 0.05)
	assert.Zero(t, low)
	assert.InDelta(t, 1-math.Pow(0.025, 0.001), high, 1e-9)
}

// remembered spares a simulation the bisection for counts that it has met before.
func remembered[K comparable, V any](f func(K) V) func(K) V {
	known := map[K]V{}
	return func(k K) V {
		if _, ok := known[k]; !ok {
			known[k] = f(k)
		}
		return known[k]
	}
}

// missRate is the share of runs in which the interval misses p at any of the looks.
func missRate(m Method, p, risk float64, looks int) float64 {
	const runs, trials = 1000, 400
	r, misses := rand.New(rand.NewPCG(1, 2)), 0
	missed := remembered(func(c Count) bool {
		low, high := m.Bounds(c, risk)
		return p < low || p > high
	})
	for range runs {
		var c Count
		for range looks {
			c.draw(r, p, trials/looks)
			if missed(c) {
				misses++
				break
			}
		}
	}
	return float64(misses) / runs
}

func TestIntervalsCover(t *testing.T) {
	for _, p := range []float64{0, 0.004, 0.1, 0.5, 0.97, 1} {
		assert.LessOrEqual(t, missRate(Exact, p, 0.1, 1), 0.12, "exact, p=%v", p)
		assert.LessOrEqual(t, missRate(Anytime, p, 0.1, 40), 0.1, "anytime, p=%v", p)
	}
	// The simulation can tell: looking at an exact interval again and again breaks it.
	assert.Greater(t, missRate(Exact, 0.5, 0.1, 40), 0.2)
}

// stoppingEarly returns what runs two worlds under the stopping rule.
func stoppingEarly(test Test, r *rand.Rand) func(p0, p1 float64) (worlds [2]Count, everBroken bool) {
	settled := remembered(func(worlds [2]Count) bool { return test.Settled(worlds[:]...) })
	broken := remembered(func(worlds [2]Count) bool { return test.Broken(worlds[:]...) })
	return func(p0, p1 float64) (worlds [2]Count, everBroken bool) {
		for worlds[0].Trials == 0 || !settled(worlds) {
			n := max(8, worlds[0].Trials/8)
			worlds[0].draw(r, p0, n)
			worlds[1].draw(r, p1, n)
			everBroken = everBroken || broken(worlds)
		}
		return worlds, everBroken
	}
}

func TestFalseAlarmsStayWithinAlphaWithEarlyStopping(t *testing.T) {
	const runs = 400
	test, r := Test{Anytime, 0.25, 0.05}, rand.New(rand.NewPCG(3, 4))
	run := stoppingEarly(test, r)
	for _, p := range []float64{0.01, 0.2, 0.5} {
		alarms := 0
		for range runs {
			if _, broken := run(p, p); broken {
				alarms++
			}
		}
		assert.LessOrEqual(t, float64(alarms)/runs, test.Alpha, "p=%v", p)
	}
}

func TestAnAdvantageOfEpsilonIsAlmostNeverBounded(t *testing.T) {
	const runs = 1500
	test, r := Test{Anytime, 0.05, 1e-9}, rand.New(rand.NewPCG(5, 6))
	run, wrong := stoppingEarly(test, r), 0
	for range runs {
		worlds, _ := run(0, test.Epsilon)
		if e := test.Estimate(worlds[:]...); e.High < test.Epsilon || e.Low > test.Epsilon {
			wrong++
		}
	}
	assert.LessOrEqual(t, float64(wrong)/runs, upperRisk)
}

func TestVerdicts(t *testing.T) {
	test := Test{Anytime, 0.01, 1e-9}
	assert.True(t, test.Bounded(Count{900, 0}, Count{900, 0}))
	assert.True(t, test.Bounded(Count{900, 900}, Count{900, 900}))
	assert.False(t, test.Bounded(Count{500, 0}, Count{500, 0}))
	assert.True(t, test.Broken(Count{5000, 1}), "one failure")

	small := []Count{{1e6, 0}, {1e6, 2000}}
	assert.True(t, test.Broken(small...))
	assert.False(t, test.Bounded(small...), "broken wins over bounded")

	e := test.Estimate(Count{1000, 700}, Count{1000, 200})
	assert.InDelta(t, 0.5, e.Advantage, 1e-9)
	assert.InDelta(t, -0.5, e.Signed, 1e-9)
	assert.Equal(t, [2]float64{-e.High, -e.Low}, [2]float64{e.SignedLow, e.SignedHigh})

	assert.Equal(t, Estimate{High: 1, SignedLow: -1, SignedHigh: 1}, test.Estimate(Count{}, Count{}))
	assert.False(t, test.Bounded() || test.Bounded(Count{5000, -1}), "nonsense is never bounded")
	assert.InDelta(t, 880, test.TrialsNeeded(Count{10, 0}, Count{10, 0}), 40)
}
