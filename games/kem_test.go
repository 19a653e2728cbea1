package games_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/testkit/schemetest"
)

func TestKEMGames(t *testing.T) {
	checkAnswers(t, []answer{
		{want: bounded, game: "kem", epsilon: 0.05},
		{want: bounded, game: "kem-gdh", adversary: "ddh-only:queries=1", epsilon: 0.3, slow: true},
		{want: bounded, game: "kem-gdh", adversary: "ddh-only", sphinx: "group=toy", epsilon: 0.05},
		{want: 0.75, game: "kem-ddh", adversary: "ddh-only:queries=4", trials: 600},
		{want: 0.5, game: "kem-ddh", adversary: "ddh-only:queries=2", trials: 600},
		{want: 1, game: "kem", adversary: "dlog", sphinx: "group=toy"},
		{want: 1, game: "kem", adversary: "key-maul", sphinx: "group=x25519"},
	})
}

func TestEveryDlogTrialSolvesCDH(t *testing.T) {
	report := check(t, schemetest.Sphinx("group=toy"), games.Options{Game: "cdh", Trials: 300})
	assert.Equal(t, []int{300}, report.Results[0].Ones)
}

func TestQueriesAfterTheChallengeBeatAFlawedKEM(t *testing.T) {
	checkAnswers(t, []answer{
		{want: 1, game: "kem", adversary: "ddh-only", sphinx: "group=toy,bug=raw-blind"},
		{want: 1, game: "kem", adversary: "ddh-only", sphinx: "group=toy,bug=fixed-keys"},
	})
}
