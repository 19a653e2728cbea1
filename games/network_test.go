package games_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/scheme"
)

// The toy group makes these quick, and no adversary here takes logarithms.
const toy = "group=toy,message=320,"

func TestLinkage(t *testing.T) {
	nymserver := toy + "replies=nymserver"
	checkAnswers(t, []answer{
		{want: 0.5, game: "linkage", adversary: "nymserver-drop", sphinx: nymserver, trials: 600},
		{want: 0.5, game: "linkage", adversary: "nymserver-drop:sees=links", sphinx: nymserver, trials: 600},
		{want: 0.5, game: "linkage", adversary: "nymserver-tag", sphinx: nymserver, trials: 600},
		{want: 0.5, game: "linkage", adversary: "nymserver-tag:sees=links,senders=2", sphinx: nymserver, trials: 600},
		{want: bounded, game: "linkage", sphinx: toy, epsilon: 0.1},
		{want: bounded, game: "linkage", adversary: "tagging", sphinx: nymserver, trials: 100, epsilon: 0.1},
		{want: 0.75, game: "linkage", adversary: "tagging", rules: "exit-by-receiver", sphinx: toy, trials: 600},
		{want: 0.667, game: "linkage", adversary: "tagging", rules: "visible-reaction", sphinx: toy, trials: 600},
		{want: 1, game: "linkage", adversary: "tagging", rules: "visible-sessions", sphinx: toy},
		{want: 1, game: "linkage", adversary: "tagging", rules: "integrated", sphinx: toy},
		{want: 1, game: "linkage", adversary: "tagging", sphinx: toy + "payload=stream"},
	})
}

func TestLinkagePlaysASchemeOfExactlyThreeHops(t *testing.T) {
	s := describing(func(info *scheme.Info) { info.MinPath, info.MaxPath = 3, 3 })
	expect(t, check(t, s, games.Options{Game: "linkage", Adversary: "tagging", Rules: "visible-reaction", Trials: 600}), 0.667)
}

func TestTheSuiteDoesNotPassANymserver(t *testing.T) {
	plan, err := games.Plan(schemetest.Sphinx("replies=nymserver"), games.Options{})
	require.NoError(t, err)
	assert.Equal(t, "linkage", plan[len(plan)-1].Game)
}

func TestReplayTellsAWonTrialInWords(t *testing.T) {
	s, o := schemetest.Quick("replies=nymserver"), games.Options{Game: "linkage", Adversary: "nymserver-drop", Seed: "story", Trials: 200}
	var story strings.Builder
	require.NoError(t, games.Replay(t.Context(), &story, s, o, check(t, s, o).Results[0].Finding.Witness.Trial))
	assert.Regexp(t, `(?s)from the target to the mix.*drops the target's first onion.*the nymserver has no reply header.*outputs 1`,
		story.String())
}

func TestRealAgainstIdeal(t *testing.T) {
	checkAnswers(t, []answer{
		{want: bounded, game: "uc", sphinx: toy, epsilon: 0.1},
		{want: bounded, game: "uc", adversary: "random-script:steps=80", sphinx: toy, epsilon: 0.1, slow: true},
		{want: broken, game: "uc", adversary: "random-script", rules: "no-tagging", sphinx: toy, trials: 700},
		{want: broken, game: "uc", adversary: "random-script", rules: "printed", sphinx: toy, trials: 200},
		{want: broken, game: "uc", adversary: "random-script", sphinx: toy + "payload=stream", trials: 700},
		{want: 1, game: "uc", adversary: "zero-padding", sphinx: toy + "padding=zero"},
		{want: 1, game: "uc", adversary: "tagging", sphinx: toy + "payload=stream"},
		{want: 1, game: "uc", adversary: "tagging", rules: "no-tagging", sphinx: toy},
	})
}
