package group

import (
	"bytes"
	"encoding/hex"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/crypto/curve25519"

	"example.com/sphinxgames/internal/seed"
)

var groups = map[string]Group{"ristretto255": Ristretto255(), "p256": P256(), "x25519": X25519(), "toy": Toy(), "bls12-381": BLS12381()}

func scalars(g Group) (x, y Scalar) {
	return g.Scalar(seed.FromText("x")), g.Scalar(seed.FromText("y"))
}

func TestExponentLaws(t *testing.T) {
	for name, g := range groups {
		x, y := scalars(g)
		gx, err := g.Decode(g.Base(x).Bytes())
		require.NoError(t, err, name)
		assert.Len(t, gx.Bytes(), g.Size(), name)
		assert.Equal(t, g.Base(y).Exp(x).Bytes(), gx.Exp(y).Bytes(), name)
		assert.Equal(t, g.Base(x.Times(y)).Bytes(), gx.Exp(y).Bytes(), name)
		assert.Equal(t, gx.Bytes(), gx.Exp(g.Scalar(One)).Bytes(), name)
		assert.NotEqual(t, gx.Bytes(), gx.Exp(y).Bytes(), name)
		if prime, ok := g.(Prime); ok {
			assert.Equal(t, gx.Bytes(), gx.Exp(y).Exp(prime.Inverse(y)).Bytes(), name)
		}
	}
}

func TestDecodeRefusesWhatIsNoElement(t *testing.T) {
	for name, g := range groups {
		for _, b := range [][]byte{nil, {0}, make([]byte, g.Size()), make([]byte, g.Size()+1)} {
			_, err := g.Decode(b)
			assert.Error(t, err, "%s %x", name, b)
		}
	}
	_, err := Toy().Decode([]byte{0, 0, 0, 1})
	assert.ErrorIs(t, err, errIdentity)

	g := BLS12381()
	x, y := scalars(g)
	_, err = g.Decode(append(g.Base(x).Bytes()[:48], g.Base(y).Bytes()[48:]...))
	assert.ErrorContains(t, err, "different exponents")
}

func TestX25519RefusesEveryEncodingOfLowOrder(t *testing.T) {
	ones := strings.Repeat("ff", 30) + "7f"
	for _, point := range []string{
		"00" + strings.Repeat("00", 31), "01" + strings.Repeat("00", 31), "ec" + ones, "ed" + ones, "ee" + ones,
		"e0eb7a7c3b41b8ae1656e3faf19fc46ada098deb9c32b1fd866205165f49b800",
		"5f9c95bca3508c24b1d0b1559c83ef5b04445cc4581c8e86d8224eddd09f1157",
	} {
		for _, top := range []byte{0, 0x80} {
			b, err := hex.DecodeString(point)
			require.NoError(t, err)
			b[31] |= top
			_, err = curve25519.X25519(seed.FromText("x").Bytes(32), b)
			require.Error(t, err, "another library takes %x for a point of low order", b)
			_, err = X25519().Decode(b)
			assert.ErrorContains(t, err, "low order", "%x", b)

			b[9] ^= 1
			_, err = X25519().Decode(b)
			assert.NoError(t, err, "%x", b)
		}
	}
}

func TestOnlyX25519HasTwoEncodings(t *testing.T) {
	for name, g := range groups {
		x, y := scalars(g)
		e := g.Base(x)
		other := bytes.Clone(e.Bytes())
		other[len(other)-1] ^= 0x80
		decoded, err := g.Decode(other)
		assert.Equal(t, name == "x25519", err == nil && bytes.Equal(decoded.Exp(y).Bytes(), e.Exp(y).Bytes()), name)
	}
}

func TestGapGroupsDecideDDH(t *testing.T) {
	for _, g := range []Gap{Toy(), BLS12381()} {
		x, y := scalars(g)
		base := g.Base(g.Scalar(seed.FromText("base")))
		assert.True(t, g.DDH(base, base.Exp(x), base.Exp(y), base.Exp(x).Exp(y)))
		assert.False(t, g.DDH(base, base.Exp(x), base.Exp(y), g.Base(x).Exp(y)))
	}
}

func TestToyLogarithm(t *testing.T) {
	r := seed.FromText("log").Stream()
	for range 50 {
		x := Toy().Scalar(r.Seed())
		require.Equal(t, x, Toy().Log(Toy().Base(x)))
	}
}
