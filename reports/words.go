package reports

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// The sentences in this file are shared by every format.

// Summary gives the verdict of the whole run in a sentence or two.
func (r *Report) Summary() string {
	var failing []string
	for _, result := range r.Results {
		if r.fails(result) {
			failing = append(failing, result.Key.String())
		}
	}
	summary := r.headline(failing)
	if r.Settings.Shards > 1 {
		summary = fmt.Sprintf("Shard %d/%d, on its own: %s", r.Settings.Shard, r.Settings.Shards, summary)
	}
	if r.Stopped != "" {
		summary += " The run stopped early: " + r.Stopped + "."
	}
	return summary
}

func (r *Report) headline(failing []string) string {
	paper, code := r.Settings.Command == "paper", r.ExitCode()
	switch {
	case code == 1 && paper:
		return fmt.Sprintf("Claims that fail: %d of %d (%s).", len(failing), len(r.Results), list(failing))
	case code == 1 && r.Baseline != nil:
		var worse []string
		for _, change := range r.Baseline.Worse {
			worse = append(worse, change.Key.String())
		}
		return "Worse than the baseline: " + list(worse) + "."
	case code == 1 && r.Settings.Command == "hybrids":
		return "The proof fails for " + r.Scheme.Name + " at " + list(r.blamedHops()) + "."
	case code == 1:
		return "Attack found on " + r.Scheme.Name + ": " + list(failing) + "."
	case code == 2 && r.count(Error) > 0:
		return fmt.Sprintf("No verdict: %d of %d results could not be played.", r.count(Error), len(r.Results))
	case code == 2:
		return "No verdict: nothing that was asked for applies to " + r.Scheme.Name + "."
	case code == 3:
		return fmt.Sprintf("No verdict yet: %d of %d results are inconclusive.", r.count(Inconclusive), len(r.Results))
	case paper:
		return fmt.Sprintf("All %d claims hold.", len(r.Results))
	case r.Baseline != nil:
		return fmt.Sprintf("Nothing is worse than the baseline. Known findings: %d. Fixed: %d.", len(r.Baseline.Known), len(r.Baseline.Fixed))
	}
	return fmt.Sprintf("No attack found on %s: each adversary that played has an advantage below %g. That bounds these adversaries only; it does not prove security.",
		r.Scheme.Name, r.Settings.Epsilon)
}

func (r *Report) blamedHops() (hops []string) {
	for _, result := range r.Results {
		hop := fmt.Sprintf("%s %s (assumption: %s)", result.title(), result.Hop, result.Assumption)
		if result.Verdict == Broken && !slices.Contains(hops, hop) {
			hops = append(hops, hop)
		}
	}
	return hops
}

func list(items []string) string {
	const shown = 6
	if len(items) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:shown], ", "), len(items)-shown)
	}
	return strings.Join(items, ", ")
}

// tally counts the verdicts.
func (r *Report) tally() string {
	var parts []string
	for _, v := range verdicts {
		if n := r.count(v); n > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", n, v))
		}
	}
	return strings.Join(parts, ", ")
}

func (r *Report) conditions() string {
	return fmt.Sprintf("scheme %s, seed %s, ε = %g, α = %g", r.Scheme.Name, r.Seed, r.Settings.Epsilon, r.Settings.Alpha)
}

func (r Result) measured() bool {
	return r.Verdict != NotApplicable && r.Verdict != Error && slices.Max(r.Trials) > 0
}

// estimate is the advantage with its interval; signed for a hop.
func (r Result) estimate() string {
	switch {
	case !r.measured():
		return "-"
	case r.Signed != nil:
		return fmt.Sprintf("%+.3f [%s, %s]", r.Signed.Advantage, bound(r.Signed.Low, math.Floor), bound(r.Signed.High, math.Ceil))
	}
	return fmt.Sprintf("%.3f [%s, %s]", r.Advantage, bound(r.Low, math.Floor), bound(r.High, math.Ceil))
}

// bound rounds outward, and keeps two significant digits of a small number.
func bound(x float64, outward func(float64) float64) string {
	if x == 0 || math.Abs(x) == 1 {
		return strconv.Itoa(int(x))
	}
	places := max(3, 1-int(math.Floor(math.Log10(math.Abs(x)))))
	scale := math.Pow10(places)
	rounded := outward(x*scale) / scale
	if places > 6 {
		return strconv.FormatFloat(rounded, 'e', 1, 64)
	}
	return strconv.FormatFloat(rounded, 'f', places, 64)
}

func (r Result) trials() string {
	if !r.measured() {
		return "-"
	}
	counts := make([]string, len(r.Trials))
	for i, n := range r.Trials {
		counts[i] = strconv.Itoa(n)
	}
	return strings.Join(counts, "+")
}

// control says what the adversary beat.
func (r Result) control() string {
	c := r.Control
	if c == nil || c.Scheme == "" {
		return ""
	}
	against := c.Scheme
	if c.Game != r.Game {
		against += " in " + c.Game
	}
	if c.Rules != r.Rules {
		against += " with rules " + c.Rules
	}
	if c.Verdict != Broken {
		return "does not beat " + against
	}
	return fmt.Sprintf("beats %s (%.2f)", against, c.Advantage)
}

func (r Result) outcome() string {
	switch {
	case r.Holds == nil:
		return string(r.Verdict)
	case *r.Holds:
		return "holds"
	case r.Verdict == Inconclusive || r.Verdict == Error:
		return string(r.Verdict)
	}
	return "fails"
}

// A detail is a labelled line under a result.
type detail struct {
	Label, Text string
	Code        bool
}

// details explains a result beyond its row in the table.
func (r Result) details() (lines []detail) {
	add := func(label, text string) {
		if text != "" {
			lines = append(lines, detail{label, text, label == "reproduce"})
		}
	}
	add("step", r.Step)
	add("reason", r.Reason)
	if f := r.Finding; f != nil {
		add("found", f.Text)
		if w := f.Witness; w != nil && w.Note != "" {
			add(fmt.Sprintf("trial %d, %s", w.Trial, w.World), w.Note)
		}
		add("usual fix", f.Fix)
	}
	if r.Verdict == Bounded {
		add("reach", r.Reach)
	} else if r.Verdict != NotApplicable {
		add("reproduce", r.Reproduce)
	}
	return lines
}

// needsDetails reports whether the table's row leaves something unsaid.
func (r *Report) needsDetails(result Result) bool {
	if result.Holds != nil {
		return !*result.Holds
	}
	return result.Verdict != Bounded || result.Reach != "" && result.Hop == ""
}

// A section is one list of a comparison with a baseline.
type section struct {
	Title   string
	Changes []Change
}

func (r *Report) changes() []section {
	if r.Baseline == nil {
		return nil
	}
	return slices.DeleteFunc([]section{
		{"Worse than the baseline", r.Baseline.Worse},
		{"Already in the baseline", r.Baseline.Known},
		{"Fixed since the baseline", r.Baseline.Fixed},
	}, func(s section) bool { return len(s.Changes) == 0 })
}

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

// An explanation is the details of one result, or of several of which the same
// is to be said.
type explanation struct {
	Title   string
	Details []detail
	Result  Result
}

func (r *Report) explained() (all []explanation) {
	var names [][]string
	for _, result := range r.Results {
		if !r.needsDetails(result) {
			continue
		}
		i := slices.IndexFunc(all, func(e explanation) bool {
			other := e.Result
			return other.Verdict == result.Verdict && other.Reason == result.Reason && result.Holds == nil &&
				(!result.measured() && !other.measured() || result.Verdict == Bounded && other.Reach == result.Reach)
		})
		if i < 0 {
			i = len(all)
			all, names = append(all, explanation{Details: result.details(), Result: result}), append(names, nil)
		}
		names[i] = append(names[i], result.Key.String())
		all[i].Title = result.outcome() + ": " + list(names[i])
	}
	return all
}
