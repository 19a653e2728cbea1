package group

import (
	"testing"

	circl "github.com/cloudflare/circl/group"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/internal/seed"
)

func TestRistrettoAgreesWithCirclWithAndWithoutATable(t *testing.T) {
	g, r := Ristretto255(), seed.FromText("circl").Stream()
	draw := func() (Scalar, circl.Scalar) {
		s, x := r.Seed(), circl.Ristretto255.NewScalar()
		s[31] &= 0x0f
		require.NoError(t, x.UnmarshalBinary(s[:]))
		return g.Scalar(s), x
	}
	ours, theirs := draw()
	y, want := g.Base(ours), circl.Ristretto255.NewElement().MulGen(theirs)
	for range 20 * tableAfter {
		ours, theirs = draw()
		encoded, err := circl.Ristretto255.NewElement().Mul(want, theirs).MarshalBinary()
		require.NoError(t, err)
		fresh, err := g.Decode(y.Bytes())
		require.NoError(t, err)
		require.Equal(t, [][]byte{encoded, encoded}, [][]byte{y.Exp(ours).Bytes(), fresh.Exp(ours).Bytes()})
	}
}
