package reports

import (
	"fmt"
	"slices"
	"strings"
)

// A detail is a labelled line under a result.
type detail struct {
	Label, Text string
	Code        bool
}

func addDetail(lines []detail, label, text string) []detail {
	if text == "" {
		return lines
	}
	return append(lines, detail{label, text, label == "reproduce"})
}

// details explains a result beyond its row in the table.
func (r Result) details() (lines []detail) {
	add := func(label, text string) { lines = addDetail(lines, label, text) }
	if r.Verdict != NotApplicable {
		add("step", r.Step)
	}
	add("reason", r.Reason)
	f := r.evidence()
	add("found", f.Text)
	if w := f.Witness; f.Searched {
		add("witness", "found by the search; the figures are those of fresh trials")
	} else if w != nil && r.Verdict == Broken {
		add(strings.TrimSuffix(fmt.Sprintf("trial %d, %s", w.Trial, w.World), ", "), w.Note)
	}
	if r.Shapes != nil && r.Verdict == Broken {
		add("shape", r.Shapes.Measured)
	}
	for _, other := range r.Also {
		add("also found", other.Text)
	}
	if r.Cut {
		add("cut short", "the run stopped before this row had finished, so it may have more faults")
	}
	add("usual fix", f.Fix)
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

const worseTitle, goneTitle, unseenTitle = "Worse than the baseline", "Gone since the baseline", "In no row, and not shown to be mended"

func (r *Report) baselineNote() string {
	if r.Baseline == nil || !r.Baseline.ByRow {
		return ""
	}
	return "The baseline has too little detail to tell faults apart, so it was compared by row. Saving it again would be stricter."
}

func (r *Report) changes() []section {
	if r.Baseline == nil {
		return nil
	}
	absent := map[string][]Change{}
	for _, cause := range r.Baseline.Causes {
		if cause.What != "" {
			absent[cause.Status] = append(absent[cause.Status], Change{Key{Game: cause.ID}, cause.What})
		}
	}
	return slices.DeleteFunc([]section{
		{worseTitle, r.Baseline.Worse},
		{goneTitle, absent[statusGone]},
		{unseenTitle, slices.Concat(absent[statusKnown], absent[Undecided])},
		{"Already in the baseline", r.Baseline.Known},
		{"Fixed since the baseline", r.Baseline.Fixed},
		{"Corrected since the baseline", r.Baseline.Corrected},
		{"In the baseline, and matching nothing in this run", r.Baseline.Unmatched},
	}, func(s section) bool { return len(s.Changes) == 0 })
}

// An explanation is the details of one result, or of several of which the same
// is to be said.
type explanation struct {
	Number  int // from 1
	Title   string
	Details []detail
	Witness *Witness
	Example *Example
	keys    []Key
	verdict Verdict
}

func (r *Report) explained() (all []explanation) {
	type sameness struct {
		verdict       Verdict
		reason, reach string
	}
	groups := map[sameness]int{}
	// What is broken comes first.
	results := slices.SortedStableFunc(slices.Values(r.Results), func(a, b Result) int {
		return slices.Index(verdicts, a.Verdict) - slices.Index(verdicts, b.Verdict)
	})
	for _, result := range results {
		if !r.needsDetails(result) {
			continue
		}
		same := sameness{result.Verdict, result.Reason, result.Reach}
		if result.Verdict != Bounded {
			same.reach = ""
		}
		i, grouped := groups[same]
		if !grouped || result.Holds != nil || result.measured() && result.Verdict != Bounded && !slices.Contains(r.Unplayed, result.Key) {
			i, groups[same] = len(all), len(all)
			all = append(all, explanation{
				Number: i + 1, Title: result.outcome(), Details: result.details(), Witness: result.evidence().Witness,
				verdict: result.Verdict,
			})
		}
		all[i].keys = append(all[i].keys, result.Key)
	}
	for i, e := range all {
		var names []string
		for _, key := range e.keys {
			names = append(names, key.String())
		}
		all[i].Title += ": " + list(names)
	}
	return all
}

// evidence is empty unless it bears on the verdict. A shard keeps some in any
// case, for the merged report.
func (r Result) evidence() Finding {
	if r.Finding == nil || r.Verdict != Broken && r.Verdict != Error {
		return Finding{}
	}
	return *r.Finding
}

// Lines joins the changes of which the same is to be said.
func (s section) Lines() (lines []detail) {
	var whats []string
	names := map[string][]string{}
	for _, change := range s.Changes {
		whats, names[change.What] = appendNew(whats, change.What), append(names[change.What], change.Key.String())
	}
	for _, what := range whats {
		if rows := names[what]; len(rows) > 1 {
			lines = append(lines, detail{Label: list(rows), Text: what})
			continue
		}
		for _, name := range names[what] {
			lines = append(lines, detail{Label: name, Text: what})
		}
	}
	return lines
}
