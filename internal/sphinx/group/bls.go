package group

import (
	"crypto/sha512"
	"errors"

	bls "github.com/cloudflare/circl/ecc/bls12381"

	"example.com/sphinxgames/internal/seed"
)

// BLS12381 returns a real gap group. An element is (g1^x, g2^x) on BLS12-381,
// so the pairing decides DDH while CDH is still believed to be hard.
func BLS12381() Gap { return blsGroup{} }

type blsGroup struct{}

type blsScalar struct{ x bls.Scalar }

type blsElement struct {
	p bls.G1
	q bls.G2
}

func (blsGroup) Size() int { return bls.G1SizeCompressed + bls.G2SizeCompressed }

func (blsGroup) Scalar(s seed.Seed) Scalar {
	x := new(blsScalar)
	if s == One {
		x.x.SetOne()
		return x
	}
	wide := sha512.Sum512(s[:])
	x.x.SetBytes(wide[:])
	return x
}

func (blsGroup) Inverse(x Scalar) Scalar {
	inverse := new(blsScalar)
	inverse.x.Inv(&x.(*blsScalar).x)
	return inverse
}

func (g blsGroup) Decode(b []byte) (Element, error) {
	const split, compressed = bls.G1SizeCompressed, 0x80
	e := new(blsElement)
	if len(b) != g.Size() || b[0]&b[split]&compressed == 0 ||
		e.p.SetBytes(b[:split]) != nil || e.q.SetBytes(b[split:]) != nil {
		return nil, errEncoding
	}
	if e.p.IsIdentity() || e.q.IsIdentity() {
		return nil, errIdentity
	}
	if !samePairing(&e.p, bls.G2Generator(), bls.G1Generator(), &e.q) {
		return nil, errors.New("two points with different exponents")
	}
	return e, nil
}

func (blsGroup) Base(x Scalar) Element {
	return (&blsElement{*bls.G1Generator(), *bls.G2Generator()}).Exp(x)
}

func (blsGroup) DDH(g, a, b, c Element) bool {
	return samePairing(&a.(*blsElement).p, &b.(*blsElement).q, &g.(*blsElement).p, &c.(*blsElement).q)
}

func samePairing(p *bls.G1, q *bls.G2, r *bls.G1, s *bls.G2) bool {
	return bls.ProdPairFrac([]*bls.G1{p, r}, []*bls.G2{q, s}, []int{1, -1}).IsIdentity()
}

func (x *blsScalar) Times(y Scalar) Scalar {
	product := new(blsScalar)
	product.x.Mul(&x.x, &y.(*blsScalar).x)
	return product
}

func (e *blsElement) Exp(x Scalar) Element {
	power := new(blsElement)
	power.p.ScalarMult(&x.(*blsScalar).x, &e.p)
	power.q.ScalarMult(&x.(*blsScalar).x, &e.q)
	return power
}

func (e *blsElement) Bytes() []byte {
	return append(e.p.BytesCompressed(), e.q.BytesCompressed()...)
}
