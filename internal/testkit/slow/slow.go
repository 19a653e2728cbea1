// Package slow keeps tests that are slow by nature out of a plain go test.
package slow

import (
	"fmt"
	"os"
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

// Condition gives testscript the condition [slow], which holds where [Only] does not skip.
func Condition(name string) (bool, error) {
	if name != "slow" {
		return false, fmt.Errorf("unknown condition %q", name)
	}
	return os.Getenv(variable) != "", nil
}
