package games_test

import (
	"bytes"
	"cmp"
	"context"
	"encoding/hex"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/slow"
	"example.com/sphinxgames/internal/testkit/toymix"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// play is check at a loose ε, where a fault in one shape is easiest to miss.
func play(t require.TestingT, s scheme.Scheme, o games.Options) *reports.Report {
	o.Seed, o.Epsilon = cmp.Or(o.Seed, "test"), 0.2
	report, err := games.Check(controls.In(context.Background()), s, o)
	require.NoError(t, err)
	return report
}

func TestSoundFormatsOfEveryKindPassTheSuite(t *testing.T) {
	slow.Only(t)
	for name, mix := range map[string]toymix.Mix{
		"varied": {Varied: true, MaxPath: 3}, "three hops": {MinPath: 3, MaxPath: 3}, "shrinking": {Shrinks: true, MinPath: 2, MaxPath: 3},
	} {
		t.Run(name, func(t *testing.T) {
			report := play(t, mix, games.Options{})
			expect(t, report, bounded)
			assert.Empty(t, report.Causes)
			for _, r := range report.Results {
				if r.Game == "tlu" && r.Adversary == "learned" || r.Game == "slu" && r.Adversary == "sweep" || r.Game == "robustness" {
					assert.Equal(t, reports.Bounded, r.Verdict, "%s: %s", r.Key, r.Reason)
				}
			}
		})
	}
}

// A planting is a kind of flaw, the row that must find it, and where it can sit.
type planting struct {
	flaw            toymix.Flaw
	game, adversary string
	fits            func(n, back, hop int) bool
}

var messageKinds = []func([]byte) bool{
	func([]byte) bool { return true },
	func(m []byte) bool { return bytes.Count(m, []byte{0}) == len(m) },
	func(m []byte) bool { return bytes.Count(m, []byte{0xff}) == len(m) },
	func(m []byte) bool { return bytes.HasPrefix(m, []byte("forward")) },
}

func TestAFaultAtOneShapeIsFound(t *testing.T) {
	atExit := func(n, _, hop int) bool { return hop == n-1 }
	onTheWay := func(n, _, hop int) bool { return hop < n-1 }
	onTheWayBack := func(n, back, hop int) bool { return n <= hop && hop < n+back-1 }
	forwarding := func(n, back, hop int) bool { return onTheWay(n, back, hop) || onTheWayBack(n, back, hop) }
	for name, p := range map[string]planting{
		"zero padding":     {toymix.ZeroPadding, "sti", "zero-padding", atExit},
		"a marked padding": {toymix.MarkedPadding, "sti", "learned", atExit},
		"a sender's tag":   {toymix.SenderTag, "sti", "learned", func(n, back, hop int) bool { return hop == n-1 && back > 1 }},
		"a stream cipher":  {toymix.Stream, "tlu", "tagging", atExit},
		"no blinding":      {toymix.SameAlpha, "tlu", "key-link", onTheWay},
		"none on a reply":  {toymix.SameAlpha, "slu", "learned", onTheWayBack},
		"any length":       {toymix.AnyLength, "robustness", "malformed", forwarding},
		"a reply twice":    {toymix.TagOnPayload, "robustness", "replay-tag", func(n, _, hop int) bool { return hop >= n }},
		"an open byte":     {toymix.OpenByte, "tlu", "sweep", func(n, _, hop int) bool { return hop < n }},
	} {
		t.Run(name, func(t *testing.T) {
			// Each case takes a search, so there are fewer than rapid would draw.
			for example := range 3 {
				at := rapid.Custom(func(t *rapid.T) toymix.Layer {
					return toymix.Layer{N: rapid.IntRange(1, 3).Draw(t, "n"), Back: rapid.IntRange(0, 3).Draw(t, "back"),
						Hop: rapid.IntRange(0, 5).Draw(t, "hop")}
				}).Filter(func(l toymix.Layer) bool { return l.Hop < l.N+l.Back && p.fits(l.N, l.Back, l.Hop) })
				want, kind := drawn(at, name, example), messageKinds[0]
				// These flaws show in one sample, so they are found for one kind of message too.
				if slices.Contains([]toymix.Flaw{toymix.ZeroPadding, toymix.Stream, toymix.AnyLength, toymix.TagOnPayload}, p.flaw) {
					kind = drawn(rapid.SampledFrom(messageKinds), name, example)
				}
				mix := toymix.Mix{MaxPath: 3, Flaw: p.flaw, At: func(l toymix.Layer) bool {
					return l.N == want.N && l.Back == want.Back && l.Hop == want.Hop && kind(l.Message)
				}}
				report := play(t, mix, games.Options{Game: p.game, Adversary: p.adversary, Trials: 60})
				require.Equal(t, 1, report.ExitCode(), "%+v\n%s", want, text(t, report))
				assert.Regexp(t, `a path of \d`, strongest(report).Shapes.Measured)
			}
		})
	}
}

// drawn returns a fixed example of a generator.
func drawn[V any](g *rapid.Generator[V], name string, example int) V {
	return g.Example(int(crc32.ChecksumIEEE([]byte(name))>>8) + example)
}

func TestNoReachIsFixed(t *testing.T) {
	long := toymix.Mix{MaxPath: 12, Flaw: toymix.ZeroPadding, At: func(l toymix.Layer) bool { return l.N == 11 && l.Hop == 10 }}
	report := play(t, long, games.Options{Adversary: "zero-padding", Trials: 60})
	expect(t, report, 1)
	assert.Contains(t, report.Causes[0].Example.Shape, "a path of 11")

	long.Flaw = toymix.Sound
	assert.Contains(t, text(t, play(t, long, games.Options{Adversary: "zero-padding"})), "but not every pair")
}

func TestAWeakLeakAtOneLengthIsFound(t *testing.T) {
	mix := toymix.Mix{Flaw: toymix.BiasedPadding, At: func(l toymix.Layer) bool { return l.N == 3 && l.Hop == 2 }}
	expect(t, play(t, mix, games.Options{Game: "sti", Adversary: "learned", Trials: 80}), broken)
}

func TestKeyMaulFindsAKeyThatIsNotNamed(t *testing.T) {
	canonical := func(flaw toymix.Flaw) scheme.Scheme {
		return schemetest.Wrapper{
			Inner: toymix.Mix{MaxPath: 2, Group: group.X25519(), Flaw: flaw}, Info: func(info *scheme.Info) { info.Fields = nil },
			Relay: func(packet []byte, process process) scheme.Outcome {
				if len(packet) > 31 && packet[31] >= 0x80 {
					return scheme.Outcome{}
				}
				return process(packet)
			},
		}
	}
	for _, o := range []games.Options{{Game: "tlu", Adversary: "key-maul"}, {Adversary: "replay-tag"}} {
		report := play(t, canonical(toymix.LooseKeyAndTag), o)
		expect(t, report, broken)
		assert.Regexp(t, `the key at byte 0 \(X25519\) (as 1/u|plus a point)`, text(t, report))
		expect(t, play(t, canonical(toymix.Sound), o), bounded)
	}
}

// A streamLayout lays a short message out in a stream-encrypted payload.
type streamLayout struct {
	schemetest.Wrapper
	encode func(message []byte) []byte
}

func (s streamLayout) Form(r io.Reader, o scheme.Onion) (packet, state []byte, err error) {
	o.Message = s.encode(o.Message)
	return s.Wrapper.Form(r, o)
}

func TestTaggingSeesAFlipWhereverTheMessageSits(t *testing.T) {
	const room, size = 320, 12
	at := func(offset int) (func([]byte) []byte, func([]byte) ([]byte, bool)) {
		return func(m []byte) []byte { return slices.Concat(make([]byte, offset), m, make([]byte, room-offset-len(m))) },
			func(b []byte) ([]byte, bool) {
				return b[offset:][:size], !slices.ContainsFunc(slices.Concat(b[:offset], b[offset+size:]),
					func(x byte) bool { return x != 0 })
			}
	}
	type codec struct {
		encode func([]byte) []byte
		decode func([]byte) ([]byte, bool)
	}
	layouts := map[string]codec{"in hex, and the rest ignored": {
		func(m []byte) []byte { return append([]byte(hex.EncodeToString(m)), make([]byte, room-2*size)...) },
		func(b []byte) ([]byte, bool) { m, err := hex.DecodeString(string(b[:2*size])); return m, err == nil },
	}}
	for _, offset := range []int{0, 151, room - size} {
		encode, decode := at(offset)
		layouts[fmt.Sprint("at ", offset, ", and the rest checked")] = codec{encode, decode}
	}
	for name, layout := range layouts {
		s := streamLayout{encode: layout.encode, Wrapper: schemetest.Wrapper{
			Inner: schemetest.Quick("payload=stream,replies=nymserver,receiver=0,hops=2"),
			Info:  func(info *scheme.Info) { info.MessageSize = size },
			Relay: func(packet []byte, process process) scheme.Outcome {
				out, ok := process(packet), true
				if out.View = nil; out.Kind == scheme.Exit {
					out.Message, ok = layout.decode(out.Message)
				}
				return map[bool]scheme.Outcome{true: out}[ok]
			},
		}}
		report := play(t, s, games.Options{Game: "tlu", Adversary: "tagging", Trials: 100})
		assert.Equal(t, []reports.Verdict{reports.Broken}, verdicts(report), "%s\n%s", name, text(t, report))
	}
}
