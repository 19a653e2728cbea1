// Package bolt4_test sees that the adapters here work with the built-in lightning.
// The script play, beside it, runs the games on them.
package bolt4_test

import (
	"os/exec"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/games/gamestest"
	"example.com/sphinxgames/internal/testkit/slow"
	"example.com/sphinxgames/scheme/lightning"
	"example.com/sphinxgames/scheme/wire"
)

func TestTheLibrariesWorkWithLightning(t *testing.T) {
	slow.Only(t)
	for name, library := range map[string]struct {
		probe, adapter []string
		setUp          string
	}{
		"electrum": {
			[]string{"/usr/bin/python3", "-c", "import electrum.lnonion"},
			[]string{"/usr/bin/python3", "electrum_adapter.py", "2"},
			"apt-get install python3-electrum",
		},
		"bolt04": {
			[]string{"node", "-e", "require('bolt04')"},
			[]string{"node", "bolt04_adapter.js", "2"},
			"npm ci --prefix examples/bolt4",
		},
	} {
		t.Run(name, func(t *testing.T) {
			if exec.Command(library.probe[0], library.probe[1:]...).Run() != nil {
				t.Skipf("%s is not installed; to play it: %s", name, library.setUp)
			}
			peer, err := wire.Start(t.Context(), library.adapter, time.Minute)
			require.NoError(t, err)
			defer peer.Close()
			s, err := lightning.New("filler=deterministic")
			require.NoError(t, err)
			gamestest.Run(t, s, games.Options{Peer: peer, Adversary: "honest", Epsilon: 0.2})
		})
	}
}
