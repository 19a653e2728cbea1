package gamestest_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/games/gamestest"
	"example.com/sphinxgames/internal/testkit"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/scheme"
	"example.com/sphinxgames/scheme/sphinx"
)

// TestMain stands in for a user's test binary when TestRun starts it again.
func TestMain(m *testing.M) {
	if options, set := os.LookupEnv("USERS_SPHINX"); set {
		testing.Main(func(_, _ string) (bool, error) { return true, nil }, []testing.InternalTest{{Name: "TestMix", F: func(t *testing.T) {
			chosen := games.Options{Game: os.Getenv("USERS_GAME"), Adversary: os.Getenv("USERS_ADVERSARY")}
			if faults := os.Getenv("USERS_FAULTS"); faults != "" {
				chosen.Epsilon, chosen.FailFast = 0.25, os.Getenv("USERS_FAIL_FAST") != ""
				gamestest.RunWithBaseline(t, schemetest.Flawed(faults), chosen, os.Getenv("USERS_BASELINE"))
				return
			} else if path := os.Getenv("USERS_BASELINE"); path != "" {
				gamestest.RunWithBaseline(t, usersScheme(options), chosen, path)
				return
			}
			gamestest.Run(t, schemetest.Quick("hops=3,"+options), chosen)
		}}}, nil, nil)
	}
	testkit.Main(m)
}

func usersScheme(options string) scheme.Scheme {
	switch options {
	case "one crash":
		return schemetest.Crashing(120, 127)
	case "two crashes":
		return schemetest.Crashing(120, 127, 300, 300)
	case "hidden zeros":
		return schemetest.WithoutView(usersScheme("padding=zero"))
	}
	return schemetest.Quick("hops=2," + options)
}

func TestRunWithBaseline(t *testing.T) {
	for adversary, c := range map[string]struct{ accepted, worse, says string }{
		"malformed":    {"one crash", "two crashes", "(new)"},
		"tamper":       {"bug=unchecked-reply", "payload=plain", "(new)"},
		"zero-padding": {"padding=zero", "hidden zeros", "was broken, and is now not-applicable"},
	} {
		path := filepath.Join(t.TempDir(), "testdata", "baseline.json")
		run := func(sphinx string, fails bool, says string, more ...string) {
			user := exec.Command(os.Args[0], "-test.v", "-test.short")
			user.Env = append(os.Environ(), "SPHINXGAMES_UPDATE=", "USERS_SPHINX="+sphinx, "USERS_ADVERSARY="+adversary,
				"USERS_BASELINE="+path)
			user.Env = append(user.Env, more...)
			output, err := user.CombinedOutput()
			assert.Equal(t, fails, err != nil, "%s", output)
			assert.Contains(t, string(output), says)
		}
		run(c.accepted, true, "run this test with SPHINXGAMES_UPDATE=1")
		run(c.accepted, false, "saving", "SPHINXGAMES_UPDATE=1")
		run(c.accepted, false, "Nothing is worse", "SPHINXGAMES_SEED=another")
		run(c.worse, true, c.says)
		run(c.accepted, true, "would lose its row", "SPHINXGAMES_UPDATE=1", "USERS_ADVERSARY=truncate")
		require.NoError(t, os.WriteFile(path, []byte(`{"format": 2}`), 0o600))
		run(c.accepted, true, "is left as it was", "SPHINXGAMES_UPDATE=1")
	}
}

func TestRun(t *testing.T) {
	for _, c := range []struct {
		sphinx, game, adversary string
		fails                   bool
		want                    []string
	}{
		{"", "", "key-link", false, []string{"PASS: TestMix/tlu/key-link", "PASS: TestMix/slu/key-link", "ε = 0.05"}},
		{"padding=zero", "sti", "", true, []string{
			"FAIL: TestMix/sti/zero-padding", "reads path length 1",
			"SPHINXGAMES_SEED=gamestest go test -run '^TestMix$/^sti$/^zero-padding$' -short",
		}},
		{"replies=nymserver", "slu", "", true, []string{"SKIP: TestMix/slu/reply-shape", "no replies", "nothing was tested"}},
		{"bug=trimmed-message", "", "", true, []string{"FAIL: TestMix/correctness/honest", "FAIL: TestMix/tlu/tagging"}},
		{"", "tlv", "", true, []string{"did you mean"}},
	} {
		user := exec.Command(os.Args[0], "-test.v", "-test.short")
		user.Env = append(os.Environ(), "SPHINXGAMES_SEED=", "USERS_SPHINX="+c.sphinx, "USERS_GAME="+c.game, "USERS_ADVERSARY="+c.adversary)
		output, err := user.CombinedOutput()
		assert.Equal(t, c.fails, err != nil, "%s", output)
		for _, want := range c.want {
			assert.Contains(t, string(output), want)
		}
	}
}

// In a test of your own, pass your scheme in place of the reference Sphinx.
func TestExample(t *testing.T) {
	s, err := sphinx.New("")
	if err != nil {
		t.Fatalf("opening the scheme: %v", err)
	}
	gamestest.Run(t, s, games.Options{Adversary: "zero-padding"})
}
