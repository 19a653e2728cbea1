package bench

import (
	"bytes"
	"testing"

	"github.com/btcsuite/btcd/btcec/v2"
	"github.com/cloudflare/circl/group"
	onion "github.com/lightningnetwork/lightning-onion"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/scheme"
)

const hops = 5

func sphinxOnion(b *testing.B) (s scheme.Scheme, first scheme.Relay, form func() []byte) {
	s, r := schemetest.Sphinx(""), seed.FromText("bench").Stream()
	o := scheme.Onion{Message: r.Bytes(s.Describe().MessageSize), Receiver: r.Bytes(s.Describe().ReceiverSize)}
	for range hops {
		var err error
		first, err = s.KeyGen(r.Seed().Reader())
		require.NoError(b, err)
		o.Path = append([]scheme.Hop{first.Hop()}, o.Path...)
	}
	return s, first, func() []byte {
		packet, _, err := s.Form(r.Seed().Reader(), o)
		if err != nil {
			b.Fatalf("forming: %v", err)
		}
		return packet
	}
}

// lightningOnion calls the library itself, with keys already parsed, and not its adapter.
func lightningOnion(b *testing.B) (first *onion.Router, form func() []byte) {
	r := seed.FromText("bench").Stream()
	var path onion.PaymentPath
	for i := hops - 1; i >= 0; i-- {
		secret, public := btcec.PrivKeyFromBytes(r.Bytes(32))
		path[i] = onion.OnionHop{NodePub: *public, HopPayload: onion.HopPayload{Type: onion.PayloadTLV, Payload: r.Bytes(32)}}
		first = onion.NewRouter(&onion.PrivKeyECDH{PrivKey: secret}, onion.NewNoOpReplayLog())
	}
	session, _ := btcec.PrivKeyFromBytes(r.Bytes(32))
	return first, func() []byte {
		var encoded bytes.Buffer
		packet, err := onion.NewOnionPacket(&path, session, nil, onion.DeterministicPacketFiller)
		if err != nil || packet.Encode(&encoded) != nil {
			b.Fatalf("forming: %v", err)
		}
		return encoded.Bytes()
	}
}

func BenchmarkForm(b *testing.B) {
	_, _, sphinx := sphinxOnion(b)
	_, lightning := lightningOnion(b)
	b.Run("of=sphinx", func(b *testing.B) {
		for b.Loop() {
			sphinx()
		}
	})
	b.Run("of=lightning", func(b *testing.B) {
		for b.Loop() {
			lightning()
		}
	})
}

func BenchmarkProcess(b *testing.B) {
	s, relay, form := sphinxOnion(b)
	packet := form()
	b.Run("of=sphinx", func(b *testing.B) {
		// A relay remembers its latest decapsulations, so these must be many more.
		packets := make([][]byte, 1<<13)
		for i := range packets {
			packets[i] = form()
		}
		for i := 0; b.Loop(); i++ {
			if out, err := s.Process(relay, packets[i%len(packets)], nil); out.Kind != scheme.Forward {
				b.Fatalf("processing: %v, %v", out.Kind, err)
			}
		}
	})
	b.Run("of=lightning", func(b *testing.B) {
		router, form := lightningOnion(b)
		packet := form()
		for b.Loop() {
			var received onion.OnionPacket
			require.NoError(b, received.Decode(bytes.NewReader(packet)))
			processed, err := router.ProcessOnionPacket(&received, nil, 0)
			require.NoError(b, err)
			require.NoError(b, processed.NextPacket.Encode(new(bytes.Buffer)))
		}
	})
	// The least that a layer can cost: a decode, two multiplications and two encodes.
	b.Run("of=group", func(b *testing.B) {
		g := group.Ristretto255
		alpha, product, x := g.NewElement(), g.NewElement(), g.HashToScalar(nil, []byte("bench"))
		for b.Loop() {
			require.NoError(b, alpha.UnmarshalBinary(packet[:32]))
			for range 2 {
				_, err := product.Mul(alpha, x).MarshalBinary()
				require.NoError(b, err)
			}
		}
	})
}
