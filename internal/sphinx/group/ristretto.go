package group

import (
	"sync/atomic"

	"github.com/bwesterb/go-ristretto"

	"example.com/sphinxgames/internal/seed"
)

// Ristretto255 returns the default group. It calls the library behind circl's
// Ristretto255 directly, for the multiplications that do not take constant time.
func Ristretto255() Prime { return ristrettoGroup{} }

type ristrettoGroup struct{}

type ristrettoScalar struct{ x ristretto.Scalar }

type ristrettoElement struct {
	p ristretto.Point
	// A relay's key is raised to many powers, which a table makes four times quicker.
	uses  atomic.Int32
	table atomic.Pointer[ristretto.ScalarMultTable]
}

// tableAfter is about how many multiplications a table costs.
const tableAfter = 24

func (ristrettoGroup) Size() int { return 32 }

// Scalar keeps 252 bits. The order is 2^252 plus less than 2^125, so that is as good as uniform.
func (ristrettoGroup) Scalar(s seed.Seed) Scalar {
	x := new(ristrettoScalar)
	if s == One {
		x.x.SetOne()
		return x
	}
	s[31] &= 0x0f
	x.x.SetBytes((*[32]byte)(&s))
	return x
}

func (ristrettoGroup) Inverse(x Scalar) Scalar {
	inverse := new(ristrettoScalar)
	inverse.x.Inverse(&x.(*ristrettoScalar).x)
	return inverse
}

func (g ristrettoGroup) Decode(b []byte) (Element, error) {
	e := new(ristrettoElement)
	if len(b) != g.Size() || !e.p.SetBytes((*[32]byte)(b)) {
		return nil, errEncoding
	}
	if [32]byte(b) == [32]byte{} {
		return nil, errIdentity
	}
	return e, nil
}

func (ristrettoGroup) Base(x Scalar) Element {
	e := new(ristrettoElement)
	e.p.PublicScalarMultBase(&x.(*ristrettoScalar).x)
	return e
}

func (x *ristrettoScalar) Times(y Scalar) Scalar {
	product := new(ristrettoScalar)
	product.x.Mul(&x.x, &y.(*ristrettoScalar).x)
	return product
}

func (e *ristrettoElement) Exp(x Scalar) Element {
	power, exponent := new(ristrettoElement), &x.(*ristrettoScalar).x
	if table := e.table.Load(); table != nil {
		power.p.PublicScalarMultTable(table, exponent)
		return power
	}
	if e.uses.Add(1) == tableAfter {
		table := new(ristretto.ScalarMultTable)
		table.Compute(&e.p)
		e.table.Store(table)
	}
	power.p.PublicScalarMult(&e.p, exponent)
	return power
}

func (e *ristrettoElement) Bytes() []byte { return e.p.Bytes() }
