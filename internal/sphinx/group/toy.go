package group

import (
	"encoding/binary"
	"sync"

	"example.com/sphinxgames/internal/seed"
)

// Toy returns the squares modulo the largest safe prime below 2^32. Logarithms
// take under a millisecond, yet chance collisions stay rare.
func Toy() Small { return toyGroup{} }

const (
	toyModulus   = 4294967087
	toyOrder     = (toyModulus - 1) / 2
	toyGenerator = 4
	toyBabySteps = 1 << 17
)

type (
	toyGroup   struct{}
	toyScalar  uint64
	toyElement uint64
)

func power(base, exponent, modulus uint64) uint64 {
	result := uint64(1)
	for ; exponent > 0; exponent >>= 1 {
		if exponent&1 == 1 {
			result = result * base % modulus
		}
		base = base * base % modulus
	}
	return result
}

func (toyGroup) Size() int { return 4 }

func (toyGroup) Scalar(s seed.Seed) Scalar {
	return toyScalar(1 + binary.LittleEndian.Uint64(s[:])%(toyOrder-1))
}

func (toyGroup) Inverse(x Scalar) Scalar {
	return toyScalar(power(uint64(x.(toyScalar)), toyOrder-2, toyOrder))
}

func (g toyGroup) Decode(b []byte) (Element, error) {
	if len(b) != g.Size() {
		return nil, errEncoding
	}
	e := uint64(binary.BigEndian.Uint32(b))
	if e >= toyModulus || power(e, toyOrder, toyModulus) != 1 {
		return nil, errEncoding
	}
	if e == 1 {
		return nil, errIdentity
	}
	return toyElement(e), nil
}

func (toyGroup) Base(x Scalar) Element { return toyElement(toyGenerator).Exp(x) }

func (t toyGroup) DDH(g, a, b, c Element) bool { return b.Exp(t.Log(a)) == c.Exp(t.Log(g)) }

var babySteps = sync.OnceValue(func() map[uint32]uint32 {
	logs := make(map[uint32]uint32, toyBabySteps)
	e := uint64(1)
	for i := range uint32(toyBabySteps) {
		logs[uint32(e)] = i
		e = e * toyGenerator % toyModulus
	}
	return logs
})

// Log is baby-step giant-step. It ends because every element is a power of the generator.
func (toyGroup) Log(e Element) Scalar {
	logs, giant := babySteps(), power(toyGenerator, toyOrder-toyBabySteps, toyModulus)
	for rest, done := uint64(e.(toyElement)), uint64(0); ; done += toyBabySteps {
		if i, ok := logs[uint32(rest)]; ok {
			return toyScalar(done + uint64(i))
		}
		rest = rest * giant % toyModulus
	}
}

func (x toyScalar) Times(y Scalar) Scalar { return x * y.(toyScalar) % toyOrder }

func (e toyElement) Exp(x Scalar) Element {
	return toyElement(power(uint64(e), uint64(x.(toyScalar)), toyModulus))
}

func (e toyElement) Bytes() []byte { return binary.BigEndian.AppendUint32(nil, uint32(e)) }
