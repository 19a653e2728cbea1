package learn

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/sphinxgames/internal/seed"
)

// A leak changes two random observations of world 1.
type leak func(r *seed.Stream, a, b []byte) []byte

func inOrder(n int, do func(int)) {
	for i := range n {
		do(i)
	}
}

// search trains on 1024 samples a world, and measures on 500 fresh ones.
func search(from string, planted leak) (d Distinguisher, advantage float64) {
	r := seed.FromText(from).Stream()
	observe := func(w int) []Observation {
		a, b := r.Bytes(700), r.Bytes(700)
		if w == 1 {
			b = planted(r, a, b)
		}
		return []Observation{{Name: "a", Kind: Packet, Bytes: a}, {Name: "b", Kind: View, Bytes: b}}
	}
	var worlds [2][]Sample
	for i := range 2 * 1024 {
		worlds[i%2] = append(worlds[i%2], Digest(observe(i%2)))
	}
	d = Search(observe(0), [2]string{"b=0", "b=1"}, worlds, inOrder)
	for i := range 2 * 500 {
		if d.Guess != nil && d.Guess(Digest(observe(i%2))) {
			advantage += float64(2*(i%2)-1) / 500
		}
	}
	return d, max(advantage, -advantage)
}

// biased sets each bit of b[from:to] with the chance that p gives it.
func biased(from, to int, p func(bit int) float64) leak {
	return func(r *seed.Stream, _, b []byte) []byte {
		clear(b[from:to])
		for bit := 8 * from; bit < 8*to; bit++ {
			if r.Float64() < p(bit) {
				b[bit/8] |= 1 << (bit % 8)
			}
		}
		return b
	}
}

func TestPlantedLeaksAreFoundAndNamed(t *testing.T) {
	for want, c := range map[string]struct {
		least float64
		leak  leak
	}{
		"the length of b": {1, func(_ *seed.Stream, _, b []byte) []byte { return b[1:] }},
		"bytes 112–175 of b are zero only when b=1": {1, func(_ *seed.Stream, _, b []byte) []byte { clear(b[112:176]); return b }},
		"bytes 9–10 of b are fixed":                 {0.99, func(_ *seed.Stream, _, b []byte) []byte { copy(b[9:], "hi"); return b }},
		"byte 600 of b repeats byte 17 of a":        {0.98, func(_ *seed.Stream, a, b []byte) []byte { b[600] = a[17] ^ 0x5a; return b }},
		"byte 601 of b repeats byte 18 of a":        {0.98, func(_ *seed.Stream, a, b []byte) []byte { b[601] = a[18] - 77; return b }},
		"byte 5 of b repeats byte 3 of a":           {0.4, func(_ *seed.Stream, a, b []byte) []byte { b[5] = b[5]&^1 | a[3]>>7; return b }},
		"in b that repeat those of a": {1,
			func(r *seed.Stream, a, b []byte) []byte { copy(b[r.IntN(600):][:8], a[r.IntN(600):]); return b }},
		"in b that repeat its own": {1,
			func(r *seed.Stream, _, b []byte) []byte { copy(b[300+r.IntN(300):][:8], b[r.IntN(200):]); return b }},
		"longest run of one byte in b": {0.9,
			func(r *seed.Stream, _, b []byte) []byte { clear(b[r.IntN(600):][:4]); return b }},
		"% ones when b=0 and 45.": {0.8, biased(100, 228, func(int) float64 { return 0.45 })},
		"many bits of b":          {0.5, biased(100, 228, func(bit int) float64 { return 0.45 + 0.1*float64(bit%2) })},
		"take some values more often": {0.4, func(r *seed.Stream, _, b []byte) []byte {
			for i := range 256 {
				b[i] = byte(1 + r.IntN(254))
			}
			return b
		}},
		"is now and then about": {0.002, func(r *seed.Stream, _, b []byte) []byte {
			if r.IntN(100) == 0 {
				clear(b[r.IntN(600):][:32])
			}
			return b
		}},
	} {
		d, advantage := search(want, c.leak)
		assert.Contains(t, d.Leak.Text, want)
		assert.GreaterOrEqual(t, advantage+1e-9, c.least, want)
	}
}

func TestNoiseGivesNoClue(t *testing.T) {
	for i := range 10 {
		d, advantage := search(fmt.Sprint(i), func(_ *seed.Stream, _, b []byte) []byte { return b })
		assert.Zero(t, d.Advantage)
		assert.Zero(t, advantage)
	}
}

func TestTheStatedReachIsTrue(t *testing.T) {
	assert.Contains(t, Reach(1024, nil), "a bias of 0.21 in one bit, or of 0.0075 in each bit of 128")
	for name, planted := range map[string]leak{
		"one bit": biased(40, 41, func(bit int) float64 { return 0.5 + 0.21*indicator(bit%8 == 3) }),
		"spread":  biased(40, 168, func(int) float64 { return 0.5 + 0.0075 }),
	} {
		found := 0
		for i := range 20 {
			if d, _ := search(fmt.Sprint(name, i), planted); d.Advantage > 0 {
				found++
			}
		}
		assert.GreaterOrEqual(t, found, 17, name)
	}
}

// The weakest bias that the first look is meant to see is the hardest case for the second.
func TestALaterLookKeepsABiasThatTheFirstSaw(t *testing.T) {
	const first, rounds = 32, 200
	r, planted := seed.FromText("looks").Stream(), biased(0, 32, func(int) float64 { return 0.536 })
	seen, kept := 0, 0
	for range rounds {
		var worlds [2][]Sample
		layout := []Observation{{Name: "b", Kind: View, Bytes: make([]byte, 32)}}
		for range 2 * first {
			worlds[0] = append(worlds[0], Digest([]Observation{{Name: "b", Kind: View, Bytes: r.Bytes(32)}}))
			worlds[1] = append(worlds[1], Digest([]Observation{{Name: "b", Kind: View, Bytes: planted(r, nil, make([]byte, 32))}}))
		}
		if _, suspicious := Suspicious(layout, [2][]Sample{worlds[0][:first], worlds[1][:first]}, nil, 0); suspicious {
			seen++
			if _, suspicious = Suspicious(layout, worlds, nil, 1); suspicious {
				kept++
			}
		}
	}
	t.Logf("the first look saw %d of %d, and the second kept %d", seen, rounds, kept)
	assert.InDelta(t, rounds/2, seen, rounds/4)
	assert.GreaterOrEqual(t, kept, seen*95/100)
}
