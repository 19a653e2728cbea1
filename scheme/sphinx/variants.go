package sphinx

import (
	"bytes"
	"math"

	"golang.org/x/crypto/blake2b"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/format"
	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/internal/sphinx/lioness"
	"example.com/sphinxgames/internal/sphinx/rokem"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/scheme"
)

// A change is one value of an option, and the parameter that it replaces.
type change struct {
	value string
	apply func(*format.Format)
}

// switches lists the options that take a word. They apply in this order.
var switches = []struct {
	key, byDefault string
	changes        []change
}{
	{"padding", "random", []change{
		{"zero", func(f *format.Format) { f.Padding = zeroPadding }},
		{"biased", func(f *format.Format) { f.Padding = biasedPadding }},
	}},
	{"payload", "lioness", []change{
		{"stream", func(f *format.Format) { f.PRP, f.ReplyPRP = newStreamCipher, newStreamCipher }},
		{"plain", func(f *format.Format) { f.PRP = newNoCipher }},
	}},
	{"blinding", "on", []change{
		{"off", func(f *format.Format) { f.KEM.HashB = func(_, _ []byte) seed.Seed { return group.One } }},
	}},
	{"group", "ristretto255", []change{
		{"p256", inGroup(group.P256())},
		{"x25519", inGroup(group.X25519())},
		{"toy", inGroup(group.Toy())},
		{"bls12-381", inGroup(group.BLS12381())},
	}},
	{"reply", "sealed", []change{
		{"plain", func(f *format.Format) { f.ReplyPRP = newNoCipher }},
	}},
	{"replies", "payload", []change{
		{"nymserver", func(f *format.Format) { f.Nymserver = true }},
	}},
	{"filter", "sound", flawedFilters},
	{"failures", "none", failureFormats},
	{"bug", "none", []change{
		{"unchecked-reply", func(f *format.Format) { f.ReplyIntact = func([]byte) bool { return true } }},
		{"keystream-reuse", func(f *format.Format) { f.Padding = keystreamPadding }},
		{"alpha-replay-tag", tagOnAlpha},
		{"header-replay-tag", func(f *format.Format) { f.ReplayTag = tagOnBytes }},
		{"short-panic", func(f *format.Format) { f.WellSized = func(p []byte, size int) bool { return len(p) <= size } }},
		{"trimmed-message", func(f *format.Format) { f.Deliver = trimZeros }},
		{"cut-message", func(f *format.Format) { f.Accept = func(m []byte, size int) []byte { return m[:min(len(m), size)] } }},
		{"trusted-length", func(f *format.Format) { f.ReadEnding = func(rest []byte) { _ = rest[rest[0]] } }},
		{"no-keystream", func(f *format.Format) { f.PRG = func([32]byte, []byte) {} }},
		{"fixed-keys", func(f *format.Format) { f.KEM.HashStar = func([]byte) rokem.Keys { return rokem.HashStar(nil) } }},
		{"key-reuse", func(f *format.Format) { f.KEM.HashStar = oneKeyForTwo }},
		{"few-keys", func(f *format.Format) { f.Coins = fewSessionKeys }},
		{"public-blind", func(f *format.Format) { f.KEM.HashB = func(alpha, _ []byte) seed.Seed { return blake2b.Sum256(alpha) } }},
		{"unsolicited-reply", func(f *format.Format) { f.Unsolicited = takeAnyReply }},
		{"raw-blind", func(f *format.Format) {
			f.KEM.HashB = func(_, shared []byte) (blind seed.Seed) { copy(blind[:], shared); return blind }
		}},
	}},
}

func specs() []option.Spec {
	var all []option.Spec
	for _, s := range switches {
		choices := []string{s.byDefault}
		for _, c := range s.changes {
			choices = append(choices, c.value)
		}
		all = append(all, option.Word(s.key, choices...))
	}
	g := format.Default().Geometry
	return append(all,
		option.Number("mac", g.MACBits, 1, format.MaxMACBits),
		option.Number("hops", g.MaxPath, 1, format.MaxHops),
		option.Number("receiver", g.ReceiverSize, 0, format.MaxReceiverSize),
		option.Number("message", g.MessageSize, 1, format.MaxMessageSize),
		option.Number("capacity", format.Default().Filter.Capacity, 0, math.MaxInt32),
	)
}

func variant(values option.Values) (*format.Format, error) {
	if values.Word("bug") == "alpha-replay-tag" && values.Given("group") && values.Word("group") != "x25519" {
		return nil, option.Hinted("bug=alpha-replay-tag needs a group in which alpha has two encodings",
			"leave out group; the bug implies x25519")
	}
	f := format.Default()
	f.MACBits, f.MaxPath = values.Number("mac"), values.Number("hops")
	f.ReceiverSize, f.MessageSize = values.Number("receiver"), values.Number("message")
	f.Filter.Capacity = values.Number("capacity")
	for _, s := range switches {
		for _, c := range s.changes {
			if values.Word(s.key) == c.value {
				c.apply(f)
			}
		}
	}
	if f.Nymserver && f.Failures != nil {
		return nil, option.Hinted("a Sphinx with a nymserver has no failure onions", "leave out replies or failures")
	}
	if err := f.Validate(); err != nil {
		return nil, option.Hinted(err.Error(), "change the geometry with hops=, receiver= and message=")
	}
	return f, nil
}

func inGroup(g group.Group) func(*format.Format) {
	return func(f *format.Format) { f.KEM, f.AlphaSize = f.KEM.In(g), g.Size() }
}

func zeroPadding(_ seed.Seed, stream []byte) []byte { return make([]byte, len(stream)) }

func keystreamPadding(_ seed.Seed, stream []byte) []byte { return stream }

func biasedPadding(coins seed.Seed, stream []byte) []byte {
	const chanceOfOne = 0.45
	r, padding := coins.Stream(), make([]byte, len(stream))
	for bit := range 8 * len(padding) {
		if r.Float64() < chanceOfOne {
			padding[bit/8] |= 1 << (bit % 8)
		}
	}
	return padding
}

// tagOnAlpha is harmless where encodings are unique, so it brings X25519 along.
func tagOnAlpha(f *format.Format) {
	inGroup(group.X25519())(f)
	f.ReplayTag = func(header []byte, keys rokem.Keys) []byte { return tagOnBytes(header[:f.AlphaSize], keys) }
}

func tagOnBytes(b []byte, _ rokem.Keys) []byte {
	tag := blake2b.Sum256(b)
	return tag[:]
}

func oneKeyForTwo(shared []byte) rokem.Keys {
	keys := rokem.HashStar(shared)
	keys.Mu = keys.Rho
	return keys
}

// fewSessionKeys leaves a sender ten bits for the exponent of a forward header.
func fewSessionKeys(s seed.Seed) format.Coins {
	coins := format.NewCoins(s)
	coins.X = seed.FromText(string([]byte{coins.X[0], coins.X[1] & 3}))
	return coins
}

func takeAnyReply(payload []byte) scheme.Outcome {
	return scheme.Outcome{Kind: scheme.Reply, Message: bytes.Clone(payload)}
}

func trimZeros(message []byte) []byte { return bytes.Clone(bytes.TrimRight(message, "\x00")) }

type streamCipher [32]byte

func newStreamCipher(key [32]byte) format.Permutation { return streamCipher(key) }

func (c streamCipher) Encrypt(payload []byte) { lioness.XORKeyStream(c, payload) }
func (c streamCipher) Decrypt(payload []byte) { lioness.XORKeyStream(c, payload) }

type noCipher struct{}

func newNoCipher([32]byte) format.Permutation { return noCipher{} }

func (noCipher) Encrypt([]byte) {}
func (noCipher) Decrypt([]byte) {}
