package probe

import (
	"errors"
	"math"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// labOn plays its trials one after another.
func labOn(t *testing.T, s scheme.Scheme, changes int) *lab.Lab {
	subject, err := trial.NewSubject(t.Context(), s, time.Minute)
	require.NoError(t, err)
	l := &lab.Lab{Sizes: &subject.Sizes, Effort: lab.Effort{Changes: changes}}
	l.Shared = func(_ string, search func(*lab.Lab) any) any { return search(l) }
	l = l.On(func(of lab.Trials, play func(*trial.T, int)) {
		for i := range of.Each {
			record := subject.Run(t.Context(), seed.FromText(strconv.Itoa(i)), func(tr *trial.T) bool { play(tr, i); return false })
			require.NoError(t, record.Err)
		}
	})
	return l
}

// atFirstHop makes changes in one layer, as a scan does, and returns what it has found and how many it has made.
func atFirstHop(l *lab.Lab, changes func(*Prober)) Scanned {
	return Scan{ThoroughOnly: true, Changes: func(p *Prober) {
		if p.turn == 0 && p.At.Site() == shape.Smallest(l.Sizes)[0] {
			p.stride = 1
			changes(p)
		}
	}}.Run(l)
}

func flipping(bytes int, judge Judge) func(*Prober) {
	return func(p *Prober) {
		for offset := range bytes {
			p.flipEachBit(offset, judge)
		}
	}
}

func TestErrandsMakeEachChangeOnceAndKeepWhatTheLastFinds(t *testing.T) {
	const bytes = 300 // more than a wave
	for _, effort := range []int{math.MaxInt, math.MaxInt - 1} {
		seen, trials := map[string]int{}, map[*lab.Kit]bool{}
		scanned := atFirstHop(labOn(t, schemetest.Quick(""), effort), flipping(bytes,
			func(k *lab.Kit, at shape.Layer, packet []byte) (out scheme.Outcome, f *reports.Finding) {
				seen[string(packet)]++
				if trials[k] = true; packet[bytes-1] == at.Packet[bytes-1]^0x80 {
					f = &reports.Finding{Signature: "the last bit"}
				}
				return out, f
			}))
		assert.Equal(t, []int{8 * bytes, 8 * bytes}, []int{len(seen), scanned.Changes})
		assert.Equal(t, effort == math.MaxInt, len(trials) == bytes, "only a search with no limit has errands")
		require.Len(t, scanned.Witnesses, 1)
		assert.Equal(t, []reports.Spot{{Offset: bytes - 1, Size: 1}}, scanned.Witnesses[0].Spots)
	}
}

func TestErrandsStopOnceALayerHasCrashedTooOften(t *testing.T) {
	const bytes = 500
	crashes := func(*lab.Kit, shape.Layer, []byte) (scheme.Outcome, *reports.Finding) {
		return scheme.Outcome{}, new(lab.Crash(errors.New("index out of range")))
	}
	scanned := atFirstHop(labOn(t, schemetest.Quick(""), math.MaxInt), flipping(bytes, crashes))
	assert.Len(t, scanned.Witnesses, 1)
	assert.Less(t, scanned.Changes, bytes/2)
}

func TestRunawayMemoryAtEveryByteIsAskedForOnce(t *testing.T) {
	swells := func(*lab.Kit, shape.Layer, []byte) (scheme.Outcome, *reports.Finding) {
		return scheme.Outcome{}, new(lab.Crash(trial.ErrMemory))
	}
	scanned := atFirstHop(labOn(t, schemetest.Quick(""), math.MaxInt), flipping(100, swells))
	assert.Equal(t, []int{1, 1}, []int{len(scanned.Witnesses), scanned.Changes})
}

// viewAsPacket shows a judge the view that was sealed.
type viewAsPacket struct{ scheme.Scheme }

func (s viewAsPacket) Seal(_ scheme.Relay, _, view []byte, _ [][]byte) ([]byte, error) {
	return view, nil
}

func TestAByteThatIsReadGetsEachValueAndNoneTwice(t *testing.T) {
	const offset = 8
	view, seen := make([]byte, 64), map[string]int{}
	judge := func(_ *lab.Kit, _ shape.Layer, sealed []byte) (scheme.Outcome, *reports.Finding) {
		seen[string(sealed)]++
		return scheme.Outcome{Kind: scheme.Forward}, nil
	}
	atFirstHop(labOn(t, viewAsPacket{schemetest.Quick("")}, math.MaxInt), func(p *Prober) {
		require.True(t, (&sealer{Prober: p, judge: judge, view: view}).read(offset))
	})
	for value := 1; value < 256; value++ {
		one := make([]byte, len(view))
		one[offset] = byte(value)
		// Among zeros, a zero that is written at length gives a view with one other byte.
		if insertion := value == 0x80 || value >= 0xfd; insertion {
			assert.Positive(t, seen[string(one)], value)
		} else {
			assert.Equal(t, 1, seen[string(one)], value)
		}
	}
	huge := make([]byte, len(view))
	copy(huge[offset:], "\xff\xff\xff\xff")
	assert.Equal(t, 1, seen[string(huge)])
}
