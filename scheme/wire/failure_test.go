package wire

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/testkit/schemetest"
)

func init() {
	quirks["no trace"] = replacing(`"trace":`, `"tarce":`)
	quirks["no hop"] = replacing(`"hop":`, `"hpo":`)
	quirks["negative hop"] = replacing(`"hop":1`, `"hop":-1`)
}

func TestFailuresGiveTheSameResultsThroughServe(t *testing.T) {
	for _, variant := range []string{"hops=2,failures=sound", "hops=2,failures=checksum"} {
		options := games.Options{Game: "failures", Epsilon: 0.5, Trials: 20}
		served, own := check(t, start(t, adapter("none", variant), time.Minute), options), check(t, schemetest.Quick(variant), options)
		assert.Len(t, served.Results, 5)
		for i, result := range served.Results {
			assert.Equal(t, []any{own.Results[i].Verdict, own.Results[i].Ones}, []any{result.Verdict, result.Ones})
		}
	}
}

func TestABadAnswerAboutAFailureIsTheAdaptersFault(t *testing.T) {
	for quirk, want := range map[string]string{"no trace": "has no trace", "no hop": `"hop" is missing`, "negative hop": "count from 1"} {
		report := check(t, start(t, adapter(quirk, "hops=2,failures=sound"), time.Minute), games.Options{Game: "failures"})
		assert.Contains(t, report.Refused, want)
		assert.Equal(t, 2, report.ExitCode())
	}
}
