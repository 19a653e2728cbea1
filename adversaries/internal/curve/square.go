package curve

import (
	"encoding/binary"
	"math/big"
	"math/bits"
)

// isSquare takes a prime of up to 256 bits. It runs for every offset of a packet,
// so it computes the Jacobi symbol in four words, where big.Jacobi would divide and allocate.
func isSquare(x, p *big.Int) bool {
	a0, a1, a2, a3 := words(new(big.Int).Mod(x, p))
	n0, n1, n2, n3 := words(p)
	var negations uint64
	for a0|a1|a2|a3 != 0 {
		if a0 == 0 { // 2^64 is a square
			a0, a1, a2, a3 = a1, a2, a3, 0
			continue
		}
		twos := uint64(bits.TrailingZeros64(a0))
		a0, a1, a2, a3 = a0>>twos|a1<<(64-twos), a1>>twos|a2<<(64-twos), a2>>twos|a3<<(64-twos), a3>>twos
		negations ^= twos & (n0>>1 ^ n0>>2) // 2 is no square if n is 3 or 5 modulo 8

		// Now a becomes |a-n|, and n the lesser of the two. Branches here would be mispredicted.
		d0, less := bits.Sub64(a0, n0, 0)
		d1, less := bits.Sub64(a1, n1, less)
		d2, less := bits.Sub64(a2, n2, less)
		d3, less := bits.Sub64(a3, n3, less)
		negations ^= less & ((a0 & n0) >> 1) // quadratic reciprocity
		swap := -less
		n0, n1, n2, n3 = n0^(n0^a0)&swap, n1^(n1^a1)&swap, n2^(n2^a2)&swap, n3^(n3^a3)&swap
		a0, less = bits.Add64(d0^swap, 0, less)
		a1, less = bits.Add64(d1^swap, 0, less)
		a2, less = bits.Add64(d2^swap, 0, less)
		a3, _ = bits.Add64(d3^swap, 0, less)
	}
	return negations&1 == 0
}

func words(x *big.Int) (lowest, second, third, highest uint64) {
	var b [32]byte
	x.FillBytes(b[:])
	word := binary.BigEndian.Uint64
	return word(b[24:]), word(b[16:]), word(b[8:]), word(b[:])
}
