package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/slow"
	"example.com/sphinxgames/scheme/wire"
)

func init() {
	programs["flawed-mix"] = func() {
		if err := wire.Serve(schemetest.Flawed(strings.Join(os.Args[1:], " ")), os.Stdin, os.Stdout); err != nil {
			os.Exit(1)
		}
	}
}

func TestABaselineIsAGateThroughTheCommand(t *testing.T) {
	slow.Only(t)
	for name, gate := range schemetest.Gates {
		t.Run(name, func(t *testing.T) {
			folder := t.TempDir()
			run := func(want int, args ...string) string {
				command := exec.Command("gamerunner", args...)
				command.Dir = folder
				output, err := command.CombinedOutput()
				if _, exited := errors.AsType[*exec.ExitError](err); !exited {
					require.NoError(t, err)
				}
				assert.Equal(t, want, command.ProcessState.ExitCode(), "%q\n%s", args, output)
				return string(output)
			}
			schemeFlag := func(faults string) string {
				if strings.HasPrefix(faults, "frame") {
					return "-exec=flawed-mix " + faults
				}
				return "-scheme=" + schemetest.Flawed(faults).Describe().Name
			}
			play := func(want int, faults string, seed int, more ...string) string {
				for flag, value := range map[string]string{"-game": gate.Game, "-adv": gate.Adversary} {
					if value != "" {
						more = append(more, flag, value)
					}
				}
				return run(want, append(more, schemeFlag(faults), "-epsilon", "0.25", "-seed", fmt.Sprint(seed))...)
			}
			play(1, gate.Accepted, 0, "-format", "json", "-o", "report.json")
			run(0, "accept", "report.json", "-reason", "a test", "-o", "baseline.json")
			run(1, "recheck", "baseline.json", schemeFlag(gate.Accepted))
			play(0, gate.Accepted, 1, "-baseline", "baseline.json")
			play(0, gate.Accepted, 2, "-baseline", "baseline.json", "-fail-fast")
			for _, other := range gate.Others {
				said := play(1, other, 3, "-baseline", "baseline.json", "-fail-fast")
				assert.Regexp(t, `Worse than the baseline: cause \S+ \(new\)`, said)
			}
		})
	}
}
