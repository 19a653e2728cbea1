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

func TestEventsThatAreTakenOutLeaveTheOthersAsTheyWere(t *testing.T) {
	played := new(Subject).newTrial(seed.Seed{}, nil)
	var want []string
	for i := range 2 * maxSteps {
		played.LogIf(func() bool {
			played.Log(fmt.Append(nil, i), "%d", i)
			played.Log(fmt.Append(nil, i), "%d", i)
			return i%100 == 0
		})
		if i%100 == 0 {
			want = append(want, fmt.Sprint(i), fmt.Sprint(i))
		}
	}
	var got []string
	for text, data := range played.SoFar().Transcript.All() {
		require.Equal(t, text, string(data))
		got = append(got, text)
	}
	require.Equal(t, want, got)
}
