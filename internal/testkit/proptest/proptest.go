// Package proptest makes this project's property tests draw the same cases on
// every run. Set RAPID_SEED=0 to draw new ones.
package proptest

import (
	"flag"
	"os"
	"testing"
)

// Main is the body of a TestMain.
func Main(m *testing.M) {
	if _, set := os.LookupEnv("RAPID_SEED"); !set {
		if err := flag.Set("rapid.seed", "1"); err != nil {
			panic(err)
		}
	}
	m.Run()
}
