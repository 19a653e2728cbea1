// Package rust_test runs the tests of the Rust adapters, and the tutorial. The
// script play, beside it, runs the games on those adapters.
package rust_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/internal/testkit/slow"
)

func needCargo(t *testing.T, skipped string) {
	if _, err := exec.LookPath("cargo"); err != nil {
		t.Skipf("cargo is not installed, so this skips %s", skipped)
	}
	slow.Only(t)
}

func TestEachFindingShowsInTheLibraryItself(t *testing.T) {
	needCargo(t, "the Rust adapters, and the direct calls that confirm each finding")
	said, err := exec.CommandContext(t.Context(), "cargo", "test", "--release", "--locked").CombinedOutput()
	require.NoError(t, err, "%s", said)
}

var (
	block    = regexp.MustCompile("(?ms)^```(\\w+)\n(.*?)^```$")
	fileName = regexp.MustCompile(`^(?:#|//) (\S+)\n`)
	exitCode = regexp.MustCompile(`# exits (\d)\n`)
)

// A block of sh is run, and one of text must be in what that printed. Any other is a file, named in its first line.
func TestTheTutorialWorksAsWritten(t *testing.T) {
	needCargo(t, "the tutorial")
	checkout, err := filepath.Abs("../..")
	require.NoError(t, err)
	page, err := os.ReadFile("../../docs/tutorial.md")
	require.NoError(t, err)
	home := t.TempDir()
	require.NoError(t, os.Symlink(checkout, filepath.Join(home, "sphinxgames")))
	t.Setenv("GOBIN", filepath.Join(home, "bin"))
	t.Setenv("PATH", os.Getenv("GOBIN")+string(os.PathListSeparator)+os.Getenv("PATH"))
	t.Setenv("CARGO_TARGET_DIR", "target")

	folder, printed, commands := filepath.Join(home, "sphinxgames"), "", 0
	for _, b := range block.FindAllStringSubmatch(string(page), -1) {
		switch language, text := b[1], b[2]; language {
		case "sh":
			folder, printed = run(t, folder, text)
			commands++
		case "text":
			for line := range strings.Lines(text) {
				require.Contains(t, printed, strings.TrimSpace(line))
			}
		default:
			name := fileName.FindStringSubmatch(text)
			require.NotNil(t, name, "a file starts with its name:\n%s", text)
			require.NoError(t, os.WriteFile(filepath.Join(folder, name[1]), []byte(text), 0o644))
			if name[1] == "Cargo.toml" { // so that new releases of other crates cannot change the test
				run(t, folder, "cp ../sphinxgames/examples/rust/Cargo.lock .")
			}
		}
	}
	require.Greater(t, commands, 5, "the page was not understood")
}

// run returns the folder in which a script ends, and what it printed.
func run(t *testing.T, folder, script string) (end, printed string) {
	want := 0
	if stated := exitCode.FindStringSubmatch(script); stated != nil {
		want, _ = strconv.Atoi(stated[1])
	}
	cmd := exec.CommandContext(t.Context(), "bash", "-ec", `cd "$0"; trap 'printf "\0%s" "$PWD"' EXIT; `+script, folder)
	said, _ := cmd.CombinedOutput()
	printed, end, _ = strings.Cut(string(said), "\x00")
	require.Equal(t, want, cmd.ProcessState.ExitCode(), "%s\n%s", script, printed)
	t.Logf("%s%s", script, printed)
	return end, printed
}
