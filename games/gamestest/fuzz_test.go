package gamestest_test

import (
	"testing"

	"example.com/sphinxgames/games/gamestest"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/toymix"
	"example.com/sphinxgames/scheme"
)

// In a test of your own, pass your scheme in place of the reference Sphinx.
func FuzzSphinx(f *testing.F) { gamestest.Fuzz(f, schemetest.Sphinx("")) }

// deepFault has a parser that crashes only on a record whose three bytes are
// all right, which changing one byte at a time never reaches.
type deepFault struct{ toymix.Mix }

func (d deepFault) Process(relay scheme.Relay, packet []byte, pending [][]byte) (scheme.Outcome, error) {
	out, err := d.Mix.Process(relay, packet, pending)
	if record := out.Data; out.Kind == scheme.Exit && len(record) >= 3 && record[0] == 0xd1 {
		if record[1] >= 0xe0 {
			if record[2] < 0x10 {
				out.Data = record[3:record[1]]
			}
		}
	}
	return out, err
}

// FuzzPlantedFault passes on its seeds. CI runs it with -fuzz, and expects it to fail.
func FuzzPlantedFault(f *testing.F) {
	gamestest.Fuzz(f, deepFault{toymix.Mix{Varied: true, MaxPath: 2}})
}
