package curve

import (
	"encoding/hex"
	"fmt"
	"math/big"
	"math/bits"
	"slices"

	"filippo.io/edwards25519"
	circl "github.com/cloudflare/circl/group"
)

var prime25519 = new(big.Int).Sub(new(big.Int).Lsh(big.NewInt(1), 255), big.NewInt(19))

func curve25519Groups() []group {
	return []group{
		{"X25519", 32, onMontgomery, montgomeryVariants},
		{"Ed25519", 32, func(b []byte) bool { return edwards(b) != nil }, edwardsVariants},
		{"ristretto255", 32, func(b []byte) bool { return b[0]&1 == 0 && ristretto(b) != nil }, ristrettoVariants},
	}
}

// coordinate reads a little-endian number, without its top bit.
func coordinate(b []byte) *big.Int {
	reversed := slices.Clone(b)
	slices.Reverse(reversed)
	reversed[0] &= 0x7f
	return new(big.Int).SetBytes(reversed)
}

func putLittle(b []byte, x *big.Int) {
	slices.Reverse(b)
	put(b, x)
	slices.Reverse(b)
}

func mapping(name string, f func(x *big.Int) *big.Int) Variant {
	return Variant{name, func(b []byte) { putLittle(b, f(coordinate(b))) }}
}

func inverse(x *big.Int) *big.Int { return new(big.Int).ModInverse(x, prime25519) }

func negative(x *big.Int) *big.Int { return new(big.Int).Sub(prime25519, x) }

func encodings() []Variant {
	return []Variant{flip("its top bit", 31, 7),
		mapping("with the field's prime added", func(x *big.Int) *big.Int { return x.Add(x, prime25519) })}
}

func onMontgomery(b []byte) bool {
	u := coordinate(b)
	v2 := new(big.Int).Add(u, big.NewInt(486662))
	return isSquare(v2.Mul(v2, u).Add(v2, big.NewInt(1)).Mul(v2, u), prime25519)
}

func edwards(b []byte) *edwards25519.Point {
	p, _ := new(edwards25519.Point).SetBytes(b) // nil says it all
	return p
}

// plusLowOrder adds each point of low order but the identity. From and to
// convert an encoding.
func plusLowOrder(from func([]byte) *edwards25519.Point, to func(*edwards25519.Point) []byte) (all []Variant) {
	order8, _ := hex.DecodeString("26e8958fc2b227b045c3f489f2ef98f0d5dfac05d3c63339b13802886d53fc05")
	multiple := edwards25519.NewIdentityPoint()
	for k := 1; k < 8; k++ {
		low := new(edwards25519.Point).Set(multiple.Add(multiple, edwards(order8)))
		all = append(all, Variant{fmt.Sprintf("plus a point of order %d", 8>>bits.TrailingZeros(uint(k))), func(b []byte) {
			if p := from(b); p != nil {
				copy(b, to(p.Add(p, low)))
			}
		}})
	}
	return all
}

func montgomeryVariants() []Variant {
	fromU := func(b []byte) *edwards25519.Point {
		u, one := coordinate(b), big.NewInt(1)
		y := inverse(new(big.Int).Add(u, one))
		if y == nil {
			return nil
		}
		encoded := make([]byte, len(b))
		putLittle(encoded, y.Mul(y, u.Sub(u, one)).Mod(y, prime25519))
		return edwards(encoded)
	}
	return slices.Concat(encodings(), []Variant{mapping("as 1/u", inverse)}, plusLowOrder(fromU, (*edwards25519.Point).BytesMontgomery))
}

// An Edwards point is negated by its top bit.
func edwardsVariants() []Variant {
	return append(encodings(), plusLowOrder(edwards, (*edwards25519.Point).Bytes)...)
}

func ristretto(b []byte) circl.Element {
	e := circl.Ristretto255.NewElement()
	if e.UnmarshalBinary(b) != nil {
		return nil
	}
	return e
}

// A lax decoder of ristretto255 takes −s and ±1/s for s.
func ristrettoVariants() []Variant {
	negated := Variant{"negated", func(b []byte) {
		if e := ristretto(b); e != nil {
			encoded, _ := e.Neg(e).MarshalBinary() // every element has an encoding
			copy(b, encoded)
		}
	}}
	return append(encodings(), negated, mapping("as −s", negative), mapping("as 1/s", inverse),
		mapping("as −1/s", func(s *big.Int) *big.Int { return inverse(negative(s)) }))
}
