package reports_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/reports"
)

func TestLuckyForgeriesInOtherBytesAreOneCause(t *testing.T) {
	forgery := func(adversary, role string, offset int, lucky bool) reports.Result {
		f := &reports.Finding{Kind: "header", Roles: []string{role}, Spots: []reports.Spot{{Offset: offset, Size: 1}}, Sporadic: lucky}
		key := reports.Key{Game: "robustness", Adversary: adversary}
		return reports.Result{Key: key, Verdict: reports.Broken, Trials: []int{1}, Ones: []int{1}, Finding: f}
	}
	for lucky, causes := range map[bool]int{true: 1, false: 2} {
		r := reports.Report{Results: []reports.Result{forgery("one", "exit", 3, true), forgery("other", "relay", 90, lucky)}}
		r.FindCauses()
		assert.Len(t, r.Causes, causes)
	}
}

func TestAFaultOfThePayloadDoesNotAccountForALengthThatCrossesARelay(t *testing.T) {
	broken := func(game string, f reports.Finding) reports.Result {
		return reports.Result{Key: reports.Key{Game: game}, Verdict: reports.Broken, Trials: []int{1}, Finding: &f}
	}
	for says, causes := range map[string]int{"but can still read the receiver": 2, "can still read it": 2} {
		report := reports.Report{Results: []reports.Result{
			broken("assumptions", reports.Finding{Kind: "payload", Text: says}), broken("robustness", reports.Finding{Kind: "length"}),
		}}
		report.FindCauses()
		assert.Len(t, report.Causes, causes, says)
	}
}

func TestAFaultOfThePayloadAccountsForItsMarkButNotForALengthThatCrossesARelay(t *testing.T) {
	broken := func(game string, code reports.Code) reports.Result {
		return reports.Result{Key: reports.Key{Game: game}, Verdict: reports.Broken, Trials: []int{1}, Finding: new(code.Finding(""))}
	}
	for _, first := range []reports.Code{reports.CodeReceiverReadable, reports.CodeMessageReadable} {
		for second, causes := range map[reports.Code]int{reports.CodeLengthCrosses: 2, reports.CodeTagSurvives: 1} {
			report := reports.Report{Results: []reports.Result{broken("assumptions", first), broken("robustness", second)}}
			report.FindCauses()
			assert.Len(t, report.Causes, causes, "%s and %s", first, second)
		}
	}
}

func TestADeathComesBeforeAnErrorThatTheProgramReports(t *testing.T) {
	const death = "the program ended (signal: segmentation fault) without answering"
	report := reports.Report{Results: []reports.Result{{
		Key: reports.Key{Game: "robustness"}, Verdict: reports.Broken, Trials: []int{1},
		Finding: &reports.Finding{Kind: fault.Crash, Text: "the program reports an error", Signature: "a"},
		Also:    []reports.Finding{{Kind: fault.Crash, Text: death, Signature: "b"}},
	}}}
	report.FindCauses()
	if assert.Len(t, report.Causes, 2) {
		assert.Equal(t, death, report.Causes[0].Text)
	}
}

func TestFewKeysAccountForABiasAnywhereButNotForFixedBytes(t *testing.T) {
	for bias, causes := range map[bool]int{true: 1, false: 2} {
		for _, guess := range []string{fault.PRG, fault.Padding, fault.PRP, fault.KEM} {
			report := reports.Report{Results: []reports.Result{{
				Key: reports.Key{Game: "assumptions"}, Verdict: reports.Broken, Trials: []int{1},
				Finding: &reports.Finding{Kind: fault.Repeat, Text: "the first layer repeats"},
			}, {
				Key: reports.Key{Game: "slu", Adversary: "learned"}, Verdict: reports.Broken, Trials: []int{1, 1},
				Finding: &reports.Finding{Kind: fault.Leak, Assumption: guess, Text: "bytes 9–80 differ", Bias: bias},
			}}}
			report.FindCauses()
			assert.Len(t, report.Causes, causes, "%s, bias: %t", guess, bias)
		}
	}
}
