package group

import (
	"errors"
	"slices"

	"github.com/cloudflare/circl/dh/x25519"

	"example.com/sphinxgames/internal/seed"
)

// X25519 returns Curve25519 as RFC 7748 uses it. The top bit of an encoding is
// ignored, so every element has more than one.
func X25519() Group { return x25519Group{} }

type x25519Group struct{}

// X25519 clamps each exponent, so a product must stay a list of its factors.
type x25519Scalar []x25519.Key

type x25519Element x25519.Key

func (x25519Group) Size() int { return x25519.Size }

func (x25519Group) Scalar(s seed.Seed) Scalar {
	if s == One {
		return x25519Scalar{}
	}
	return x25519Scalar{x25519.Key(s)}
}

func (x25519Group) Decode(b []byte) (Element, error) {
	if len(b) != x25519.Size {
		return nil, errEncoding
	}
	if isLowOrder(x25519.Key(b)) {
		return nil, errors.New("a point of low order")
	}
	return x25519Element(b), nil
}

// isLowOrder spares most points circl's test, which takes a whole multiplication.
// The encodings of low order start with 0, 1, or one of five other bytes.
func isLowOrder(u x25519.Key) bool {
	var product, secret x25519.Key
	return slices.Contains([]byte{0, 1, 0x5f, 0xe0, 0xec, 0xed, 0xee}, u[0]) && !x25519.Shared(&product, &secret, &u)
}

func (x25519Group) Base(x Scalar) Element {
	factors := x.(x25519Scalar)
	if len(factors) == 0 {
		return x25519Element{9}
	}
	var first x25519.Key
	x25519.KeyGen(&first, &factors[0])
	return x25519Element(first).Exp(factors[1:])
}

func (x x25519Scalar) Times(y Scalar) Scalar { return slices.Concat(x, y.(x25519Scalar)) }

func (e x25519Element) Exp(x Scalar) Element {
	point := x25519.Key(e)
	for _, factor := range x.(x25519Scalar) {
		base := point
		x25519.Shared(&point, &factor, &base)
	}
	return x25519Element(point)
}

func (e x25519Element) Bytes() []byte { return e[:] }
