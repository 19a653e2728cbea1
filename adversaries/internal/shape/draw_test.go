package shape

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/reports"
)

func TestTheRarestShapeComesAsOftenAsIsReported(t *testing.T) {
	const draws = 400_000
	for _, thrifty := range []bool{false, true} {
		list := List{Thrifty: thrifty}
		for n := range 12 {
			list.Shapes = append(list.Shapes, Of(n+1, 0))
		}
		var said reports.Shapes
		list.ReportDraws(&said)
		coins, counts, least := seed.FromText("draws").Stream(), map[Shape]int{}, draws
		for range draws {
			counts[list.Draw(coins)]++
		}
		for _, n := range counts {
			least = min(least, n)
		}
		assert.Len(t, counts, said.Drawn)
		assert.Equal(t, thrifty, said.Rarest > 0)
		assert.InEpsilon(t, draws/max(said.Drawn, said.Rarest), least, 0.06)
	}
}
