package reports

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/sphinxgames/internal/text/fault"
)

// The sentences in this file are shared by every format.

// Summary gives the verdict of the whole run in a sentence or two.
func (r *Report) Summary() string {
	var failing []string
	fails := r.failing()
	for _, result := range r.Results {
		if fails(result) {
			failing = append(failing, result.Key.String())
		}
	}
	summary := r.headline(failing)
	isOther := func(c Cause) bool { return !fault.IsCrash(c.Kind) }
	if causes := r.causes(); r.ExitCode() == 1 && len(causes) > 0 && !slices.ContainsFunc(causes, isOther) {
		summary += " Every cause is a crash or a hang."
	}
	if r.Settings.Shards > 1 {
		summary = fmt.Sprintf("Shard %d/%d, on its own: %s", r.Settings.Shard, r.Settings.Shards, summary)
	}
	if r.Stopped != "" {
		summary += " The run stopped early: " + r.Stopped + "."
	}
	if len(r.Unplayed) > 0 {
		summary += fmt.Sprintf(" It left %d of %d results undecided.", len(r.Unplayed), len(r.Results))
	}
	if r.Baseline != nil && len(r.Baseline.Unmatched) > 0 {
		summary += fmt.Sprintf(" Rows of the baseline that match nothing in this run: %d.", len(r.Baseline.Unmatched))
	}
	return summary
}

func (r *Report) headline(failing []string) string {
	paper, code := r.Settings.Command == "paper", r.ExitCode()
	switch {
	case r.Refused != "":
		problem, _, _ := strings.Cut(r.Refused, "\n")
		return "No verdict: " + problem + "."
	case code == 1 && paper:
		return fmt.Sprintf("Measurements that contradict the paper: %d of %d (%s).", len(failing), len(r.Results), list(failing))
	case code == 1 && r.Baseline != nil:
		var worse []string
		for _, cause := range r.Baseline.Causes {
			if cause.isWorse() {
				worse = append(worse, fmt.Sprintf("cause %s (%s)", cause.ID, cause.Status))
			}
		}
		if len(worse) > 0 {
			return "Worse than the baseline: " + list(worse) + "."
		}
		for _, change := range r.Baseline.Worse {
			worse = appendNew(worse, change.Key.String())
		}
		return "Worse than the baseline: " + list(worse) + "."
	case code == 1 && r.Settings.Command == "hybrids":
		return "The proof fails for " + r.Scheme.Name + " at " + list(r.blamedHops()) + "."
	case code == 1 && r.count(Broken) == 0:
		return "A fault was seen in " + r.Scheme.Name + ", beside the games that were played."
	case code == 1 && r.Peer != "":
		return r.Scheme.Name + " and its peer " + r.Peer + " differ: " + r.attacks() + "."
	case code == 1:
		return "Attack found on " + r.Scheme.Name + ": " + r.attacks() + "."
	case code == 2 && slices.ContainsFunc(r.Results, r.isUnexplainedError):
		return fmt.Sprintf("No verdict: %d of %d results could not be played.", r.count(Error), len(r.Results))
	case code == 2 && r.count(NotApplicable) < len(r.Results):
		return "No verdict: no game of privacy could be played, because " + r.privacyUnplayed() + "."
	case code == 2:
		return "No verdict: nothing that was asked for applies to " + r.Scheme.Name + "."
	case code == 3 && r.count(Inconclusive) == 0:
		return "No verdict yet: rows that show a known fault were cut short, and may have others."
	case code == 3:
		return fmt.Sprintf("No verdict yet: %d of %d results are inconclusive.", r.count(Inconclusive), len(r.Results))
	case paper:
		return fmt.Sprintf("All %d measurements agree with the paper.", len(r.Results))
	case r.Baseline != nil:
		return fmt.Sprintf("Nothing is worse than the baseline. Known findings: %d. Fixed: %d.",
			len(r.Baseline.Known), len(r.Baseline.Fixed))
	}
	return fmt.Sprintf("No attack found on %s: each adversary that played has an advantage below %s. "+
		"That bounds these adversaries only; it does not prove security.", r.Scheme.Name, r.bound())
}

// attacks says who breaks which games.
func (r *Report) attacks() string {
	var games, adversaries []string
	for _, result := range r.Results {
		if result.Verdict == Broken && !slices.Contains(games, result.Game) {
			games = append(games, result.Game)
		}
		if result.Verdict == Broken && !slices.Contains(adversaries, result.Adversary) {
			adversaries = append(adversaries, result.Adversary)
		}
	}
	if len(games) == 1 {
		return games[0] + " is broken by " + list(adversaries)
	}
	return list(games) + " are broken by " + list(adversaries)
}

// bound is what every bounded result lies below.
func (r *Report) bound() string {
	highest := r.Settings.Epsilon
	for _, result := range r.Results {
		if result.Verdict == Bounded {
			highest = max(highest, result.High)
		}
	}
	return fmt.Sprint(highest)
}

func (r *Report) blamedHops() (hops []string) {
	for _, result := range r.Results {
		if result.Verdict == Broken {
			hops = appendNew(hops, result.blamedHop())
		}
	}
	return hops
}

func (r Result) blamedHop() string {
	return fmt.Sprintf("%s %s (assumption: %s)", r.title(), r.Hop, r.Assumption)
}

const shownInList = 6

func list(items []string) string {
	if len(items) > shownInList {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:shownInList], ", "), len(items)-shownInList)
	}
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return strings.Join(items, "")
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
	played := "scheme " + r.Scheme.Name
	if r.Peer != "" {
		played += ", peer " + r.Peer
	}
	if r.Settings.Epsilon == 0 { // a report may hold its results alone
		return fmt.Sprintf("%s, seed %s", played, r.Seed)
	}
	return fmt.Sprintf("%s, seed %s, ε = %g, α = %g", played, r.Seed, r.Settings.Epsilon, r.Settings.Alpha)
}

func (r Result) measured() bool {
	return r.Verdict != NotApplicable && r.Verdict != Error && slices.ContainsFunc(r.Trials, func(n int) bool { return n > 0 })
}

// estimate is the advantage with its interval; signed for a hop.
func (r Result) estimate() string {
	switch {
	case !r.measured():
		return "-"
	case r.High == 1 && r.Verdict == Inconclusive:
		return fmt.Sprintf("%.3f (no upper bound)", r.Advantage)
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
	if r.Identical {
		return "identical by construction"
	}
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
	if c.Witnessed {
		return "beats " + against + " (by a witness)"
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

func (r *Report) title() string {
	switch r.Settings.Command {
	case "paper":
		return "The paper's claims, measured"
	case "hybrids":
		return "sphinxgames: the proofs, hop by hop"
	}
	return "sphinxgames report"
}
