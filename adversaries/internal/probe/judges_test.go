package probe

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/toymix"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// judged returns what a judge makes of a change at the first hop of two.
func judged(t *testing.T, s scheme.Scheme, judge Judge, change func(packet []byte) search.Change) (code reports.Code) {
	require.NoError(t, schemetest.Run(s, "judge", func(tr *trial.T) bool {
		k := lab.NewKit(tr, &tr.Sizes)
		at := shape.Of(2, 0).Send(k).Layer(0)
		if _, f := judge(k, at, change(at.Packet).Apply(at.Packet)); f != nil {
			code = f.Code
		}
		return false
	}).Err)
	return code
}

func TestTheHeadersJudgeSaysWhetherTheFilterStopsACopy(t *testing.T) {
	topBit := func([]byte) search.Change { return search.Flip(31, 7) }
	for flaw, want := range map[toymix.Flaw]reports.Code{
		toymix.Sound: "", toymix.LooseKey: reports.CodeHeaderAlias, toymix.LooseKeyAndTag: reports.CodeHeaderNewTag,
	} {
		assert.Equal(t, want, judged(t, toymix.Mix{Group: group.X25519(), Flaw: flaw}, JudgeHeader, topBit))
	}
}

func TestThePayloadsJudgeFollowsAChangeToTheExit(t *testing.T) {
	lastBit := func(packet []byte) search.Change { return search.Flip(len(packet)-1, 0) }
	inCheck := func([]byte) search.Change { return search.Flip(toymix.Mix{}.Describe().HeaderSize, 0) }
	assert.Empty(t, judged(t, toymix.Mix{}, JudgePayload, lastBit))
	assert.Equal(t, reports.CodePayloadUnchecked, judged(t, toymix.Mix{Flaw: toymix.Stream}, JudgePayload, lastBit))
	assert.Equal(t, reports.CodeMessageReadable, judged(t, toymix.Mix{Flaw: toymix.Stream}, JudgePayload, inCheck))
}
