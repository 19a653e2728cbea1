package games_test

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/slow"
	"example.com/sphinxgames/internal/testkit/toymix"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
	"example.com/sphinxgames/scheme/lightning"
)

func TestFaultsOfDeployedFormatsAreFound(t *testing.T) {
	for name, c := range map[string]struct {
		mix             toymix.Mix
		game, adversary string
		says            string
	}{
		"a lost empty message":  {toymix.Mix{Varied: true, Flaw: toymix.LostEmptyMessage}, "correctness", "", "drops it"},
		"lost data of one size": {toymix.Mix{Varied: true, Flaw: toymix.LostData}, "correctness", "", "gets the wrong data"},
		"a length that shows": {toymix.Mix{Varied: true, Flaw: toymix.LengthShows,
			At: func(l toymix.Layer) bool { return l.Hop == 0 }}, "tlu", "learned", "the length of the packet"},
		"data that shows":       {toymix.Mix{Varied: true, Flaw: toymix.PaddingShowsData}, "sti", "learned", "the exit's view"},
		"one alpha, three hops": {toymix.Mix{MinPath: 3, MaxPath: 3, Flaw: toymix.SameAlpha}, "tlu", "key-link", "alpha is unchanged"},
		"and in uc":             {toymix.Mix{MinPath: 3, MaxPath: 3, Flaw: toymix.SameAlpha}, "uc", "learned", "repeat bytes 0–3"},
		"and in linkage":        {toymix.Mix{MinPath: 3, MaxPath: 3, Flaw: toymix.SameAlpha}, "linkage", "learned", "repeat bytes 0–3"},
		"a tag, three hops": {toymix.Mix{MinPath: 3, MaxPath: 3, Flaw: toymix.SenderTag}, "sti", "learned",
			"another onion of that sender"},
		"one alpha, shrinking": {toymix.Mix{Shrinks: true, Flaw: toymix.SameAlpha}, "tlu", "learned", "repeat"},
	} {
		t.Run(name, func(t *testing.T) {
			report := play(t, c.mix, games.Options{Game: c.game, Adversary: c.adversary, Trials: 80})
			expect(t, report, broken)
			assert.Contains(t, text(t, report), c.says)
		})
	}
}

func TestTheNetworkGamesPlayAFormatOfThreeHops(t *testing.T) {
	slow.Only(t)
	for _, game := range []string{"uc", "linkage"} {
		report := play(t, toymix.Mix{MinPath: 3, MaxPath: 3, Varied: true}, games.Options{Game: game, Trials: 60})
		expect(t, report, bounded)
		assert.False(t, slices.ContainsFunc(report.Results, func(r reports.Result) bool { return slices.Max(r.Ones) > 0 }), text(t, report))
	}
}

func TestALengthThatIsDeclaredIsNoMark(t *testing.T) {
	mix := toymix.Mix{Varied: true, Flaw: toymix.LengthShows, MaxPath: 2}
	expect(t, play(t, mix, games.Options{Adversary: "malformed"}), bounded)
}

func TestTheRulesOfReplayTagsTellTwoCasesApart(t *testing.T) {
	for flaw, c := range map[toymix.Flaw]struct {
		byTag float64
		says  string
	}{toymix.LooseKey: {bounded, "the replay tag and the output stay the same"}, toymix.LooseKeyAndTag: {broken, "with a new replay tag"}} {
		mix := toymix.Mix{MaxPath: 2, Group: group.X25519(), Flaw: flaw}
		report := play(t, mix, games.Options{Game: "tlu", Adversary: "key-maul", Trials: 60})
		expect(t, report, 1)
		assert.Contains(t, report.Causes[0].Text, c.says)
		expect(t, play(t, mix, games.Options{Game: "tlu", Adversary: "key-maul", Rules: "replay-tag"}), c.byTag)
	}
	// A change that is passed on still links, whatever the tag.
	expect(t, play(t, toymix.Mix{MaxPath: 2, Flaw: toymix.OpenByte},
		games.Options{Game: "tlu", Adversary: "sweep", Rules: "replay-tag", Trials: 60}), broken)
}

func TestAWrapperThatPassesOnInfoGetsOnlyWhatItGotBefore(t *testing.T) {
	inner, err := lightning.New("filler=deterministic")
	require.NoError(t, err)
	s := strict{inner, t}
	expect(t, play(t, s, games.Options{Game: "correctness", Trials: 60}), bounded)
	assert.Equal(t, []reports.Verdict{reports.NotApplicable}, verdicts(play(t, s, games.Options{Adversary: "refusals"})))
}

type strict struct {
	scheme.Scheme
	t *testing.T
}

func (s strict) Form(r io.Reader, o scheme.Onion) (packet, state []byte, err error) {
	assert.True(s.t, o.PathData == nil && len(o.Message) == s.Describe().MessageSize && len(o.Path) >= 1 &&
		len(o.Path) <= s.Describe().MaxPath)
	return s.Scheme.Form(r, o)
}

func viewing(edit func(packet []byte, out *scheme.Outcome)) scheme.Scheme {
	return relaying(func(packet []byte, process process) scheme.Outcome {
		out := process(packet)
		edit(packet, &out)
		return out
	})
}

func TestAMistakeInTheAdapterIsNamedBeforeAnyGame(t *testing.T) {
	var filter, delivered sync.Map
	var previous atomic.Pointer[[]byte]
	withoutFields := func(by int) scheme.Scheme {
		return describing(func(info *scheme.Info) { info.HeaderSize, info.Fields = info.HeaderSize+by, nil })
	}
	for want, s := range map[string]scheme.Scheme{
		"header_size is 197, but a relay treats bytes 196 to 196 as payload": withoutFields(1),
		"set header_size to 196; if 266 is right":                            withoutFields(70),
		"header_size is 180, but a relay checks the first 196 bytes":         withoutFields(-16),
		"header_size is 190, but the header's field gamma ends at byte 196":  describing(func(info *scheme.Info) { info.HeaderSize -= 6 }),
		"message_size is 20, but no onion arrives at that size":              describing(func(info *scheme.Info) { info.MessageSize = 20 }),

		"receiver_size is 32, but no onion arrives at that size": describing(func(info *scheme.Info) { info.ReceiverSize = 32 }),
		"set max_path to 5; if 9 is right": describing(func(info *scheme.Info) {
			info.MaxPath,
				info.MaxBack = 9, 5
		}),
		"set max_back to 5": describing(func(info *scheme.Info) { info.MaxBack = 6 }),
		"reply_size (15)":   describing(func(info *scheme.Info) { info.ReplySize = 15 }),
		"set min_path to 3": schemetest.Wrapper{Inner: toymix.Mix{MinPath: 3},
			Info: func(info *scheme.Info) { info.MinPath = 1 }},
		"message_size is 320, but what arrives has 319 bytes": viewing(func(_ []byte,
			out *scheme.Outcome) {
			out.Message = out.Message[min(1, len(out.Message)):]
		}),
		"the replay filter is on": viewing(func(packet []byte, out *scheme.Outcome) {
			if _, seen := filter.LoadOrStore(string(packet), true); seen {
				*out = scheme.Outcome{}
			}
		}),
		"state is kept between requests": viewing(func(packet []byte, out *scheme.Outcome) {
			if _, seen := delivered.LoadOrStore(string(packet), true); seen && out.Kind == scheme.Exit {
				out.Receiver[0]++
			}
		}),
		"one packet gives two views": viewing(func(_ []byte, out *scheme.Outcome) {
			if stale := previous.Swap(new(out.View)); stale != nil {
				out.View = *stale
			}
		}),
		"it is the packet as it came": viewing(func(packet []byte, out *scheme.Outcome) { out.View = packet }),
		"it holds neither the next relay": viewing(func(_ []byte,
			out *scheme.Outcome) {
			out.View = seed.FromText(string(out.View)).Bytes(200)
		}),
		"reply drops every packet": schemetest.Wrapper{Inner: schemetest.Quick(""),
			Replied: func(_, _ []byte, _ process) scheme.Outcome { return scheme.Outcome{} }}.WithReplies(),
		"no sealed packet decrypts": idleSeal{schemetest.Quick("replies=nymserver")},
	} {
		report := play(t, s, games.Options{Game: "tlu"})
		assert.Contains(t, report.Refused, want)
		assert.Contains(t, report.Refused, "\nhint: ")
		assert.Equal(t, []any{2, []reports.Verdict{reports.Error}}, []any{report.ExitCode(), verdicts(report)}, want)
	}
}

type idleSeal struct{ scheme.Scheme }

func (idleSeal) Seal(_ scheme.Relay, packet, _ []byte, _ [][]byte) ([]byte, error) {
	return packet, nil
}

func TestAFaultAtTheEndOfTheHeaderIsNotBlamedOnTheAdapter(t *testing.T) {
	end := schemetest.Quick("").Describe().HeaderSize - 1
	report := play(t, ignoring(end, 1), games.Options{Game: "tlu", Adversary: "sweep", Trials: 60})
	assert.Empty(t, report.Refused)
	expect(t, report, 1)
}

func TestWhatCouldNotBeTriedIsSaidBesideTheVerdict(t *testing.T) {
	short := schemetest.Wrapper{Inner: schemetest.Quick("padding=zero"), Relay: func(packet []byte, process process) scheme.Outcome {
		out := process(packet)
		out.View, out.ReplayTag = out.View[:min(32, len(out.View))], nil
		return out
	}}
	report := play(t, short, games.Options{Adversary: "zero-padding"})
	assert.Equal(t, []reports.Verdict{reports.NotApplicable}, verdicts(report))
	assert.Contains(t, reasons(report), "too short to hold")
	for _, format := range reports.Formats() {
		var b strings.Builder
		require.NoError(t, report.Write(&b, format))
		for _, want := range []string{"a view of the whole routing block", "a replay", "behind the MAC", "timing", "relay state"} {
			assert.Contains(t, b.String(), want, format)
		}
	}
	full := play(t, toymix.Mix{Varied: true, MaxPath: 2}, games.Options{Trials: 1})
	for _, untried := range full.Untried {
		lacks := []string{"", "the scheme as a program, with -exec", "filter", "failures, if the format has them"}
		assert.Contains(t, lacks, untried.Needs, "this scheme gives all else")
	}
	assert.Subset(t, full.Untried, []reports.Untried{
		{Kind: "timing and other side channels"}, {Kind: "relay state other than the replay filter"},
	})
}

// A growingBlock shows its exit more zeros at the payload's end, the shorter the reply path is.
type growingBlock struct{ scheme.Scheme }

func (s growingBlock) Describe() scheme.Info {
	info := s.Scheme.Describe()
	info.ReplySize, info.MessageSize = info.MessageSize, info.MessageSize-1
	return info
}

func (s growingBlock) Form(rand io.Reader, o scheme.Onion) (packet, state []byte, err error) {
	o.Message = append(slices.Clone(o.Message), byte(len(o.Back)))
	return s.Scheme.Form(rand, o)
}

func (s growingBlock) Reply(rand io.Reader, exit scheme.Relay, packet, message []byte) (scheme.Outcome, error) {
	return s.Scheme.(scheme.Replier).Reply(rand, exit, packet, message)
}

func (s growingBlock) Process(relay scheme.Relay, packet []byte, pending [][]byte) (scheme.Outcome, error) {
	out, err := s.Scheme.Process(relay, packet, pending)
	if last := len(out.Message) - 1; out.Kind == scheme.Exit {
		used := 32 * int(out.Message[last])
		out.Message, out.View = out.Message[:last], slices.Concat(out.View, bytes.Repeat([]byte{1}, used), make([]byte, 64-used))
	}
	return out, err
}

func TestZerosInThePayloadAreNotBlamedOnTheHeader(t *testing.T) {
	s := growingBlock{schemetest.Quick("hops=2")}
	assert.Contains(t, onlyCause(t, play(t, s, games.Options{Adversary: "zero-padding", Trials: 40})).Fix, "give the reply block")
}
