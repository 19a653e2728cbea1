// Package group gives the groups that Sphinx can run in one interface.
package group

import (
	"errors"

	"example.com/sphinxgames/internal/seed"
)

// A Group is cyclic, and written multiplicatively as in the paper. Scalars and
// elements of different groups must not be mixed.
type Group interface {
	// Size is the length of an encoded element.
	Size() int
	// Scalar maps uniform bits to a uniform exponent, and One to 1.
	Scalar(s seed.Seed) Scalar
	// Decode refuses what is no element, and the identity.
	Decode(b []byte) (Element, error)
	// Base raises the generator to x.
	Base(x Scalar) Element
}

// One is the seed of the exponent 1 in every group.
var One = seed.Seed{}

// A Scalar is an exponent.
type Scalar interface {
	Times(y Scalar) Scalar
}

// An Element is a member of a group.
type Element interface {
	Exp(x Scalar) Element
	Bytes() []byte
}

// A Prime group has prime order, so that exponents have inverses.
type Prime interface {
	Group
	Inverse(x Scalar) Scalar
}

// A Gap group has an efficient test for Diffie-Hellman tuples.
type Gap interface {
	Prime
	// DDH reports whether the exponent that takes g to a also takes b to c.
	DDH(g, a, b, c Element) bool
}

// A Small group is one in which anyone can take logarithms.
type Small interface {
	Gap
	Log(e Element) Scalar
}

var (
	errEncoding = errors.New("not the encoding of a group element")
	errIdentity = errors.New("the identity element")
)
