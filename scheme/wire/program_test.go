package wire

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/operation"
	"example.com/sphinxgames/scheme"
)

func is[T any](p Program) bool {
	_, ok := p.(T)
	return ok
}

func TestAProgramHasTheInterfacesThatItDeclares(t *testing.T) {
	seal := operation.Missing{Kind: "parser faults behind the MAC", Needs: "seal"}
	secrets := operation.Missing{Kind: "leaked, reused or weak keys", Needs: "secrets"}
	replies := operation.Missing{Kind: "faults in replies", Needs: "replies"}
	failures := operation.Missing{Kind: "faults in failure onions", Needs: "failures"}
	for _, c := range []struct {
		quirk, variant string
		replies, seals bool
		untried        []operation.Missing
	}{
		{"none", "", true, true, nil},
		{"no seal", "", true, false, []operation.Missing{seal}},
		{"none", "replies=nymserver", false, true, []operation.Missing{replies}},
		{"no seal", "replies=nymserver", false, false, []operation.Missing{seal, replies}},
	} {
		p := start(t, adapter(c.quirk, c.variant), time.Minute)
		assert.Equal(t, c.replies, is[scheme.Replier](p), c)
		assert.Equal(t, c.seals, is[scheme.Sealer](p), c)
		assert.True(t, is[scheme.Extender](p) && is[scheme.Revealer](p), c)

		subject, err := trial.NewSubject(t.Context(), p, time.Minute)
		require.NoError(t, err)
		assert.Equal(t, append(c.untried, failures), operation.Untried(subject, trial.Traits{Secrets: true}), c)
		assert.Contains(t, operation.Untried(subject, trial.Traits{}), secrets, c)
	}
}
