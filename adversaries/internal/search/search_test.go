package search

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/adversaries/internal/learn"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/reports"
)

func atByte(offset int, n, hop int) Own {
	site := shape.Site{Shape: shape.Of(n, 0), Hop: hop}
	return Own{
		Finding: reports.Finding{
			Code: reports.CodeHeaderAlias, Part: fault.InHeader, Roles: []string{site.Place().Role()},
			Spots: []reports.Spot{{Offset: offset, Size: 1}}, Example: new(reports.Example),
		},
		Inputs: []Input{{Site: site}},
	}
}

func TestWitnessesOfOneFaultMerge(t *testing.T) {
	crash := atByte(11, 1, 0)
	crash.Code = reports.CodeCrash
	merged := Merge([]Own{atByte(10, 1, 0), atByte(200, 1, 0), crash, atByte(11, 2, 0), atByte(40, 1, 0)}, []Own{atByte(26, 1, 0)})
	require.Len(t, merged, 3, "near bytes are one fault; far ones, and other kinds, are not")
	assert.Equal(t, []reports.Spot{{Offset: 10, Size: 2}, {Offset: 26, Size: 1}, {Offset: 40, Size: 1}}, merged[0].Spots)
	assert.Equal(t, []string{fault.Exit, fault.Relay}, merged[0].Roles)
	assert.Equal(t, 1, merged[0].Inputs[0].N, "the smallest stays first")
}

func TestAWideChangeDoesNotBlurAPreciseOne(t *testing.T) {
	wide, precise := atByte(0, 1, 0), atByte(10, 1, 0)
	wide.Code, wide.Spots, precise.Code, precise.Text = reports.CodeCrash, nil, reports.CodeCrash, "precise"
	merged := Merge([]Own{wide, precise})
	assert.Equal(t, "precise", merged[0].Text)
	require.Len(t, merged, 1)
	assert.Equal(t, []reports.Spot{{Offset: 10, Size: 1}}, merged[0].Spots)
}

func TestASearchKeepsTheSmallestGoodWinAndEndsAtADecisiveOne(t *testing.T) {
	judge := func(wave []float64, _ []Witness[int]) (found []Witness[int]) {
		for _, advantage := range wave {
			found = append(found, Witness[int]{Advantage: advantage})
		}
		return found
	}
	run := func(places ...float64) Result[int] {
		return Search[float64, int]{Places: places, Judge: judge, Wave: 2, ShapesEach: 1}.Run(Result[int]{})
	}
	r := run(0.5, 0.55, 0.2, 0.58)
	assert.Equal(t, []any{0.5, reports.Shapes{Tried: 4}}, []any{r.Witnesses[0].Advantage, r.Shapes})
	r = run(0.5, 0.2, 1, 0.3, 0.3)
	assert.Equal(t, []any{1.0, reports.Shapes{Tried: 3, Partial: true}}, []any{r.Witnesses[0].Advantage, r.Shapes})
}

func TestALeakIsPlacedAtItsOwnRelayWhateverThatIsCalled(t *testing.T) {
	from := &set{shape: shape.Of(13, 0), layout: []learn.Observation{{Name: "relay 1's view", Hop: 1}, {Name: "relay 12's view", Hop: 12}}}
	assert.Equal(t, "relay 12", from.siteOf(learn.Leak{Part: 1, Text: "relay 12's view repeats relay 1's"}).Place().Name())
	assert.Equal(t, "the exit", from.siteOf(learn.Leak{Part: -1}).Place().Name())
}
