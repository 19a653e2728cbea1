// Package slow keeps tests that are slow by nature out of a plain go test.
package slow

import (
	"fmt"
	"iter"
	"maps"
	"os"
	"slices"
	"testing"
)

const variable = "SPHINXGAMES_SLOW"

// Only skips the test unless SPHINXGAMES_SLOW is set.
func Only(t testing.TB) {
	t.Helper()
	if os.Getenv(variable) == "" {
		t.Skipf("slow: set %s=1 to run it", variable)
	}
}

// Few yields every case of a table if SPHINXGAMES_SLOW is set, and otherwise every
// fourth. It is for tables in which each case is a whole run.
func Few[C any](t testing.TB, cases []C) iter.Seq2[int, C] {
	t.Helper()
	const stride = 4
	if os.Getenv(variable) != "" {
		return slices.All(cases)
	}
	t.Logf("slow: playing %d of %d cases; set %s=1 to play all", (len(cases)+stride-1)/stride, len(cases), variable)
	return func(yield func(int, C) bool) {
		for i := 0; i < len(cases) && yield(i, cases[i]); i += stride {
		}
	}
}

// FewNamed is [Few], in the order of the cases' names.
func FewNamed[C any](t testing.TB, cases map[string]C) map[string]C {
	t.Helper()
	few := map[string]C{}
	for _, name := range Few(t, slices.Sorted(maps.Keys(cases))) {
		few[name] = cases[name]
	}
	return few
}

// Condition gives testscript the condition [slow], which holds where [Only] does not skip.
func Condition(name string) (bool, error) {
	if name != "slow" {
		return false, fmt.Errorf("unknown condition %q", name)
	}
	return os.Getenv(variable) != "", nil
}
