package curve

import (
	"math/big"
	"slices"
	"strings"

	"filippo.io/edwards25519"
	"github.com/btcsuite/btcd/btcec/v2"
	circl "github.com/cloudflare/circl/group"
	"golang.org/x/crypto/curve25519"
)

// Powers returns the key's element raised to a hash, in each usual way of reading
// that as a number. It returns none for a group that this package does not know.
func (k Key) Powers(element, hash []byte) (powers [][]byte) {
	reversed := slices.Clone(hash)
	slices.Reverse(reversed)
	for _, bigEndian := range [][]byte{hash, reversed} {
		if power := k.power(element, new(big.Int).SetBytes(bigEndian)); power != nil {
			powers = append(powers, power)
		}
	}
	if k.Group == "X25519" && len(hash) >= curve25519.ScalarSize { // it clamps
		if power, err := curve25519.X25519(hash[:curve25519.ScalarSize], element); err == nil {
			powers = append(powers, power)
		}
	}
	return powers
}

func (k Key) power(element []byte, x *big.Int) []byte {
	name, _, _ := strings.Cut(k.Group, ",")
	switch name {
	case "ristretto255":
		return inCircl(circl.Ristretto255, element, x)
	case "P-256":
		return inCircl(circl.P256, element, x)
	case "Ed25519":
		scalar, _ := circl.Ristretto255.NewScalar().SetBigInt(x).MarshalBinary() // the groups have one order
		s, err := edwards25519.NewScalar().SetCanonicalBytes(scalar)
		if p := edwards(element); p != nil && err == nil {
			return p.ScalarMult(s, p).Bytes()
		}
	case "secp256k1":
		if key, err := btcec.ParsePubKey(element); err == nil {
			var p btcec.JacobianPoint
			var scalar btcec.ModNScalar
			key.AsJacobian(&p)
			scalar.SetByteSlice(new(big.Int).Mod(x, btcec.S256().N).Bytes())
			btcec.ScalarMultNonConst(&scalar, &p, &p)
			if p.ToAffine(); len(element) == btcec.PubKeyBytesLenCompressed {
				return btcec.NewPublicKey(&p.X, &p.Y).SerializeCompressed()
			}
			return btcec.NewPublicKey(&p.X, &p.Y).SerializeUncompressed()
		}
	}
	return nil
}

func inCircl(g circl.Group, element []byte, x *big.Int) []byte {
	e := g.NewElement()
	if e.UnmarshalBinary(element) != nil {
		return nil
	}
	e.Mul(e, g.NewScalar().SetBigInt(x))
	power, _ := e.MarshalBinary() // every element has an encoding
	if len(power) != len(element) {
		power, _ = e.MarshalBinaryCompress()
	}
	return power
}

// An Encoding is a way to tell whether 32 or 33 bytes are an element of a group.
type Encoding struct {
	Name  string
	Size  int
	Holds func([]byte) bool
	// Plausible is a quick test that every key which is honestly made passes.
	Plausible func([]byte) bool
}

// Encodings lists those of 32 and 33 bytes.
func Encodings() (all []Encoding) {
	for _, g := range slices.Concat(weierstrassGroups(), curve25519Groups()) {
		e := Encoding{g.name, g.size, g.holds, func([]byte) bool { return true }}
		switch {
		case g.size == 33:
			e.Plausible = func(b []byte) bool { return b[0]&^1 == 2 }
		case g.name == "X25519" || g.name == "ristretto255":
			e.Plausible = func(b []byte) bool { return b[31] < 0x80 }
		}
		if g.size == 32 || g.size == 33 {
			all = append(all, e)
		}
	}
	return all
}
