package shell

import (
	"os/exec"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAShellReadsBackWhatWasQuoted(t *testing.T) {
	sh, err := exec.LookPath("sh")
	if err != nil {
		t.Skip("needs sh")
	}
	words := []string{
		"plain", "", "a b", "it's", "a\tb", `a\tb`, "a\nb\n\n", "\xff", "-x\x1b%s", "$(id)`id`", "##[error]", "###", "\u202e", "é",
	}
	for _, word := range words {
		quoted := Quote(word)
		got, err := exec.Command(sh, "-c", "printf %s "+quoted).Output()
		require.NoError(t, err)
		assert.Equal(t, word, string(got))
		assert.NotRegexp(t, `[\x00-\x1f]|##\[`, quoted)
	}
}
