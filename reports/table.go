package reports

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// table returns the results as rows, the first of which holds the headings.
func (r *Report) table() [][]string {
	headings := []string{"game", "adversary", "verdict", "advantage", "trials", "control"}
	row := func(x Result) []string {
		return []string{x.title(), x.Adversary, x.outcome(), x.estimate(), x.trials(), x.control()}
	}
	if r.showsShapes() {
		plain := row
		headings = slices.Insert(headings, 5, "shapes", "in one shape")
		row = func(x Result) []string { return slices.Insert(plain(x), 5, x.shapes(), x.hidden()) }
	}
	switch r.Settings.Command {
	case "hybrids":
		headings = []string{"game", "adversary", "hop", "rests on", "verdict", "signed advantage", "trials", "control", "step"}
		row = func(x Result) []string {
			return []string{x.title(), x.Adversary, x.Hop, x.Assumption, x.outcome(), x.estimate(), x.trials(), x.control(), x.Step}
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

func (r Result) shapes() string {
	switch {
	case r.Shapes == nil || !r.measured():
		return "-"
	case r.Shapes.Partial:
		return fmt.Sprint(r.Shapes.Tried, "*")
	}
	return fmt.Sprint(r.Shapes.Tried)
}

// hidden is how large a fault in a single shape could be, for all that a bound says.
func (r Result) hidden() string {
	if r.Verdict != Bounded || r.Shapes == nil || r.Shapes.Drawn == 0 {
		return "-"
	}
	return "≤ " + bound(r.Shapes.Hidden, math.Ceil)
}

func (r Result) favoursShortPaths() bool { return r.hidden() != "-" && r.Shapes.Rarest > 0 }

func (r *Report) showsShapes() bool {
	return r.Settings.Command == "games" && slices.ContainsFunc(r.Results, func(x Result) bool { return x.shapes() != "-" })
}

// footnotes explains the table, and adds the run's notes.
func (r *Report) footnotes() (lines []string) {
	starred := func(x Result) bool { return strings.HasSuffix(x.shapes(), "*") && x.Verdict == Bounded }
	if r.showsShapes() && slices.ContainsFunc(r.Results, starred) {
		lines = append(lines, "* Every path length and every position was tried, but not every pair of them.")
	}
	if r.showsShapes() && slices.ContainsFunc(r.Results, func(x Result) bool { return x.hidden() != "-" }) {
		lines = append(lines, `A bound is on the average over the shapes. `+
			`A fault in a single one can hide at up to the rate under "in one shape", `+
			"unless it shows every time, which the search would have seen.")
	}
	if slices.ContainsFunc(r.Results, Result.favoursShortPaths) {
		lines = append(lines, "In the bounds on failures, long paths count for less, since they are drawn less often.")
	}
	if note := r.baselineNote(); note != "" {
		lines = append(lines, note)
	}
	return append(lines, r.Notes...)
}
