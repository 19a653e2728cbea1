package gamestest_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games/gamestest"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/toymix"
	"example.com/sphinxgames/scheme/lightning"
)

// In a test of your own, pass your scheme in place of the reference Sphinx.
func FuzzSphinx(f *testing.F) { gamestest.Fuzz(f, schemetest.Sphinx("")) }

// FuzzPlantedFault passes on its seeds. CI runs it with -fuzz, and expects it to fail.
func FuzzPlantedFault(f *testing.F) {
	gamestest.Fuzz(f, toymix.DeepFault{Mix: toymix.Mix{Varied: true, MaxPath: 2}})
}

func FuzzLightning(f *testing.F) {
	s, err := lightning.New("")
	require.NoError(f, err)
	gamestest.Fuzz(f, s)
}

// FuzzPlantedFailure is the same, for a fault behind the MAC of a failure.
func FuzzPlantedFailure(f *testing.F) {
	gamestest.Fuzz(f, schemetest.TrustingSender{Failing: schemetest.WithFailures("sound")})
}
