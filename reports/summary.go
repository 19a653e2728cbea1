package reports

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"example.com/sphinxgames/internal/text/plain"
)

// screenLines is the most lines in a summary.
const screenLines = 30

// WriteSummary writes what fits one screen: the verdict, each cause, and what
// passed and was not tried. The format "text" of [Report.Write] has the rest.
// The paper's claims and the hops of a proof are tables, and are written whole.
func (r *Report) WriteSummary(w io.Writer) error {
	if r.Settings.Command == "paper" || r.Settings.Command == "hybrids" {
		return r.Write(w, "text")
	}
	const mostRows = 8
	var table []string
	if r.Settings.Adversary != "" {
		table = append([]string{""}, some(r.alignedTable(), 1+mostRows, "rows")...)
	}
	closing := slices.Concat(
		[]string{""}, some(r.baselineLines(), 4, "changes"), some(r.problemLines(), 2, "reasons"), some(r.Notes, 2, "notes"),
		[]string{r.passedLine()}, r.untriedSummary(), []string{"For every row and packet, add -full. Reproduce: " + r.Reproduce},
	)
	causes := r.causeLines(screenLines - 1 - len(table) - len(closing))
	for _, line := range slices.Concat([]string{r.Summary()}, causes, table, closing) {
		indented := strings.TrimLeft(line, " ")
		if _, err := fmt.Fprintln(w, line[:len(line)-len(indented)]+plain.Line(indented)); err != nil {
			return err
		}
	}
	return nil
}

// some cuts a list of lines down to most.
func some(lines []string, most int, what string) []string {
	if len(lines) <= most {
		return lines
	}
	return append(slices.Clone(lines[:most-1]), fmt.Sprintf("… and %d more %s", len(lines)-most+1, what))
}

// causeLines tells of the first causes in full, and of the others in a line each.
func (r *Report) causeLines(room int) (lines []string) {
	causes := r.explainedCauses()
	for i, cause := range causes {
		full := []string{"", cause.Title}
		for _, d := range cause.Details {
			if slices.Contains([]string{"assumption", "place", "seen", "how often", "advice", "reproduce"}, d.Label) {
				full = append(full, "  "+d.Label+": "+d.Text)
			}
		}
		if later := min(len(causes)-i-1, 3); len(lines)+len(full)+later > room {
			var titles []string
			for _, cause := range causes[i:] {
				titles = append(titles, cause.Title)
			}
			return append(lines, some(titles, max(1, room-len(lines)), "causes")...)
		}
		lines = append(lines, full...)
	}
	return lines
}

func (r *Report) baselineLines() (lines []string) {
	for _, section := range r.changes() {
		if all := section.Lines(); slices.Contains([]string{worseTitle, goneTitle, unseenTitle}, section.Title) {
			for _, change := range all {
				lines = append(lines, section.Title+": "+change.Label+": "+change.Text)
			}
		}
	}
	if note := r.baselineNote(); note != "" {
		lines = append([]string{note}, lines...)
	}
	return lines
}

// problemLines says why rows have no verdict. Those that do not apply come under
// "not tried", unless nothing else was played.
func (r *Report) problemLines() (lines []string) {
	noVerdict := r.ExitCode() == 2
	for _, e := range r.explained() {
		isReason := func(d detail) bool { return d.Label == "reason" }
		if i := slices.IndexFunc(e.Details, isReason); i >= 0 && (e.verdict != NotApplicable || noVerdict) {
			reason, _, _ := strings.Cut(e.Details[i].Text, "\n")
			lines = append(lines, e.Title+": "+reason)
		}
	}
	return lines
}

func (r *Report) passedLine() string {
	var games []string
	hidden := 0.0
	open := map[string]bool{}
	for _, result := range r.Results {
		open[result.Game] = open[result.Game] || result.Verdict != Bounded && result.Verdict != NotApplicable
	}
	for _, result := range r.Results {
		if result.Verdict == Bounded && !open[result.Game] {
			games = appendNew(games, result.Game)
		}
		if result.Verdict == Bounded && result.Shapes != nil {
			hidden = max(hidden, result.Shapes.Hidden)
		}
	}
	line := fmt.Sprintf("Passed: %s. Results: %s.", cmp.Or(list(games), "no whole game"), r.tally())
	const average = " A bound is an average over all path lengths, positions and kinds of message; "
	switch {
	case hidden >= 1:
		line += average + "it does not rule out a fault in just one of them."
	case hidden > 0:
		line += average + "in just one of them, a rate of up to " + bound(hidden, math.Ceil) + " could hide."
	}
	if slices.ContainsFunc(r.Results, Result.favoursShortPaths) {
		line += " For failures, long paths count for less."
	}
	return line
}

// untriedSummary has a line for what an addition would allow, and one for what none would.
func (r *Report) untriedSummary() (lines []string) {
	var allowed, beyond []string
	for _, u := range r.untried() {
		if u.Needs == "" {
			beyond = append(beyond, u.Kind)
		} else {
			allowed = append(allowed, fmt.Sprintf("%s (needs %s)", u.Kind, u.Needs))
		}
	}
	slices.Reverse(beyond) // the most general are last
	if len(allowed) > 0 {
		lines = append(lines, "Not tried: "+strings.Join(some(allowed, 4, "kinds of fault"), "; "))
	}
	if len(beyond) > 0 {
		lines = append(lines, "Out of reach: "+strings.Join(some(beyond, 3, "kinds of fault"), "; "))
	}
	return lines
}
