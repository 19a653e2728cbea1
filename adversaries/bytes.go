package adversaries

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// flipped returns a copy of packet with mask applied to one byte, if it has that byte.
func flipped(packet []byte, offset int, mask byte) []byte {
	changed := bytes.Clone(packet)
	if 0 <= offset && offset < len(changed) {
		changed[offset] ^= mask
	}
	return changed
}

// tagged flips the last bit of the payload.
func tagged(packet []byte) []byte { return flipped(packet, len(packet)-1, 1) }

// part returns as much of a field as packet has.
func part(packet []byte, f scheme.Field) []byte {
	return packet[min(f.Offset, len(packet)):min(f.Offset+f.Size, len(packet))]
}

// shares reports whether a piece of secret, too long for chance, occurs in seen.
func shares(seen, secret []byte) bool {
	const piece, shortestPiece = 8, 5
	for chunk := range slices.Chunk(secret, piece) {
		if len(chunk) >= shortestPiece && bytes.Contains(seen, chunk) {
			return true
		}
	}
	return false
}

// zerosInRuns counts the zero bytes in runs too long for chance.
func zerosInRuns(b []byte) (total int) {
	const shortestRun = 6
	run := 0
	for _, x := range b {
		if run++; x != 0 {
			run = 0
		} else if run == shortestRun {
			total += run
		} else if run > shortestRun {
			total++
		}
	}
	return total
}

// runNoise is how far chance zeros next to a run may lengthen it.
const runNoise = 4

func distance(a, b int) int { return max(a-b, b-a) }

// fieldSpot marks a named field as weak, if the scheme has it.
func fieldSpot(info scheme.Info, name string) []reports.Spot {
	if field, ok := findField(info, name); ok {
		return []reports.Spot{{Offset: field.Offset, Size: field.Size}}
	}
	return nil
}

// seen notes what an observation means, if it was made.
func seen(k interface{ Notef(string, ...any) }, observed bool, meaning string) bool {
	if observed {
		k.Notef("%s", meaning)
	}
	return observed
}
