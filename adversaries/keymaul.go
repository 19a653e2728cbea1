package adversaries

import (
	"slices"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/challenger/kem"
	"example.com/sphinxgames/internal/lab"
)

func keyMaul() lab.Adversary {
	return lab.Adversary{
		Name:    "key-maul",
		Summary: "submits another encoding of alpha",
		Found:   "another encoding of alpha gives the same keys, and slips past the replay list",
		Fix:     "accept one encoding of each element, or derive the keys from alpha's bytes too",
		Matches: slices.Concat(forward(variant("group=x25519"), middle, exit), in(lab.KEM, variant("group=x25519"))),
		Onion: func(l *lab.Lab) lab.Strategy {
			l.Finding.Spots = fieldSpot(l.Info, "alpha")
			return func(o *challenger.Oracles) bool {
				field := needField(o.Kit, "alpha")
				c, packet := approach(o, l.Case, shape{})
				return slices.ContainsFunc(reencodings(field.Offset, field.Size), func(p probe) bool {
					return seen(o.Kit, continues(o.Proc(o.Honest(), p.apply(packet)), c), p.describe(l.Info)+": the relay accepts the changed header")
				})
			}
		},
		KEM: func(l *lab.Lab) func(*kem.Oracles) bool {
			return func(o *kem.Oracles) bool {
				c, j := kemChallenge(o)
				return slices.ContainsFunc(reencodings(0, len(c.Alpha)), func(p probe) bool {
					secrets, ok := o.Decapsulate(p.apply(c.Alpha))
					return seen(o, ok && secrets.Keys == c.Layers[j].Keys, p.describe(l.Info)+": the changed alpha decapsulates to the challenge's keys")
				})
			}
		},
	}
}

// reencodings lists the bits that decoders are known to ignore: the top bit of
// a field element in either byte order, and the sign in a compressed point.
func reencodings(offset, size int) []probe {
	return []probe{{offset + size - 1, 7}, {offset, 0}, {offset, 7}}
}
