package learn

import (
	"bytes"
	"math/bits"
	"slices"
	"sync"

	"example.com/sphinxgames/adversaries/internal/curve"
)

// A Score turns a sample into a number. It is data, so that a report can keep it. Its
// fields and kinds are stored, and keep their meaning in later releases.
type Score struct {
	Kind string `json:"kind"`
	// Part, From and To are a range of an observation. For a measure, Part is its number.
	Part      int       `json:"part,omitempty"`
	From      int       `json:"from,omitempty"`
	To        int       `json:"to,omitempty"`
	Bytes     []byte    `json:"bytes,omitempty"`
	Cells     []cell    `json:"cells,omitempty"`
	Weights   []float64 `json:"weights,omitempty"`
	Encodings []string  `json:"encodings,omitempty"`
}

// A cell is one bit or one byte of an observation: its part, its offset, and the bit.
type cell [3]int

func (c cell) part() int   { return c[0] }
func (c cell) offset() int { return c[1] }

func (s Sample) byteAt(c cell) byte { return s.at(c.part(), c.offset()) }
func (s Sample) bitAt(c cell) byte  { return s.byteAt(c) >> c[2] & 1 }

// The kinds of score.
const (
	equals    = "equals"     // 1 if the range is Bytes
	onesIn    = "ones"       // the bits that are set in the range
	valuesIn  = "values"     // the sum of a weight for each byte's value
	votes     = "votes"      // the sum of a weight for each cell that is set
	copied    = "copied"     // 1 if each pair of bits differs by its entry of Bytes
	stepped   = "stepped"    // the same, for pairs of bytes
	measureIn = "measure"    // 1 if the measure is at least From, and below To
	noElement = "no-element" // 1 if some cell starts no element of its encoding
)

func (c *Score) of(x Sample) (sum float64) {
	switch c.Kind {
	case equals:
		return indicator(bytes.Equal(x.slice(c.Part, c.From, c.To), c.Bytes))
	case onesIn:
		for _, b := range x.slice(c.Part, c.From, c.To) {
			sum += float64(bits.OnesCount8(b))
		}
	case valuesIn:
		for _, b := range x.slice(c.Part, c.From, c.To) {
			sum += c.Weights[b]
		}
	case votes:
		for i, at := range c.Cells {
			sum += c.Weights[i] * float64(x.bitAt(at))
		}
	case copied, stepped:
		for i, want := range c.Bytes {
			if difference(c.Kind, x, c.Cells[2*i], c.Cells[2*i+1]) != want {
				return 0
			}
		}
		return 1
	case measureIn:
		return indicator(c.From <= int(x.measures[c.Part]) && int(x.measures[c.Part]) < c.To)
	case noElement:
		for i, at := range c.Cells {
			named := slices.IndexFunc(encodings(), func(e curve.Encoding) bool { return e.Name == c.Encodings[i] })
			if !(window{Encoding: encodings()[named], part: at.part(), offset: at.offset()}).holds(x) {
				return 1
			}
		}
	default: // a silent 0 would pass for a leak that is mended
		panic("the score is of the unknown kind " + c.Kind)
	}
	return sum
}

var encodings = sync.OnceValue(curve.Encodings)

func difference(kind string, x Sample, a, b cell) byte {
	if kind == copied {
		return x.bitAt(a) ^ x.bitAt(b)
	}
	return x.byteAt(a) - x.byteAt(b)
}

// A Test is the one clue that names a leak, with the threshold that separates the worlds.
type Test struct {
	Score     Score   `json:"score"`
	Threshold float64 `json:"threshold"`
	// Advantage is what it reached on the samples.
	Advantage float64 `json:"-"`
}

// Guess is the test's output.
func (t *Test) Guess(x Sample) bool { return t.Score.of(x) > t.Threshold }
