// Package learn searches for anything that separates two sets of observations.
// It knows nothing of packet formats.
package learn

import (
	"math/bits"
	"slices"
	"sync"
)

// An Observation is one byte string that the corrupt parties see. Every trial
// gives the same names in the same order.
type Observation struct {
	Name  string
	Kind  Kind
	Bytes []byte
	// Role and Hop, counted from 1, say whose it is, if that is a relay.
	Role string
	Hop  int
}

// A Kind says what sort of thing was observed.
type Kind int

// The kinds of observation.
const (
	Known      Kind = iota // chosen by the adversary
	Packet                 // a layer
	View                   // what a relay decrypted
	Keystream              // a relay's beta ⊕ its view
	TwinPacket             // a layer of another onion, by the same sender
	TwinView
)

// IsTwin reports whether it is of another onion.
func (k Kind) IsTwin() bool { return k == TwinPacket || k == TwinView }

func (k Kind) isPacket() bool { return k == Packet || k == TwinPacket }

func (k Kind) isView() bool { return k == View || k == TwinView }

// Tests of single bytes look at this much of a long observation. Lengths, runs
// and repeats are measured on all of it.
const (
	keptHead = 3072
	keptTail = 1024
)

// gram is the shortest repeat that is looked for at any offset.
const gram = 6

// A Sample is one trial, boiled down.
type Sample struct {
	parts [][]byte
	// measures holds each length, each longest run, and then for each pair of
	// observations how much of the later one repeats the earlier.
	measures []int32
}

// Digest boils a trial down.
func Digest(trial []Observation) Sample {
	n := len(trial)
	s := Sample{make([][]byte, n), make([]int32, 2*n+n*(n+1)/2)}
	for i, o := range trial {
		s.parts[i] = o.Bytes
		if len(o.Bytes) > keptHead+keptTail {
			s.parts[i] = slices.Concat(o.Bytes[:keptHead], o.Bytes[len(o.Bytes)-keptTail:])
		}
		s.measures[i], s.measures[n+i] = int32(len(o.Bytes)), longestRun(o.Bytes)
	}
	countRepeats(trial, s.measures[2*n:])
	return s
}

// at reads 0 past the end.
func (s Sample) at(part, offset int) byte {
	if p := s.parts[part]; offset < len(p) {
		return p[offset]
	}
	return 0
}

func (s Sample) slice(part, from, to int) []byte {
	p := s.parts[part]
	return p[min(from, len(p)):min(to, len(p))]
}

func longestRun(b []byte) (longest int32) {
	run := int32(0)
	for i := range b {
		if run++; i > 0 && b[i] != b[i-1] {
			run = 1
		}
		longest = max(longest, run)
	}
	return longest
}

func pairIndex(earlier, later int) int { return later*(later+1)/2 + earlier }

// countRepeats credits each repeated gram to the observation that had it first.
// It runs for every byte of every trial, so it has its own table in place of a map.
func countRepeats(trial []Observation, counts []int32) {
	const gramMask, golden = 1<<(8*gram) - 1, 0x9e3779b97f4a7c15
	total := 0
	for _, o := range trial {
		total += len(o.Bytes)
	}
	size := bits.Len(uint(total + total/2))
	table := tables.Get().(*[]uint64) // a gram, and above it its observation's number plus one
	defer tables.Put(table)
	*table = append((*table)[:0], make([]uint64, 1<<size)...)
	slots := *table

	for i, o := range trial {
		var window uint64
		for k, b := range o.Bytes {
			if window = (window<<8 | uint64(b)) & gramMask; k < gram-1 {
				continue
			}
			slot := window * golden >> (64 - size)
			for slots[slot] != 0 && slots[slot]&gramMask != window {
				slot = (slot + 1) & (1<<size - 1)
			}
			if slots[slot] == 0 {
				slots[slot] = uint64(i+1)<<(8*gram) | window
			} else {
				counts[pairIndex(int(slots[slot]>>(8*gram))-1, i)]++
			}
		}
	}
}

var tables = sync.Pool{New: func() any { return new([]uint64) }}
