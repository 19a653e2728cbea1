package gamestest_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/slow"
)

func TestABaselineIsAGateInGoTest(t *testing.T) {
	for name, gate := range schemetest.Gates {
		t.Run(name, func(t *testing.T) {
			if gate.Adversary != "header-integrity" {
				slow.Only(t)
			}
			o := games.Options{Game: gate.Game, Adversary: gate.Adversary, Seed: "0", Epsilon: 0.25}
			report, err := games.Check(t.Context(), schemetest.Flawed(gate.Accepted), o)
			require.NoError(t, err)
			path := filepath.Join(t.TempDir(), "baseline.json")
			added, err := report.Accept(path, "a test")
			require.NoError(t, err)
			require.NotEmpty(t, added)

			run := func(faults string, fails bool, says string, more ...string) {
				user := exec.Command(os.Args[0], "-test.v")
				user.Env = append(os.Environ(), "SPHINXGAMES_UPDATE=", "SPHINXGAMES_SEED=", "USERS_SPHINX=", "USERS_FAULTS="+faults,
					"USERS_GAME="+gate.Game, "USERS_ADVERSARY="+gate.Adversary, "USERS_BASELINE="+path)
				user.Env = append(user.Env, more...)
				output, err := user.CombinedOutput()
				assert.Equal(t, fails, err != nil, "%s: %.3000s", faults, output)
				assert.Contains(t, string(output), says, faults)
			}
			run(gate.Accepted, false, "Nothing is worse")
			run(gate.Accepted, false, "Nothing is worse", "SPHINXGAMES_SEED=2", "USERS_FAIL_FAST=1")
			for _, other := range gate.Others {
				run(other, true, "(new)", "USERS_FAIL_FAST=1")
			}
			if gate.Adversary == "header-integrity" {
				run(gate.Others[1], false, "give each new fault its reason", "SPHINXGAMES_UPDATE=1")
				run(gate.Others[1], false, "Nothing is worse", "SPHINXGAMES_SEED=3")
				stored, err := os.ReadFile(path)
				require.NoError(t, err)
				assert.Contains(t, string(stored), `"reason": "a test"`)
			}
		})
	}
}
