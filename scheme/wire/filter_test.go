package wire

import (
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

const smallNode = "hops=2,capacity=300"

// atNthBurst is a quirk of one answer to receive, in each copy of the program.
func atNthBurst(n int, rewrite func(string) string) quirk {
	return quirk{`"passed"`, func(answer string) string {
		if n--; n == 0 {
			return rewrite(answer)
		}
		return answer
	}}
}

func init() {
	quirks["amnesiac"] = quirks["none"]
	quirks["dies in a session"] = atNthBurst(400, func(string) string { os.Exit(9); return "" })
	quirks["short answer"] = replacing(`"passed":[true`, `"passed":[true,true`)
	quirks["null answer"] = replacing(`"passed":[true`, `"passed":[null`)
}

// An amnesiac is a scheme whose relays lose all their state at every 50th burst that the program gets.
type amnesiac struct {
	scheme.Scheme
	bursts *int
}

type forgetful struct {
	scheme.Filter
	open   func() (scheme.Filter, error)
	bursts *int
}

func (a amnesiac) OpenFilter(relay scheme.Relay, pending [][]byte) (scheme.Filter, error) {
	f := &forgetful{bursts: a.bursts, open: func() (scheme.Filter, error) { return a.Scheme.(scheme.Filterer).OpenFilter(relay, pending) }}
	var err error
	f.Filter, err = f.open()
	return f, err
}

func (f *forgetful) Receive(packets [][]byte) (_ []bool, err error) {
	if *f.bursts++; *f.bursts%50 == 0 {
		if f.Filter, err = f.open(); err != nil {
			return nil, err
		}
	}
	return f.Filter.Receive(packets)
}

func playFilter(t *testing.T, quirk, variant string) *reports.Report {
	return check(t, start(t, adapter(quirk, variant), time.Minute), games.Options{Game: "filter", Epsilon: 0.25, Workers: 1})
}

func TestConcurrentSessionsGiveTheSameResultsThroughServe(t *testing.T) {
	for _, variant := range []string{smallNode, smallNode + ",filter=volatile"} {
		options := games.Options{Game: "filter", Epsilon: 0.25, Workers: 4}
		served, own := check(t, start(t, adapter("none", variant), time.Minute), options), check(t, schemetest.Quick(variant), options)
		require.Len(t, served.Results, 4)
		for i, result := range served.Results {
			assert.Equal(t, []any{own.Results[i].Verdict, own.Results[i].Ones}, []any{result.Verdict, result.Ones})
		}
		assert.Equal(t, own.ExitCode(), served.ExitCode())
	}
}

func TestASessionOutlivesTheDeathOfItsProgram(t *testing.T) {
	report := playFilter(t, "dies in a session", smallNode)
	assert.Zero(t, report.ExitCode(), report.Results)
	assert.Contains(t, strings.Join(report.Notes, ""), "None counts against the scheme")
}

func TestLostStateIsAnErrorAndNoFinding(t *testing.T) {
	report := playFilter(t, "amnesiac", "hops=2,capacity=0")
	assert.Empty(t, report.Causes)
	assert.Equal(t, 2, report.ExitCode())
	assert.Equal(t, reports.Error, report.Results[0].Verdict)
	assert.Contains(t, report.Results[0].Reason, "loses its state")
}

func TestABadAnswerToReceiveIsTheAdaptersFault(t *testing.T) {
	for quirk, want := range map[string]string{"short answer": "2 entries for 1 packets", "null answer": "not true or false"} {
		report := playFilter(t, quirk, smallNode)
		assert.Contains(t, report.Refused+report.Results[0].Reason, want)
		assert.Equal(t, 2, report.ExitCode())
	}
}

func TestAProgramWithoutTheFeatureIsNotAskedToOpen(t *testing.T) {
	p := start(t, adapter("released", ""), time.Minute)
	relay, err := p.KeyGen(seed.FromText("key").Reader())
	require.NoError(t, err)
	_, err = p.(scheme.Filterer).OpenFilter(relay, nil)
	assert.ErrorIs(t, err, scheme.ErrAdapter)
}
