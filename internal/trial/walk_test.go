package trial_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/toymix"
	"example.com/sphinxgames/internal/trial"
)

func TestAWalkGoesAsFarAsAsked(t *testing.T) {
	require.NoError(t, schemetest.Run(toymix.Mix{Varied: true}, "walk", func(tr *trial.T) bool {
		r := tr.Coins.Stream()
		whole := tr.Send(r.Seed(), tr.PlainChoice(r, 2, 2), []byte("answer"))
		var roles []string
		for _, s := range whole.Steps {
			roles = append(roles, s.Name())
		}
		assert.Equal(t, []string{"relay 1", "the exit", "reply relay 1", "the sender"}, roles)
		_, problem := whole.Problem(&tr.Sizes)
		assert.Empty(t, problem)

		first := whole.Steps[0].Packet
		assert.Empty(t, whole.Route.Walk(tr, 0, 2, first).Next, "an exit at the end of a walk is not asked to reply")
		assert.Equal(t, whole.Steps[2].Packet, whole.Approach(tr, 0, 2, first).Next)

		first[len(first)-1] ^= 1
		tagged := whole.Route.Walk(tr, 0, 4, first)
		_, problem = tagged.Problem(&tr.Sizes)
		assert.Equal(t, []any{false, 2, "the exit drops it"}, []any{tagged.Arrived, len(tagged.Steps), problem})

		whole.Reply = []byte("anther")
		_, problem = whole.Problem(&tr.Sizes)
		assert.Equal(t, "the sender gets the wrong message (byte 2 is 0x73 in place of 0x74)", problem)
		return false
	}).Err)
}
