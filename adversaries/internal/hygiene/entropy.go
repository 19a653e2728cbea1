package hygiene

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
)

// enough is how many keys of one name and role say whether a bit is fixed. A
// random one is so by chance less than once in 10^14 times.
const enough = 48

// Compare holds the keys of many onions side by side. It says nothing more of a
// key that known has named already.
func Compare(l *lab.Lab, rings []Ring, known []probe.Fault) (faults []probe.Fault) {
	type sort struct{ name, role string }
	type sample struct {
		Ring
		key
	}
	var order []sort
	samples := map[sort][]sample{}
	for _, r := range rings {
		for _, k := range r.keys {
			s := sort{k.name, r.role(k)}
			if samples[s] == nil {
				order = append(order, s)
			}
			samples[s] = append(samples[s], sample{r, k})
		}
	}
	report := func(at sample, signature, text string, again func(*lab.Bench) bool) {
		named := func(f probe.Fault) bool { return slices.Contains(strings.Fields(f.Signature), at.name) }
		if !slices.ContainsFunc(slices.Concat(known, faults), named) {
			f := reports.Finding{Kind: fault.Key, Signature: signature + " " + at.name, Roles: []string{at.role(at.key)}, Fix: fixDerivation, Text: at.describe(at.key) + " " + text}
			f.Example = probe.Illustrate(l, probe.Site{Shape: at.shape, Hop: at.hop})
			faults = append(faults, probe.NewFault(f, again))
		}
	}

	for _, s := range order {
		first := samples[s][0]
		var keys [][]byte
		for _, other := range samples[s] {
			if len(other.bytes) == len(first.bytes) {
				keys = append(keys, other.bytes)
			}
		}
		// Clamping and reduction fix a few bits: five in X25519, and 22 of Poly1305's 256.
		bits := 8 * len(first.bytes)
		if weak := weakBits(keys); len(keys) >= enough && weak > max(8, bits/8) {
			report(first, "weak", fmt.Sprintf("has %d bits, of which only %d vary evenly", bits, bits-weak), func(b *lab.Bench) bool {
				var fresh [][]byte
				for len(fresh) < enough {
					for _, k := range Collect(b, first.shape).keys {
						if k.name == first.name && k.hop == first.hop {
							fresh = append(fresh, k.bytes)
						}
					}
					fresh = append(fresh, keys[len(fresh)%len(keys)])
				}
				return weakBits(fresh) > 0
			})
		}
	}

	// Keys of different onions must have nothing in common. A short one may, by chance.
	const shortest = 12
	type owner struct {
		onion int
		key
	}
	owners := map[uint64]owner{}
	for i, r := range rings {
		for _, k := range r.keys {
			for _, piece := range pieces(k.bytes, pieceSize) {
				other, taken := owners[piece]
				if taken && other.onion != i && len(k.bytes) >= shortest {
					report(sample{r, k}, "recurs", fmt.Sprintf("recurs in another of %d onions, as %s", len(rings), rings[other.onion].describe(other.key)), func(b *lab.Bench) bool {
						b.Notef("the two keys are %x and %x", k.bytes, other.bytes)
						return trial.Shared(k.bytes, other.bytes) > 0
					})
				}
				owners[piece] = owner{i, k}
			}
		}
	}
	return faults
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
