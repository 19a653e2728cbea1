package script

import (
	"testing"

	"example.com/sphinxgames/internal/testkit/proptest"
)

func TestMain(m *testing.M) { proptest.Main(m) }
