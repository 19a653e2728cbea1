package shape

import (
	"math"

	"example.com/sphinxgames/reports"
)

// A thrifty list treats paths alike up to this length.
const shortPath = 5

// Draw picks a shape, and a kind of contents. Adversaries that draw first, and
// from one list, send the same onion in the same trial.
func (l List) Draw(coins interface{ IntN(int) int }) Shape {
	for {
		if s := l.Shapes[coins.IntN(len(l.Shapes))]; l.rarity(s) == 1 || coins.IntN(l.rarity(s)) == 0 {
			return s.With(Contents(coins.IntN(Kinds)))
		}
	}
}

// rarity is how many times less often a shape is drawn than the shortest.
func (l List) rarity(s Shape) int {
	if !l.Thrifty {
		return 1
	}
	return max(1, s.N-max(shortPath, l.Shapes[0].N)+1)
}

// ReportDraws says what the measured trials are drawn from.
func (l List) ReportDraws(to *reports.Shapes) {
	total, rarest := 0.0, 1
	for _, s := range l.Shapes {
		total, rarest = total+1/float64(l.rarity(s)), max(rarest, l.rarity(s))
	}
	if to.Drawn = Kinds * len(l.Shapes); rarest > 1 {
		to.Rarest = int(math.Ceil(Kinds * total * float64(rarest)))
	}
}
