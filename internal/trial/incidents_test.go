package trial

import (
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestEndlessWordingsOfAnErrorHideNoOtherCrash(t *testing.T) {
	s := &Subject{seen: newIncidents()}
	fail := func(words string) {
		s.seen.crashed(&SchemeError{Op: "process", Err: &Said{Err: errors.New(words), Words: words}}, "", nil)
	}
	for i := range mostWordings {
		fail("no field " + strings.Repeat("x", 1+i%32) + " in " + strings.Repeat("y", 1+i/32))
	}
	assert.Len(t, s.NewCrashes(), mostWordings)
	assert.Empty(t, s.Remarks())

	fail("one more wording")
	fail("index out of range (at parse.go:7)")
	if kept := s.NewCrashes(); assert.Len(t, kept, 1) {
		assert.Equal(t, "parse.go:7", CrashOf(kept[0].Err).Site)
	}
	assert.Len(t, s.Remarks(), 1)
}
