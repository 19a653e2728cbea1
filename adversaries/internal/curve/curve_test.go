package curve

import (
	"bytes"
	"crypto/ecdh"
	"crypto/ed25519"
	"crypto/elliptic"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/btcsuite/btcd/btcec/v2"
	circl "github.com/cloudflare/circl/group"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/internal/seed"
)

// encoders makes a public key of each group from 32 bytes.
func encoders() map[string]func(secret []byte) []byte {
	all := map[string]func([]byte) []byte{
		"X25519":       func(s []byte) []byte { k, _ := ecdh.X25519().NewPrivateKey(s); return k.PublicKey().Bytes() },
		"Ed25519":      func(s []byte) []byte { return ed25519.NewKeyFromSeed(s).Public().(ed25519.PublicKey) },
		"ristretto255": func(s []byte) []byte { b, _ := circl.Ristretto255.HashToElement(s, nil).MarshalBinary(); return b },
	}
	for name, c := range map[string]elliptic.Curve{"secp256k1": btcec.S256(), "P-256": elliptic.P256(), "P-224": elliptic.P224()} {
		whole := func(s []byte) []byte {
			//lint:ignore SA1019 No other API has all three curves.
			x, y := c.ScalarBaseMult(s)
			size := c.Params().BitSize / 8
			return slices.Concat([]byte{4}, x.FillBytes(make([]byte, size)), y.FillBytes(make([]byte, size)))
		}
		short := func(s []byte) []byte { b := whole(s); b[0] = 2 | b[len(b)-1]&1; return b[:1+len(b)/2] }
		all[name+", uncompressed"], all[name+", compressed"] = whole, short
		all[name+", both coordinates"], all[name+", x alone"] = func(s []byte) []byte { return whole(s)[1:] },
			func(s []byte) []byte { return short(s)[1:] }
	}
	return all
}

func locate(t *testing.T, group string, offset int) (Key, []byte) {
	r, headers := seed.FromText(group).Stream(), make([][]byte, Samples)
	for i := range headers {
		headers[i] = slices.Concat(r.Bytes(offset), encoders()[group](r.Bytes(32)), make([]byte, 40), r.Bytes(40))
	}
	keys := Locate(headers, 0, len(headers[0]))
	require.Len(t, keys, 1, group)
	return keys[0], headers[0][offset:][:keys[0].Size]
}

func TestAKeyIsFoundWhereverItSits(t *testing.T) {
	for group := range encoders() {
		key, _ := locate(t, group, len(group))
		assert.Equal(t, []any{group, len(group)}, []any{key.Group, key.Offset})
	}
}

func rewritten(v Variant, element []byte) []byte {
	b := bytes.Clone(element)
	v.Rewrite(b)
	return b
}

func TestTheVariantsOfAnX25519KeyGiveTheSameSecret(t *testing.T) {
	key, element := locate(t, "X25519", 0)
	secret, err := ecdh.X25519().NewPrivateKey(seed.FromText("relay").Bytes(32))
	require.NoError(t, err)
	agree := func(b []byte) []byte {
		public, err := ecdh.X25519().NewPublicKey(b)
		require.NoError(t, err)
		shared, err := secret.ECDH(public)
		require.NoError(t, err)
		return shared
	}
	distinct := map[string]bool{}
	for _, v := range key.Variants {
		if other := rewritten(v, element); !strings.Contains(v.Name, "prime") { // that one is for decoders that keep the top bit
			assert.Equal(t, agree(element), agree(other), v.Name)
			distinct[string(other)] = true
		}
	}
	assert.Len(t, distinct, 8, "the top bit, and seven points of low order, one of which gives 1/u")
	assert.NotContains(t, distinct, string(element))
}

func TestTheVariantsOfAnEdwardsKeyDifferByLowOrder(t *testing.T) {
	key, element := locate(t, "Ed25519", 0)
	for _, v := range key.Variants[2:] {
		p, q := edwards(element), edwards(rewritten(v, element))
		assert.Equal(t, []int{0, 1}, []int{p.Equal(q), p.MultByCofactor(p).Equal(q.MultByCofactor(q))}, v.Name)
	}
}

func TestANegatedPointKeepsItsX(t *testing.T) {
	for _, group := range []string{"secp256k1, compressed", "secp256k1, uncompressed"} {
		key, element := locate(t, group, 1)
		p, err := btcec.ParsePubKey(element)
		require.NoError(t, err)
		for _, v := range key.Variants {
			q, err := btcec.ParsePubKey(rewritten(v, element))
			switch v.Name {
			case "negated":
				require.NoError(t, err)
				assert.Equal(t, []any{p.X(), false}, []any{q.X(), p.IsEqual(q)})
			case "in the hybrid encoding":
				require.NoError(t, err)
				assert.True(t, p.IsEqual(q))
			}
		}
	}
}

func TestAddingThePrimeKeepsTheNumber(t *testing.T) {
	key, element := locate(t, "P-224, compressed", 0)
	sum := new(big.Int).SetBytes(rewritten(key.Variants[1], element))
	assert.Equal(t, elliptic.P224().Params().P, sum.Sub(sum, new(big.Int).SetBytes(element)))
}
