package runner

import (
	"testing"

	"example.com/sphinxgames/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }
