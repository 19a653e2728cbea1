package sphinx_test

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
	"example.com/sphinxgames/scheme/sphinx"
)

func choose(t require.TestingT, s scheme.Scheme, from string, n, back int) trial.Choice {
	r, info := seed.FromText(from).Stream(), s.Describe()
	relays := make([]scheme.Relay, n+back)
	for i := range relays {
		var err error
		relays[i], err = s.KeyGen(r.Seed().Reader())
		require.NoError(t, err)
	}
	return trial.Choice{Message: r.Bytes(info.MessageSize), Receiver: r.Bytes(info.ReceiverSize), Path: relays[:n], Back: relays[n:]}
}

func process(t require.TestingT, s scheme.Scheme, relay scheme.Relay, packet []byte, pending ...[]byte) scheme.Outcome {
	given := bytes.Clone(packet)
	out, err := s.Process(relay, given, pending)
	require.NoError(t, err)
	require.Equal(t, packet, given, "Process changed its input")
	return out
}

func TestProcessingGivesFormOnionsLayersAndDelivers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		hops := rapid.IntRange(1, 7).Draw(t, "hops")
		flaws := []string{"", "padding=zero", "padding=biased", "payload=stream", "blinding=off", "reply=plain", "bug=keystream-reuse"}
		s := schemetest.Sphinx(fmt.Sprintf("hops=%d,mac=%d,receiver=%d,message=%d,group=%s,%s", hops,
			rapid.IntRange(1, 256).Draw(t, "mac"), rapid.IntRange(0, 40).Draw(t, "receiver"), rapid.IntRange(1, 99).Draw(t, "message"),
			rapid.SampledFrom([]string{"ristretto255", "p256", "x25519", "toy"}).Draw(t, "group"),
			rapid.SampledFrom(flaws).Draw(t, "flaw")))
		n, back := rapid.IntRange(1, hops).Draw(t, "n"), rapid.IntRange(0, hops).Draw(t, "back")
		from := rapid.String().Draw(t, "seed")
		c := choose(t, s, from, n, back)
		reply := seed.FromText(from).Derive("reply").Bytes(len(c.Message))

		packet, state, err := s.Form(seed.FromText(from).Reader(), onionOf(c))
		require.NoError(t, err)
		layers, err := s.(scheme.Layerer).FormLayers(seed.FromText(from).Reader(), onionOf(c))
		require.NoError(t, err)
		require.Equal(t, state, layers.State())

		for i := 1; i <= n+back; i++ {
			direct, err := layers.FormOnion(i, reply)
			require.NoError(t, err)
			require.Equal(t, direct, packet, "layer %d", i)
			for k := 0; k <= n+back+1; k++ {
				require.Equal(t, k == i, layers.RecognizeOnion(k, packet))
			}
			out := process(t, s, c.Relay(i), packet, state)
			if i == n {
				require.Equal(t, []any{scheme.Exit, c.Receiver, c.Message}, []any{out.Kind, out.Receiver, out.Message})
				out, err = s.(scheme.Replier).Reply(nil, c.Relay(i), packet, reply)
				require.NoError(t, err)
			}
			switch {
			case i < n+back:
				require.Equal(t, []any{scheme.Forward, c.Relay(i + 1).Name}, []any{out.Kind, out.Next})
			case back == 0:
				require.Equal(t, scheme.Drop, out.Kind, "a reply to an onion that is not repliable")
			default:
				require.Equal(t, []any{scheme.Reply, reply}, []any{out.Kind, out.Message})
			}
			packet = out.Packet
		}
	})
}

func TestChangedAndUnsolicitedPacketsAreDropped(t *testing.T) {
	s := schemetest.Sphinx("")
	c := choose(t, s, "drops", 1, 1)
	layers, err := s.(scheme.Layerer).FormLayers(seed.FromText("drops").Reader(), onionOf(c))
	require.NoError(t, err)
	for i := 1; i <= 2; i++ {
		packet, err := layers.FormOnion(i, c.Message)
		require.NoError(t, err)
		require.NotEqual(t, scheme.Drop, process(t, s, c.Relay(i), packet, layers.State()).Kind)
		for at := range packet {
			changed := bytes.Clone(packet)
			changed[at] ^= 0x80
			require.Equal(t, scheme.Drop, process(t, s, c.Relay(i), changed, layers.State()).Kind, "layer %d, byte %d", i, at)
		}
		if i == 2 {
			assert.Equal(t, "an unsolicited reply", process(t, s, c.Relay(i), packet).Reason)
		}
	}
}

func TestFormRefusesBadInput(t *testing.T) {
	s := schemetest.Sphinx("")
	for want, spoil := range map[string]func(*scheme.Onion){
		"reserved exit marker": func(o *scheme.Onion) { clear(o.Path[1].Name) },
		"the identity element": func(o *scheme.Onion) { clear(o.Back[0].Public) },
		"not the encoding":     func(o *scheme.Onion) { o.Path[0].Public = []byte{1} },
		"1 to 5 relays, not 0": func(o *scheme.Onion) { o.Path = nil },
		"follows itself":       func(o *scheme.Onion) { o.Path[1] = o.Path[0] },
		"a message has 768":    func(o *scheme.Onion) { o.Message = nil },
		"a receiver has 16":    func(o *scheme.Onion) { o.Receiver = nil },
	} {
		onion := onionOf(choose(t, s, "bad", 2, 1))
		spoil(&onion)
		_, _, err := s.Form(seed.FromText("bad").Reader(), onion)
		assert.ErrorContains(t, err, want)
	}
}

func TestNewRefusesImpossibleVariants(t *testing.T) {
	for options, want := range map[string]string{
		"hops=0":                          "from 1 to 64",
		"replies=nymserver,message=10":    "message must be at least",
		"bug=alpha-replay-tag,group=p256": "two encodings",
	} {
		_, err := sphinx.New(options)
		assert.ErrorContains(t, err, want)
	}
}

func FuzzProcess(f *testing.F) {
	var schemes []scheme.Scheme
	var exits []scheme.Relay
	for i, group := range []string{"ristretto255", "p256", "x25519", "toy"} {
		// A one-bit MAC lets the fuzzer reach the code behind it.
		s := schemetest.Sphinx("mac=1,hops=2,message=8,group=" + group)
		c := choose(f, s, "fuzz", 1, 1)
		layers, err := s.(scheme.Layerer).FormLayers(seed.FromText("fuzz").Reader(), onionOf(c))
		require.NoError(f, err)
		packet, err := layers.FormOnion(1, nil)
		require.NoError(f, err)
		f.Add(byte(i), packet, layers.State())
		schemes, exits = append(schemes, s), append(exits, c.Path[0])
	}
	f.Fuzz(func(t *testing.T, which byte, packet, state []byte) {
		s, exit := schemes[int(which)%len(schemes)], exits[int(which)%len(schemes)]
		if out := process(t, s, exit, packet, state); out.Kind == scheme.Forward {
			require.Len(t, out.Packet, len(packet))
		}
		_, err := s.(scheme.Replier).Reply(nil, exit, packet, make([]byte, 8))
		require.NoError(t, err)
	})
}

func onionOf(c trial.Choice) scheme.Onion {
	return scheme.Onion{Message: c.Message, Receiver: c.Receiver, Path: trial.Hops(c.Path), Back: trial.Hops(c.Back)}
}
