package curve

import (
	"crypto/elliptic"
	"math/big"
	"testing"

	"github.com/btcsuite/btcd/btcec/v2"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/internal/seed"
)

func TestSquaresAreThoseOfTheStandardLibrary(t *testing.T) {
	r := seed.FromText("squares").Stream()
	for _, p := range []*big.Int{prime25519, btcec.S256().P, elliptic.P256().Params().P, elliptic.P224().Params().P, big.NewInt(11)} {
		for i := range 1000 {
			x := new(big.Int).SetBytes(r.Bytes(i % 40))
			x.Lsh(x, uint(i%3*r.IntN(128)))
			require.Equal(t, big.Jacobi(x, p) >= 0, isSquare(x, p), "%v modulo %v", x, p)
		}
	}
}
