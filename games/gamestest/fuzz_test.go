package gamestest_test

import (
	"testing"

	"example.com/sphinxgames/games/gamestest"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/toymix"
)

// In a test of your own, pass your scheme in place of the reference Sphinx.
func FuzzSphinx(f *testing.F) { gamestest.Fuzz(f, schemetest.Sphinx("")) }

// FuzzPlantedFault passes on its seeds. CI runs it with -fuzz, and expects it to fail.
func FuzzPlantedFault(f *testing.F) {
	gamestest.Fuzz(f, toymix.DeepFault{Mix: toymix.Mix{Varied: true, MaxPath: 2}})
}
