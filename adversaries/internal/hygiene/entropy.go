package hygiene

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
)

// Enough is how many keys of one name and role say whether a bit is fixed. A
// random one is so by chance less than once in 10^14 times.
const Enough = 48

// Compare holds the keys of many onions side by side. It adds to the known
// witnesses, and says nothing more of a key that they name.
func Compare(l *lab.Lab, onions []Keys, known []search.Own) []search.Own {
	report := func(of Keys, k key, code reports.Code, text string, repeat func(*lab.Kit) bool) {
		namesIt := func(w search.Own) bool { return !w.IsCrash() && slices.Contains(strings.Fields(w.Signature), k.name) }
		if !slices.ContainsFunc(known, namesIt) {
			f := code.Finding(k.String() + " " + text)
			f.Signature, f.Roles, f.Sporadic = k.name, []string{k.Role()}, code == reports.CodeKeyRecurs
			f.Example = shape.Site{Shape: of.shape, Hop: k.Hop}.Example(l)
			known = append(known, search.Own{Finding: f, Repeat: repeat})
		}
	}
	type sort struct {
		name, role string
		size       int
	}
	samples := map[sort][][]byte{}
	for _, o := range onions {
		for _, k := range o.keys {
			samples[sort{k.name, k.Role(), len(k.bytes)}] = append(samples[sort{k.name, k.Role(), len(k.bytes)}], k.bytes)
		}
	}
	for _, o := range onions {
		for _, k := range o.keys {
			keys, bits := samples[sort{k.name, k.Role(), len(k.bytes)}], 8*len(k.bytes)
			delete(samples, sort{k.name, k.Role(), len(k.bytes)})
			// Clamping and reduction fix a few bits: five in X25519, and 22 of Poly1305's 256.
			if len(keys) >= Enough && weakBits(keys) > max(8, bits/8) {
				text := fmt.Sprintf("has %d bits, of which only %d vary evenly", bits, bits-weakBits(keys))
				report(o, k, reports.CodeKeyWeak, text, func(kit *lab.Kit) bool {
					kit.Notef("%d of them are %x", Enough, keys[:Enough])
					return weakBits(keys) > 0
				})
			}
		}
	}

	// Keys of different onions must have nothing in common. A short one may, by chance.
	const shortest = 12
	type owner struct {
		onion int
		key
	}
	owners := map[uint64]owner{}
	for i, o := range onions {
		for _, k := range o.keys {
			for _, piece := range pieces(k.bytes, pieceSize) {
				if other, taken := owners[piece]; taken && other.onion != i && len(k.bytes) >= shortest {
					report(o, k, reports.CodeKeyRecurs, fmt.Sprintf("recurs in another of %d onions, as %s", len(onions), other),
						func(kit *lab.Kit) bool {
							kit.Notef("the two keys are %x and %x", k.bytes, other.bytes)
							return trial.Shared(k.bytes, other.bytes) > 0
						})
				}
				owners[piece] = owner{i, k}
			}
		}
	}
	return known
}

// weakBits counts the bits that are fixed, or far more often one way than chance allows.
func weakBits(keys [][]byte) (weak int) {
	const sigmas = 6.9
	n := float64(len(keys))
	for bit := range 8 * len(keys[0]) {
		ones := 0.0
		for _, k := range keys {
			if bit/8 < len(k) {
				ones += float64(k[bit/8] >> (bit % 8) & 1)
			}
		}
		if math.Abs(2*ones-n) > sigmas*math.Sqrt(n) {
			weak++
		}
	}
	return weak
}
