package curve

import (
	"crypto/elliptic"
	"fmt"
	"math/big"
	"slices"

	"github.com/btcsuite/btcd/btcec/v2"
)

// A weierstrass is the curve y² = x³ + ax + b.
type weierstrass struct {
	name    string
	p, a, b *big.Int
	size    int // of a coordinate
}

func weierstrassGroups() (all []group) {
	nist := func(c elliptic.Curve) weierstrass {
		p := c.Params()
		return weierstrass{p.Name, p.P, big.NewInt(-3), p.B, p.BitSize / 8}
	}
	curves := []weierstrass{{"secp256k1", btcec.S256().P, new(big.Int), big.NewInt(7), 32}, nist(elliptic.P256()), nist(elliptic.P224())}
	// The longer encodings come first, because they contain the shorter.
	for _, c := range curves {
		all = append(all, group{c.name + ", uncompressed", 1 + 2*c.size,
			func(b []byte) bool { return b[0] == 4 && c.holdsPoint(b[1:]) }, c.uncompressedVariants})
	}
	for _, c := range curves {
		all = append(all,
			group{c.name + ", both coordinates", 2 * c.size, c.holdsPoint, func() []Variant { return c.pointVariants(0) }},
			group{c.name + ", compressed", 1 + c.size, func(b []byte) bool { return b[0]&^1 == 2 && c.holdsX(b[1:]) },
				c.compressedVariants},
			group{c.name + ", x alone", c.size, c.holdsX, func() []Variant { return []Variant{c.plusPrime("x", 0, c.size)} }})
	}
	return all
}

func (c weierstrass) rightSide(x *big.Int) *big.Int {
	y2 := new(big.Int).Mul(x, x)
	return y2.Add(y2, c.a).Mul(y2, x).Add(y2, c.b).Mod(y2, c.p)
}

func (c weierstrass) holdsX(b []byte) bool {
	x := new(big.Int).SetBytes(b)
	return x.Cmp(c.p) < 0 && isSquare(c.rightSide(x), c.p)
}

func (c weierstrass) holdsPoint(b []byte) bool {
	x, y := new(big.Int).SetBytes(b[:c.size]), new(big.Int).SetBytes(b[c.size:])
	return y.Mul(y, y).Mod(y, c.p).Cmp(c.rightSide(x)) == 0
}

// plusPrime lets the sum carry into the bytes from the first on.
func (c weierstrass) plusPrime(coordinate string, from, to int) Variant {
	return Variant{"with the field's prime added to " + coordinate, func(b []byte) {
		x := new(big.Int).SetBytes(b[from:to])
		put(b[from:to], x.Add(x, c.p))
	}}
}

func (c weierstrass) pointVariants(prefix int) []Variant {
	y := prefix + c.size
	negated := Variant{"negated", func(b []byte) { put(b[y:], new(big.Int).Sub(c.p, new(big.Int).SetBytes(b[y:]))) }}
	return []Variant{negated, c.plusPrime("x", 0, y), c.plusPrime("y", y, y+c.size), flip("the low bit of y", y+c.size-1, 0)}
}

func (c weierstrass) uncompressedVariants() []Variant {
	hybrid := Variant{"in the hybrid encoding", func(b []byte) { b[0] = 6 | b[len(b)-1]&1 }}
	return slices.Concat(c.pointVariants(1), []Variant{hybrid}, prefixes())
}

func (c weierstrass) compressedVariants() []Variant {
	return slices.Concat([]Variant{{"negated", func(b []byte) { b[0] ^= 1 }}, c.plusPrime("x", 0, 1+c.size)}, prefixes())
}

// prefixes reaches each prefix below 8, and sets each spare bit above those.
func prefixes() (all []Variant) {
	for _, mask := range []byte{1, 2, 3, 4, 5, 6, 7, 8, 0x10, 0x20, 0x40, 0x80} {
		all = append(all, Variant{fmt.Sprintf("with %#02x XORed into its prefix", mask), func(b []byte) { b[0] ^= mask }})
	}
	return all
}
