package games_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/reports"
)

// Each answer holds in the toy group, which is quick, and in the real one.
func TestOnionGames(t *testing.T) {
	answers := []answer{
		{want: bounded, game: "correctness"},
		{want: bounded, game: "correctness", sphinx: "group=p256", slow: true},
		{want: 1, game: "tlu", adversary: "tagging", sphinx: "payload=stream"},
		{want: 1, game: "lu", adversary: "tagging"},
		{want: bounded, game: "sti", adversary: "zero-padding"},
		{want: 1, game: "sti", adversary: "zero-padding", sphinx: "padding=zero"},
		{want: bounded, game: "slu", adversary: "reply-shape"},
		{want: 1, game: "slu", adversary: "reply-shape", sphinx: "reply=plain"},
		{want: bounded, game: "tlu", adversary: "key-link"},
		{want: 1, game: "tlu", adversary: "key-link", sphinx: "blinding=off"},
		{want: bounded, game: "tlu", adversary: "key-maul"},
		{want: 1, game: "tlu", adversary: "key-maul", sphinx: "group=x25519"},
		{want: bounded, game: "tlu", adversary: "mac-forge:tries=4"},
		{want: 0.1177, game: "tlu", adversary: "mac-forge:tries=32", sphinx: "mac=8,group=toy,hops=2", trials: 1500},
		{want: bounded, game: "tlu", adversary: "replay"},
		{want: 1, game: "tlu", adversary: "replay", rules: "no-replay-list"},
		{want: bounded, game: "tlu", adversary: "tag-silence"},
		{want: 1, game: "tlu", adversary: "tag-silence", rules: "printed"},
		{want: bounded, game: "tlu", adversary: "reply-silence"},
		{want: 1, game: "tlu", adversary: "reply-silence", rules: "printed"},
		{want: bounded, adversary: "reply-twice"},
		{want: 1, game: "tlu", adversary: "reply-twice", rules: "printed"},
		{want: 1, game: "slu", adversary: "reply-twice", rules: "printed"},
		{want: bounded, game: "tlu", adversary: "truncate"},
		{want: bounded, game: "TLU", adversary: "coin", epsilon: 0.2},
	}
	for _, a := range answers {
		if !strings.Contains(a.sphinx, "group=") {
			a.sphinx = toy + a.sphinx
			checkAnswers(t, []answer{a})
		}
	}
	for i := range answers {
		answers[i].slow = !strings.Contains(answers[i].sphinx, "group=") || answers[i].slow
	}
	checkAnswers(t, answers)
}

func TestTaggingIsBoundedWithinTwoThousandTrials(t *testing.T) {
	report := check(t, schemetest.Sphinx(""), games.Options{Game: "tlu", Adversary: "tagging", Epsilon: 0.01})
	require.Len(t, report.Results, 2)
	for _, result := range report.Results {
		assert.Equal(t, reports.Bounded, result.Verdict)
		assert.Less(t, result.High, 0.01)
		assert.LessOrEqual(t, max(result.Trials[0], result.Trials[1]), 2000)
		assert.Equal(t, reports.Broken, result.Control.Verdict)
	}
}

func TestZeroPaddingReportsThePathLength(t *testing.T) {
	report := check(t, schemetest.Quick("padding=zero"), games.Options{Adversary: "zero-padding"})
	assert.Contains(t, text(t, report), "reads path length 1")
}

// A format whose relays check the payload satisfies even the older game.
func TestACheckedPayloadWinsNoAlarm(t *testing.T) {
	s := schemetest.CheckedPayload(schemetest.Quick(""))
	for _, o := range []games.Options{{Game: "tlu", Adversary: "tag-silence"}, {Game: "tlu", Adversary: "tagging"},
		{Game: "lu", Adversary: "tagging"}} {
		expect(t, check(t, s, o), bounded)
	}
}
