package script

import (
	"testing"

	"example.com/sphinxgames/internal/proptest"
)

func TestMain(m *testing.M) { proptest.Main(m) }
