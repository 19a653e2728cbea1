// Package curve finds a public key among a header's bytes, and makes the other
// byte strings that a careless decoder or key derivation takes for the same key.
package curve

import (
	"math/big"
	"slices"
)

// A Variant rewrites an encoded element in place. It leaves one that it cannot
// rewrite as it is.
type Variant struct {
	Name    string
	Rewrite func(element []byte)
}

type group struct {
	name     string
	size     int
	holds    func(b []byte) bool
	variants func() []Variant
}

// A Key is a group element at a fixed place.
type Key struct {
	Offset, Size int
	// Group is empty if none that this package knows fits.
	Group    string
	Variants []Variant
}

// Samples is how many headers [Locate] needs. Random bytes pass for an element
// at most half the time, so chance never finds a key.
const Samples = 40

// Locate returns each place, from one offset up to another, at which all the
// headers hold an element of one group.
func Locate(headers [][]byte, from, to int) (keys []Key) {
	for _, header := range headers {
		to = min(to, len(header))
	}
	for _, g := range slices.Concat(weierstrassGroups(), curve25519Groups()) {
		for offset := from; offset+g.size <= to; offset++ {
			inside := func(k Key) bool { return k.Offset <= offset && offset+g.size <= k.Offset+k.Size && k.Size > g.size }
			if g.isAt(headers, offset) && !slices.ContainsFunc(keys, inside) {
				keys = append(keys, Key{offset, g.size, g.name, g.variants()})
			}
		}
	}
	return keys
}

func (g group) isAt(headers [][]byte, offset int) bool {
	for i, header := range headers {
		element := header[offset:][:g.size]
		// What is mostly constant may be valid, but is no key.
		if !g.holds(element) || i == 1 && agreeing(element, headers[0][offset:]) > g.size/4 {
			return false
		}
	}
	return true
}

func agreeing(a, b []byte) (n int) {
	for i := range a {
		if a[i] == b[i] {
			n++
		}
	}
	return n
}

// Unknown returns a key of no known group, with the bits that decoders tend to
// ignore: the top one in either byte order, and the sign in a prefix.
func Unknown(offset, size int) Key {
	return Key{offset, size, "", []Variant{flip("its last byte's top bit", size-1, 7), flip("its first byte's low bit", 0, 0),
		flip("its first byte's top bit", 0, 7)}}
}

func flip(what string, index, bit int) Variant {
	return Variant{"with " + what + " flipped", func(b []byte) { b[index] ^= 1 << bit }}
}

// put writes x big-endian, if it fits.
func put(b []byte, x *big.Int) {
	if x != nil && x.BitLen() <= 8*len(b) {
		x.FillBytes(b)
	}
}
