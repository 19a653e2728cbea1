package runner

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func TestAHangDoesNotAccountForACrash(t *testing.T) {
	panics := func([]byte, func([]byte) scheme.Outcome) scheme.Outcome { panic("in a later trial") }
	subject, err := trial.NewSubject(t.Context(), schemetest.Wrapper{Inner: schemetest.Quick(""), Relay: panics}, time.Minute)
	require.NoError(t, err)
	subject.Run(t.Context(), seed.Seed{}, func(played *trial.T) bool { played.Process(scheme.Relay{}, nil); return false })
	for kind, want := range map[string]int{fault.Hang: 1, fault.Crash: 0} {
		report := &reports.Report{Results: []reports.Result{{}}, Causes: []reports.Cause{{Kind: kind}}}
		(&target{subject: subject}).keepCrash(report)
		assert.Len(t, report.Results[0].Beside, want, kind)
	}
}
