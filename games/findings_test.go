package games_test

import (
	"context"
	"encoding/hex"
	"fmt"
	"math/bits"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/slow"
	"example.com/sphinxgames/internal/testkit/toymix"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// twoFaults crashes on an invalid alpha, and has a byte outside the MAC.
func twoFaults() scheme.Scheme {
	return schemetest.Wrapper{Inner: toymix.Mix{MaxPath: 2, Flaw: toymix.OpenByte},
		Relay: func(packet []byte, process process) scheme.Outcome {
			if _, err := group.Toy().Decode(packet[:min(4, len(packet))]); err != nil && len(packet) >= 4 {
				panic(err)
			}
			return process(packet)
		}}.WithReplies()
}

func kinds(report *reports.Report) (all []string) {
	for _, cause := range report.Causes {
		all = append(all, cause.Kind)
	}
	return all
}

func TestEachFaultIsOneCause(t *testing.T) {
	slow.Only(t)
	two := schemetest.FirstLayersOnly(schemetest.Sphinx("group=toy,hops=2,message=16,padding=zero,payload=stream"))
	loose := toymix.Mix{MaxPath: 2, Group: group.X25519(), Flaw: toymix.LooseKey}
	for name, c := range map[string]struct {
		scheme scheme.Scheme
		game   string
		kinds  []string
	}{
		"a loose key":              {loose, "tlu", []string{"header"}},
		"a crash and an open byte": {twoFaults(), "", []string{"header", "crash"}},
		"zeros and a stream":       {two, "", []string{"payload", "leak"}},
	} {
		t.Run(name, func(t *testing.T) {
			report := play(t, c.scheme, games.Options{Game: c.game, Trials: 40})
			require.Equal(t, c.kinds, kinds(report), text(t, report))
			assert.Greater(t, len(report.Causes[0].Results), 2)
			for _, cause := range report.Causes {
				for _, part := range []any{cause.Text, cause.Spots, cause.Games, cause.Step, cause.Fix, cause.Reproduce,
					cause.Example.Packet} {
					assert.NotEmpty(t, part, "%+v", cause)
				}
			}
		})
	}
}

func TestSweepGoesRoundACrash(t *testing.T) {
	report := play(t, twoFaults(), games.Options{Game: "tlu", Adversary: "sweep"})
	expect(t, report, 1)
	require.Equal(t, []string{"header", "crash"}, kinds(report))
	assert.Equal(t, []reports.Spot{{Offset: 4 + toymix.OpenAt, Size: 1}}, report.Causes[0].Spots)
	assert.Contains(t, report.Causes[1].Fix, "turn each decoding error into a drop")

	// With nothing else to find, what could not be played is still no evidence.
	crashing := relaying(func(packet []byte, process process) scheme.Outcome {
		if out := process(packet); out.Reason != "wrong MAC" {
			return out
		}
		panic("wrong MAC")
	})
	assert.Equal(t, []reports.Verdict{reports.Error}, verdicts(play(t, crashing, games.Options{Game: "tlu", Adversary: "sweep"})))
}

func TestAnExampleShowsItsFaultWithoutTheRunner(t *testing.T) {
	mix := toymix.Mix{Flaw: toymix.OpenByte, At: func(l toymix.Layer) bool { return l.N >= 3 && l.Hop == 1 }}
	x := play(t, mix, games.Options{Game: "tlu", Adversary: "sweep", Trials: 40}).Causes[0].Example
	assert.Regexp(t, "^a path of 3, (a|the) ", x.Shape, "the shortest path, and no reply")
	decode := func(text string) []byte {
		b, err := hex.DecodeString(text)
		require.NoError(t, err)
		return b
	}
	changed := decode(x.Packet)
	out, err := mix.Process(scheme.Relay{Name: decode(x.Name), Public: decode(x.Public), Secret: decode(x.Secret)}, changed, nil)
	require.NoError(t, err)
	assert.Equal(t, scheme.Forward, out.Kind)
	flipped := 0
	for i, b := range decode(x.Original) {
		flipped += bits.OnesCount8(b ^ changed[i])
	}
	assert.Equal(t, 1, flipped)
}

func TestASystematicSearchIsWholeAtAnyEpsilon(t *testing.T) {
	for _, length := range []int{0, 117, 400} {
		s := relaying(func(packet []byte, process process) scheme.Outcome {
			if len(packet) == length {
				panic("this length")
			}
			return process(packet)
		})
		expect(t, play(t, s, games.Options{Adversary: "malformed", Trials: 1}), broken)
	}
}

func TestASpaceTooLargeToCoverIsNotBounded(t *testing.T) {
	// The first trials are enough to say so, and the search would take minutes.
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	report, err := games.Check(ctx, schemetest.Sphinx("group=toy,hops=1,replies=nymserver,message=132000"), games.Options{
		Adversary: "tamper", Seed: "test", Progress: func(p games.Progress) {
			if p.Trials > 0 && p.Playing == "robustness tamper" {
				stop()
			}
		},
	})
	require.NoError(t, err)
	assert.NotContains(t, verdicts(report), reports.Bounded)
	assert.Contains(t, report.Results[0].Blind, "of the 132032 payload bytes")
}

func TestAHangCountsOnlyIfItRepeats(t *testing.T) {
	release := make(chan struct{})
	defer close(release)
	var calls atomic.Int32
	once := relaying(func(packet []byte, process process) scheme.Outcome {
		if calls.Add(1) == 300 {
			<-release
		}
		return process(packet)
	})
	expect(t, play(t, once, games.Options{Game: "correctness", Trials: 100, Timeout: time.Second}), bounded)
	assert.Greater(t, calls.Load(), int32(300))
}

func TestAFindingNamesOnlyTheBytesAtFaultAndTheSmallestChange(t *testing.T) {
	for _, seed := range []string{"1", "2"} {
		report := play(t, schemetest.Sphinx("padding=zero"), games.Options{Adversary: "zero-padding", Seed: seed})
		assert.Equal(t, []reports.Spot{{View: "the exit's view", ViewSize: 1280, Offset: 144, Size: 32}}, report.Causes[0].Spots)
	}
	report := play(t, schemetest.Quick("bug=short-panic,hops=2"), games.Options{Adversary: "malformed"})
	assert.Equal(t, "a packet shorter by 1", report.Causes[0].Example.Change)
}

func TestCrashesThatQuoteTheirInputAreOneCauseAndManyCausesAreAllKept(t *testing.T) {
	s := failing{toymix.Mix{MaxPath: 1}, func(packet []byte) error {
		if n := len(packet); n < 12 {
			return fmt.Errorf("no field %c", 'g'+n)
		} else if n < 100 {
			return fmt.Errorf("cannot decode %+q", append([]byte{0xff}, packet...))
		}
		return nil
	}}
	report := play(t, s, games.Options{Adversary: "malformed", Trials: 8})
	assert.Len(t, report.Causes, 12+1, text(t, report))
	assert.Contains(t, report.Summary(), "Every cause is a crash")
}

// failing returns an error for some packets.
type failing struct {
	toymix.Mix
	with func(packet []byte) error
}

func (s failing) Process(relay scheme.Relay, packet []byte, pending [][]byte) (scheme.Outcome, error) {
	if err := s.with(packet); err != nil {
		return scheme.Outcome{}, err
	}
	return s.Mix.Process(relay, packet, pending)
}
