package runner

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func TestAHangDoesNotAccountForACrash(t *testing.T) {
	panics := func([]byte, func([]byte) scheme.Outcome) scheme.Outcome { panic("in a later trial") }
	subject, err := trial.NewSubject(t.Context(), schemetest.Wrapper{Inner: schemetest.Quick(""), Relay: panics}, time.Minute)
	require.NoError(t, err)
	subject.Run(t.Context(), seed.Seed{}, func(played *trial.T) bool { played.Process(scheme.Relay{}, nil); return false })
	e := &experiment{target: &target{subject: subject}}
	e.ledger.write(e, lab.Certain, reports.CodeHang.Finding("it hangs"))
	e.writeCrashes()
	var result reports.Result
	e.ledger.fill(&result)
	require.Len(t, result.Beside, 2)
	assert.Contains(t, result.Beside[1].Text, "in a later trial")
}
