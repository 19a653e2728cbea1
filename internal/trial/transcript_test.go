package trial

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/internal/seed"
)

func TestLaterEventsChangeNoneThatAreKept(t *testing.T) {
	played := new(Subject).newTrial(seed.Seed{}, nil)
	var records []Record
	for i := range 4 * maxSteps {
		if played.Log(fmt.Append(nil, i), "%d", i); i%(maxSteps/2) == maxSteps/2-1 {
			records = append(records, played.SoFar())
		}
	}
	for _, record := range records {
		require.LessOrEqual(t, len(record.Transcript), maxSteps)
		for text, data := range record.Transcript.All() {
			if text != "(events left out)" {
				require.Equal(t, text, string(data))
			}
		}
	}
}
