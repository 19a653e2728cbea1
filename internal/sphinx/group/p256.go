package group

import (
	"github.com/cloudflare/circl/group"

	"example.com/sphinxgames/internal/seed"
)

// P256 returns NIST P-256, with compressed points.
func P256() Prime { return p256Group{} }

type p256Group struct{}

type p256Scalar struct{ x group.Scalar }

type p256Element struct{ e group.Element }

func (p256Group) Size() int { return 33 }

func (p256Group) Scalar(s seed.Seed) Scalar {
	if s == One {
		return p256Scalar{group.P256.NewScalar().SetUint64(1)}
	}
	return p256Scalar{group.P256.HashToScalar(s[:], []byte("sphinxgames scalar"))}
}

func (p256Group) Inverse(x Scalar) Scalar {
	return p256Scalar{group.P256.NewScalar().Inv(x.(p256Scalar).x)}
}

func (g p256Group) Decode(b []byte) (Element, error) {
	e := group.P256.NewElement()
	if len(b) != g.Size() || e.UnmarshalBinary(b) != nil {
		return nil, errEncoding
	}
	if e.IsIdentity() {
		return nil, errIdentity
	}
	return p256Element{e}, nil
}

func (p256Group) Base(x Scalar) Element {
	return p256Element{group.P256.NewElement().MulGen(x.(p256Scalar).x)}
}

func (x p256Scalar) Times(y Scalar) Scalar {
	return p256Scalar{group.P256.NewScalar().Mul(x.x, y.(p256Scalar).x)}
}

func (e p256Element) Exp(x Scalar) Element {
	return p256Element{group.P256.NewElement().Mul(e.e, x.(p256Scalar).x)}
}

func (e p256Element) Bytes() []byte {
	b, _ := e.e.MarshalBinaryCompress() // every element has an encoding
	return b
}
