package reports

import (
	"fmt"
	"slices"
)

// table returns the results as rows, the first of which holds the headings.
func (r *Report) table() [][]string {
	headings := []string{"game", "adversary", "verdict", "advantage", "trials", "control"}
	row := func(x Result) []string {
		return []string{x.title(), x.Adversary, x.outcome(), x.estimate(), x.trials(), x.control()}
	}
	switch r.Settings.Command {
	case "hybrids":
		headings = []string{"game", "adversary", "hop", "rests on", "verdict", "signed advantage", "trials", "step"}
		row = func(x Result) []string {
			return []string{x.title(), x.Adversary, x.Hop, x.Assumption, x.outcome(), x.estimate(), x.trials(), x.Step}
		}
	case "paper":
		headings = []string{"section", "claim", "played", "expected", "measured", "trials", "result"}
		row = func(x Result) []string {
			return []string{x.Section, x.Claim, x.Key.String() + " on " + x.Scheme, x.Expected, x.estimate(), x.trials(), x.outcome()}
		}
	}
	rows := [][]string{headings}
	for _, result := range r.Results {
		rows = append(rows, row(result))
	}
	return rows
}

// chainControls gives each chain's control, for which the table has no room.
func (r *Report) chainControls() (lines []string) {
	for _, result := range r.Results {
		line := fmt.Sprintf("Control: in %s, %s %s.", result.title(), result.Adversary, result.control())
		if result.Hop != "" && result.control() != "" && !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	return lines
}
