package group

import (
	"github.com/cloudflare/circl/group"

	"example.com/sphinxgames/internal/seed"
)

// P256 returns NIST P-256, with compressed points.
func P256() Prime { return circlGroup{group.P256, 33, p256Scalar} }

func p256Scalar(s seed.Seed) group.Scalar {
	return group.P256.HashToScalar(s[:], []byte("sphinxgames scalar"))
}

type circlGroup struct {
	g      group.Group
	size   int
	scalar func(seed.Seed) group.Scalar
}

type circlScalar struct{ x group.Scalar }

type circlElement struct{ e group.Element }

func (g circlGroup) Size() int { return g.size }

func (g circlGroup) Scalar(s seed.Seed) Scalar {
	if s == One {
		return circlScalar{g.g.NewScalar().SetUint64(1)}
	}
	return circlScalar{g.scalar(s)}
}

func (g circlGroup) Inverse(x Scalar) Scalar {
	return circlScalar{g.g.NewScalar().Inv(x.(circlScalar).x)}
}

func (g circlGroup) Decode(b []byte) (Element, error) {
	e := g.g.NewElement()
	if len(b) != g.size || e.UnmarshalBinary(b) != nil {
		return nil, errEncoding
	}
	if e.IsIdentity() {
		return nil, errIdentity
	}
	return circlElement{e}, nil
}

func (g circlGroup) Base(x Scalar) Element {
	return circlElement{g.g.NewElement().MulGen(x.(circlScalar).x)}
}

func (x circlScalar) Times(y Scalar) Scalar {
	return circlScalar{x.x.Group().NewScalar().Mul(x.x, y.(circlScalar).x)}
}

func (e circlElement) Exp(x Scalar) Element {
	return circlElement{e.e.Group().NewElement().Mul(e.e, x.(circlScalar).x)}
}

func (e circlElement) Bytes() []byte {
	b, _ := e.e.MarshalBinaryCompress() // every element has an encoding
	return b
}
