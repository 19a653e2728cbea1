package kemsphinx_test

import (
	"testing"

	"example.com/sphinxgames/examples/kemsphinx"
	"example.com/sphinxgames/games"
	"example.com/sphinxgames/games/gamestest"
)

// Without these options it plays the whole suite, as the benchmarks do.
func TestGames(t *testing.T) {
	gamestest.Run(t, kemsphinx.Scheme{}, games.Options{Game: "sti", Epsilon: 0.2})
}

func FuzzParser(f *testing.F) { gamestest.Fuzz(f, kemsphinx.Scheme{}) }
