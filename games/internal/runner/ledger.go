package runner

import (
	"cmp"
	"slices"

	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/reports"
)

// A ledger holds every fault that has been seen in one scheme. It only grows: a
// row's verdict may change, and its entries stay.
type ledger struct{ entries []*entry }

type entry struct {
	reports.Finding
	row      reports.Key
	standing lab.Standing
	// rough says that only a quick pass has described it.
	rough bool
}

// write adds a finding to a row, or widens the entry that is the same fault.
func (l *ledger) write(e *experiment, standing lab.Standing, f reports.Finding) *entry {
	loses := func(s lab.Standing) bool { return s < lab.Beside }
	i := slices.IndexFunc(l.entries, func(old *entry) bool {
		return old.row == e.key && loses(old.standing) == loses(standing) && old.Same(f)
	})
	if i < 0 {
		l.entries = append(l.entries, &entry{f, e.key, standing, e.isQuick})
		return l.entries[len(l.entries)-1]
	}
	old := l.entries[i]
	if standing != lab.Stray && old.isVaguerThan(f, e.isQuick) {
		old.Finding, f, old.rough = f, old.Finding, e.isQuick
	}
	if old.standing = min(old.standing, standing); old.Witness == nil {
		old.Witness, old.Searched = f.Witness, f.Searched
	}
	lab.Widen(&old.Finding, f)
	return old
}

// isVaguerThan prefers an example to none, then a search to a chance sighting, and then a full search to a quick one.
func (e *entry) isVaguerThan(f reports.Finding, rough bool) bool {
	switch {
	case e.standing == lab.Stray, e.Example == nil && f.Example != nil:
		return true
	case e.Sporadic != f.Sporadic && e.Example != nil:
		return e.Sporadic
	}
	return e.rough && !rough || e.Sporadic && !f.Sporadic
}

// mostErrors bounds a report's size, where a program words each error in a new way.
const mostErrors = 32

// fill puts a row's entries in its result. The result's own finding comes first, if it has one.
func (l *ledger) fill(result *reports.Result) {
	result.Also, result.Beside = nil, nil
	errors, loses := 0, result.Verdict == reports.Broken || result.Verdict == reports.Error || result.Finding != nil
	for _, e := range l.entries {
		if e.row != result.Key || e.standing == lab.Stray && l.describes(e.Finding) {
			continue
		}
		if e.Code == reports.CodeCrash {
			if errors++; errors > mostErrors {
				more := reports.Untried{Kind: "more crashes than a row lists", Needs: "the listed ones to be mended"}
				if !slices.Contains(result.Untried, more) {
					result.Untried = append(slices.Clip(result.Untried), more)
				}
				continue
			}
		}
		f := e.Finding
		switch {
		case e.Diagnosis && result.Finding != nil && result.Verdict != reports.Broken && result.Verdict != reports.Error:
			result.Also = append(result.Also, brief(f)) // a shard keeps it, with the finding that only a merge can confirm
		case e.standing >= lab.Beside || !loses:
			result.Beside = append(result.Beside, brief(f))
		case result.Finding == nil || result.Finding.Same(f):
			result.Finding = &f
		default:
			result.Also = append(result.Also, brief(f))
		}
	}
}

// brief leaves out the transcript of a finding whose example shows it.
func brief(f reports.Finding) reports.Finding {
	if f.Example != nil {
		f.Witness, f.Searched = nil, false
	}
	return f
}

// describes reports whether a row has said more of a crash than the guard can.
func (l *ledger) describes(crash reports.Finding) bool {
	return slices.ContainsFunc(l.entries, func(e *entry) bool {
		return e.standing != lab.Stray && e.Kind == crash.Kind && cmp.Or(e.Site, e.Signature) == cmp.Or(crash.Site, crash.Signature)
	})
}

// writeCrashes takes over what the guard has seen since the last time, whatever became of those trials.
func (e *experiment) writeCrashes() {
	for _, crash := range e.subject.NewCrashes() {
		f := lab.Crash(crash.Err)
		f.Witness, f.Searched, f.Sporadic = lab.WitnessOf(crash), true, true
		e.ledger.write(e, lab.Stray, f)
	}
}

// explain puts beside a row what was found in others, which were played only to explain it.
func (l *ledger) explain(row reports.Key, others []reports.Key) {
	for _, e := range l.entries {
		if slices.Contains(others, e.row) {
			e.row, e.standing, e.Diagnosis = row, max(e.standing, lab.Beside), true
		}
	}
}

// adopt gives a row the entries of rows that the report does not have, such as that of the preflight.
func (l *ledger) adopt(row reports.Key, reported func(reports.Key) bool) {
	for _, e := range l.entries {
		if !reported(e.row) && (e.standing == lab.Stray || e.Kind == fault.Crash) {
			e.row, e.standing = row, max(e.standing, lab.Beside)
		}
	}
}
