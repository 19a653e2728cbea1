package games_test

import (
	"io"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/toymix"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

type countingForms struct {
	toymix.Mix
	forms *atomic.Int64
}

func (c countingForms) Form(r io.Reader, o scheme.Onion) (packet, state []byte, err error) {
	c.forms.Add(1)
	return c.Mix.Form(r, o)
}

func TestRowsAndWorldsShareTheirOnions(t *testing.T) {
	play := func(trials int) (rows int, forms int64) {
		s := countingForms{toymix.Mix{MaxPath: 2}, new(atomic.Int64)}
		report := check(t, s, games.Options{Game: "tlu", Trials: trials, Epsilon: 0.5})
		return len(report.Results), s.forms.Load()
	}
	rows, few := play(100)
	_, more := play(400)
	require.Greater(t, rows, 8)
	// In each of two cases, a trial has a real onion and a replacement. One row has shapes of its own.
	assert.GreaterOrEqual(t, more-few, int64(300*2*2))
	assert.LessOrEqual(t, more-few, int64(300*3*2))
}

func TestAUsersAttackNeverMeetsAKeyTwice(t *testing.T) {
	var met sync.Map
	remembers := func(o *challenger.Oracles) bool {
		message, receiver := make([]byte, o.Info().MessageSize), o.Random(o.Info().ReceiverSize)
		o.Challenge(challenger.Challenge{Message: message, Receiver: receiver, Path: []scheme.Relay{o.Honest()}, J: 1})
		_, again := met.LoadOrStore(string(o.Honest().Public), true)
		return again
	}
	custom := []games.Adversary{{Name: "remembers", Game: "tlu", Play: remembers}}
	result := check(t, toymix.Mix{}, games.Options{Adversary: "remembers", Custom: custom, Trials: 200}).Results[0]
	assert.Equal(t, [][]int{{200, 200}, {0, 0}}, [][]int{result.Trials, result.Ones})
}

func TestARowThatAnotherExplainsGetsARoughAdvantage(t *testing.T) {
	mix := toymix.Mix{MaxPath: 2, Flaw: toymix.ZeroPadding, At: sometimes(0.6, anywhere)}
	trialsOf := func(report *reports.Report) (trials []int) {
		expect(t, report, broken)
		for _, result := range report.Results {
			if result.Verdict == reports.Broken {
				trials = append(trials, result.Trials[0])
			}
		}
		return trials
	}
	both := check(t, mix, games.Options{Game: "sti", Epsilon: 0.1})
	alone := trialsOf(check(t, mix, games.Options{Game: "sti", Adversary: "learned", Epsilon: 0.1}))
	require.Len(t, both.Causes, 1)
	require.Len(t, both.Causes[0].Results, 2)
	assert.Less(t, 4*slices.Min(trialsOf(both)), alone[0])
}

func TestLongPathsOfFailuresAreDrawnLessOftenAndTheBoundSaysSo(t *testing.T) {
	s := schemetest.Sphinx("group=toy,message=16,failures=sound,hops=8")
	report := check(t, s, games.Options{Game: "failures", Adversary: "honest", Epsilon: 0.01})
	result := report.Results[0]
	require.Greater(t, result.Shapes.Rarest, result.Shapes.Drawn)
	assert.InDelta(t, min(1, float64(result.Shapes.Rarest)*result.High), result.Shapes.Hidden, 1e-9)
	assert.Contains(t, text(t, report), "long paths count for less")
}

func TestTheShareOfWorkRisesToOne(t *testing.T) {
	var shares []float64
	note := func(p games.Progress) { shares = append(shares, p.Share) }
	check(t, toymix.Mix{MaxPath: 2}, games.Options{Game: "tlu", Epsilon: 0.2, Progress: note})
	assert.True(t, slices.IsSorted(shares))
	assert.Zero(t, shares[0])
	assert.InDelta(t, 0.95, shares[len(shares)-1], 0.05)
	assert.Greater(t, len(slices.Compact(shares)), 20)
}
