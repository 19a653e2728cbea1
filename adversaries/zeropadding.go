package adversaries

import (
	"bytes"
	"math"
	"slices"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/proof/uc"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

// longestRead keeps trials quick on formats that allow very long paths.
const longestRead = 5

func zeroPadding() lab.Adversary {
	return lab.Adversary{
		Name:    "zero-padding",
		Summary: "as the exit, reads the path length off the zeros in the routing block",
		Found:   "the exit can read the length of the path from the header's padding",
		Fix:     "fill the unused part of the last routing block with random bytes",
		Matches: slices.Concat(usual(at(world.STI, variant("padding=zero"), tail)), in(lab.UC, variant("padding=zero"))),
		Onion: func(l *lab.Lab) lab.Strategy {
			ruler := newRuler(l)
			return func(o *challenger.Oracles) bool {
				c := place(o, world.Tail, shape{n: ruler.longest, j: ruler.longest})
				tail := c.Path[c.J:]
				return ruler.reads(o.Kit, must(o.Kit, follow(o.Kit, tail, o.Challenge(c)), scheme.Exit), len(tail))
			}
		},
		UC: func(l *lab.Lab) func(*uc.Session) bool {
			ruler := newRuler(l)
			return func(s *uc.Session) bool {
				// The simulator's onion starts at the last honest relay.
				atExit := toCorruptExit(s, ruler.longest-1, s.Random(l.Info.MessageSize), bytes.Clone)
				return ruler.reads(s.Kit, must(s.Kit, atExit, scheme.Exit), 1)
			}
		},
	}
}

// A ruler knows how many zeros an exit sees for each length of path. It learns
// that from onions of its own, so it needs no layout.
type ruler struct {
	shortest, longest int
	zeros             []int // by length
}

func newRuler(l *lab.Lab) ruler {
	const samples = 4
	r := ruler{shortest: l.Info.MinPath, longest: min(l.Info.MaxPath, l.Info.MinPath+longestRead-1)}
	r.zeros = make([]int, r.longest+1)
	l.Alone(func(k *challenger.Kit) {
		for n := r.shortest; n <= r.longest; n++ {
			c := ownOnion(k, n, 0)
			r.zeros[n] = math.MaxInt
			for range samples {
				packet, _ := k.Form(c)
				view := must(k, follow(k, c.Path, packet), scheme.Exit).View
				if len(view) == 0 {
					k.Skip("the scheme gives no view of what the exit decrypts")
				}
				r.zeros[n] = min(r.zeros[n], zerosInRuns(view))
			}
		}
	})
	return r
}

// reads measures the path behind an exit's view, and reports whether it is
// clearly of the given length.
func (r ruler) reads(k *challenger.Kit, atExit scheme.Outcome, length int) bool {
	if distance(r.zeros[r.shortest], r.zeros[r.longest]) <= runNoise {
		return false
	}
	zeros, read := zerosInRuns(atExit.View), r.shortest
	for n := r.shortest; n <= r.longest; n++ {
		if distance(zeros, r.zeros[n]) < distance(zeros, r.zeros[read]) {
			read = n
		}
	}
	k.Notef("the exit sees %d zero bytes in runs, and reads path length %d", zeros, read)
	return read == length
}
