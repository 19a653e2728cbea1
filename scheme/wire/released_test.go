package wire

import (
	"bytes"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
)

func TestAnAdapterThatDeclaresNothingNewGetsNothingNew(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs sh")
	}
	log := filepath.Join(t.TempDir(), "requests")
	released := start(t, []string{"sh", "-c", `tee -a "$1" | "$0" adapter released hops=2`, os.Args[0], log}, time.Minute)
	check(t, released, games.Options{Trials: 2, Workers: 1, Budget: 3 * time.Second})
	require.NoError(t, released.Close())

	requests, err := os.ReadFile(log)
	require.NoError(t, err)
	info, formed := released.Describe(), 0
	for line := range bytes.Lines(requests) {
		request, err := parseObject(bytes.TrimSpace(line))
		require.NoError(t, err)
		require.Contains(t, []string{"describe", "keygen", "form", "process", "reply"}, request.text("op"))
		if request.text("op") == "form" {
			path, data := readHops(request, "path")
			require.Empty(t, data)
			require.True(t, info.MinPath <= len(path) && len(path) <= info.MaxPath)
			require.Len(t, request.bytes("message"), info.MessageSize)
			require.Len(t, request.bytes("receiver"), info.ReceiverSize)
			formed++
		}
	}
	assert.Positive(t, formed)
}
