package games_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/slow"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func hybrids(t *testing.T, s scheme.Scheme, game, adversary string) *reports.Report {
	o := games.Options{Game: game, Adversary: adversary, Seed: "hybrids", Epsilon: 0.1}
	report, err := games.Hybrids(controls.In(t.Context()), s, o)
	require.NoError(t, err)
	return report
}

func TestNoHopOfAnyChainShowsAnAdvantageOnSphinx(t *testing.T) {
	var chains []string
	for game, adversary := range map[string]string{"tlu": "tagging", "slu": "reply-shape", "sti": "zero-padding"} {
		report := hybrids(t, schemetest.Quick(""), game, adversary)
		expect(t, report, bounded)
		for _, result := range report.Results {
			if result.Identical {
				assert.Equal(t, []any{reports.Bounded, result.Ones[0]}, []any{result.Verdict, result.Ones[1]}, result.Key)
			} else if result.Verdict == reports.Bounded {
				assert.Equal(t, []any{reports.Broken, result.Hop}, []any{result.Control.Verdict, result.Control.Hop})
			}
			if result.Hop == "real-H0" {
				chains = append(chains, result.Case)
			}
		}
	}
	assert.ElementsMatch(t, []string{"j<n", "j=n", "j←=0", "j←>0", "tail"}, chains)
}

func TestNoHopShowsAnAdvantageInTheRealGroup(t *testing.T) {
	slow.Only(t)
	for game, adversary := range map[string]string{"tlu": "tagging", "slu": "reply-shape", "sti": "zero-padding"} {
		expect(t, hybrids(t, schemetest.Sphinx(""), game, adversary), bounded)
	}
}

func TestLearnedFindsNothingAtAnyHop(t *testing.T) {
	slow.Only(t)
	expect(t, hybrids(t, schemetest.Sphinx("group=toy,message=16,hops=3"), "", "learned:samples=128"), bounded)
}

func TestAFlawIsBlamedWhenNoAdversaryIsNamed(t *testing.T) {
	slow.Only(t)
	report := hybrids(t, schemetest.Quick("padding=zero"), "sti", "")
	for _, result := range report.Results {
		if result.Verdict == reports.Broken {
			assert.Equal(t, []string{"H3-H4", "padding"}, []string{result.Hop, result.Assumption})
		}
	}
	assert.Contains(t, report.Summary(), "assumption: padding")
}

func TestPlainHybridsPickAnAdversaryForEachHopAndCorrectAReleasedBaseline(t *testing.T) {
	slow.Only(t)
	report := hybrids(t, schemetest.Sphinx("group=toy,message=16,hops=3"), "sti", "")
	assert.Equal(t, []reports.Verdict{reports.Bounded}, verdicts(report))
	baseline, err := reports.ReadFile("testdata/f5a3e97-hybrids.json")
	require.NoError(t, err)
	require.NoError(t, report.Compare(baseline))
	assert.Equal(t, []int{0, 10}, []int{report.ExitCode(), len(report.Baseline.Corrected)})

	named := hybrids(t, schemetest.Quick(""), "sti", "zero-padding")
	require.NoError(t, named.Compare(baseline))
	assert.Equal(t, []int{0, 8}, []int{named.ExitCode(), len(named.Baseline.Corrected)})
}

func TestAHopThatAnAdversaryCannotTestIsNotBounded(t *testing.T) {
	for _, result := range hybrids(t, schemetest.Sphinx("group=toy,message=16,hops=3,mac=1"), "slu", "reply-shape").Results {
		if result.Assumption == "mac" {
			assert.Equal(t, reports.NotApplicable, result.Verdict, result.Key)
			assert.Contains(t, result.Reason, "even when the assumption mac is broken")
		}
	}
}

func TestTheFailingHopIsBlamed(t *testing.T) {
	for _, c := range []struct {
		sphinx, game, adversary, assumption string
		hops                                []string
	}{
		{"padding=zero", "sti", "zero-padding", "padding", []string{"H3-H4"}},
		{"payload=stream", "tlu", "tagging", "prp", []string{"H1-H2", "H2-H3"}},
		{"mac=1", "tlu", "mac-forge:tries=12", "mac", []string{"H1a-H1", "H14b-H14c", "H1-H2", "H6a-H6b"}},
		{"blinding=off", "slu", "key-link", "kem", []string{"H1b-H1c"}},
		{"reply=plain", "slu", "reply-shape", "prp", []string{"H7a-H7"}},
	} {
		report := hybrids(t, schemetest.Sphinx("group=toy,message=16,hops=3,"+c.sphinx), c.game, c.adversary)
		var hops []string
		for _, result := range report.Results {
			if result.Verdict != reports.Bounded && result.Verdict != reports.NotApplicable {
				assert.Equal(t, []any{reports.Broken, c.assumption}, []any{result.Verdict, result.Assumption}, result.Key)
				hops = append(hops, result.Hop)
			}
		}
		assert.Equal(t, c.hops, slices.Compact(hops), c.sphinx)
		assert.Contains(t, report.Summary(), "assumption: "+c.assumption)
	}
}

func TestHybridsNeedTheReferenceSphinxAndAProof(t *testing.T) {
	report := hybrids(t, schemetest.FirstLayersOnly(schemetest.Quick("")), "tlu", "")
	assert.Equal(t, []reports.Verdict{reports.NotApplicable}, verdicts(report))
	_, err := games.Hybrids(t.Context(), schemetest.Quick(""), games.Options{Game: "lu"})
	assert.ErrorContains(t, err, "no hybrid proof")
}
