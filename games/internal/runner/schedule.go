package runner

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
)

// A row is an experiment with the best result so far.
type row struct {
	*experiment
	result    reports.Result
	finished  bool
	announced bool
	trials    int     // that it is expected to need
	done      float64 // of its work
}

// A schedule plays a run's rows breadth first. The order changes when a result
// is known, and never what it is.
type schedule struct {
	*run
	rows   []*row
	target *target
	stop   context.CancelCauseFunc
	// checked has the direct checks whose search has been played, and whether to its end.
	checked   map[string]bool
	diagnoses bool
	first     reports.Result // of the preflight
	rechecks  []reports.Recheck
}

// row is nil for one that is not in the report.
func (s *schedule) row(key reports.Key) *row {
	if i := slices.IndexFunc(s.rows, func(row *row) bool { return row.key == key }); i >= 0 {
		return s.rows[i]
	}
	return nil
}

func (s *schedule) has(key reports.Key) bool { return s.row(key) != nil }

var errFailFast = errors.New("-fail-fast ended it at the first failure")

// playAll gives each row a quick pass, and then finishes them in their turn. First is the result of the preflight.
func (s *schedule) playAll(ctx context.Context, first reports.Result) {
	s.first = first
	gate := closedBy(first)
	for _, row := range s.rows {
		switch reason := row.obstacle(); {
		case gate != nil && row.key.Game != game.Correctness.Name:
			s.finish(ctx, row, s.unplayed(row.experiment, *gate))
		case gate != nil:
			first.Reproduce = row.result.Reproduce
			row.result = first
			if s.publish(ctx, row); hangs(first) {
				s.finish(ctx, row, row.result)
			}
		case reason != "" && ctx.Err() == nil: // or else the scheme's traits may be unknown
			s.finish(ctx, row, s.unplayed(row.experiment, reports.Result{Verdict: reports.NotApplicable, Reason: reason}))
		}
	}
	for _, row := range s.rows {
		if !row.finished && gate == nil && ctx.Err() == nil && s.needsQuickPass(row) {
			s.quickPass(ctx, row)
		}
	}
	left, turns := slices.Clone(s.rows), map[*row]int{}
	for _, row := range left {
		turns[row] = row.turn()
	}
	slices.SortStableFunc(left, func(a, b *row) int { return turns[a] - turns[b] })
	for i, first := range left {
		group := []*row{first}
		for _, other := range left[i+1:] {
			if first.onions() != "" && other.onions() == first.onions() && turns[other] == turns[first] {
				group = append(group, other)
			}
		}
		s.completeTogether(ctx, group)
	}
	s.diagnose(ctx)
	s.recheckBaseline(ctx)
}

// completeTogether plays rows that send the same onions round by round, so that
// each onion is made once and soon forgotten. A row that sees a fault goes ahead.
func (s *schedule) completeTogether(ctx context.Context, group []*row) {
	recent, meters := new(trial.Recent), make([]*meter, len(group))
	for going := true; going; {
		going = false
		for i, row := range group {
			if meters[i] == nil && !row.finished && ctx.Err() == nil {
				meters[i] = s.begin(ctx, row.experiment, recent)
			} else if meters[i] == nil || !meters[i].going || row.finished {
				continue
			}
			m := meters[i]
			s.goOn(ctx, row, m)
			if going = going || m.going; !m.going {
				s.lookFurther(ctx, m)
				s.complete(ctx, row, m.measurement)
			}
		}
	}
}

// goOn plays a row's next round or, once it is broken, all that it needs.
func (s *schedule) goOn(ctx context.Context, row *row, m *meter) {
	for m.going {
		s.reckon(row, m.measurement)
		if s.advance(ctx, m); !s.isBroken(m.measurement) {
			return
		}
		s.lookFurther(ctx, m)
		m.going = m.going && !s.explained(row, m.measurement)
	}
}

// turn puts first what is likely to show a fault, and then what is cheap and certain.
func (r *row) turn() int {
	const plain = 0.3 // an advantage that a quick pass does not give by chance
	looksBroken, isGate := r.result.Witnessed || r.result.Advantage >= plain, r.Game == game.Correctness.Game
	inOrder := []bool{looksBroken && isGate, looksBroken, isGate, len(r.Worlds) == 1, r.result.Advantage > 0, true}
	return slices.Index(inOrder, true)
}

// explained reports whether a row in progress shows a fault that another row has
// found. Its advantage is then only an effect, and a rough one will do.
func (s *schedule) explained(row *row, m measurement) bool {
	if s.Trials > 0 || len(row.Worlds) == 1 || row.hop != nil {
		return false
	}
	soFar := s.soFar(row)
	soFar.Results = append(soFar.Results, s.judge(row.experiment, m))
	soFar.FindCauses()
	isShared := func(c reports.Cause) bool { return len(c.Results) > 1 && slices.Contains(c.Results, row.key) }
	return slices.ContainsFunc(soFar.Causes, isShared)
}

// soFar has the results that are certain, but for one row's.
func (s *schedule) soFar(except *row) (report reports.Report) {
	for _, row := range s.rows {
		if row != except && (row.finished || row.result.Verdict == reports.Broken) {
			s.target.ledger.fill(&row.result)
			report.Results = append(report.Results, row.result)
		}
	}
	return report
}

// needsQuickPass is false where the trials are fixed, or the search short in
// any case, unless the run may be cut short.
func (s *schedule) needsQuickPass(row *row) bool {
	return s.Shards <= 1 && (s.keepsQuickPass(row) || s.Budget > 0 || s.FailFast)
}

func (s *schedule) keepsQuickPass(row *row) bool { return s.Trials == 0 && row.hop == nil }

// quickPass has a share of α of its own, so what it proves is certain.
func (s *schedule) quickPass(ctx context.Context, row *row) {
	quick, own := row.quick(), *s.run
	own.Trials = 0
	m := own.measure(ctx, quick)
	own.lookFurther(ctx, m)
	row.result = own.judge(quick, m.measurement)
	row.result.Reproduce = s.line(row.key.Game, row.key.Adversary, row.key.Rules)
	row.done = quickWork
	s.sumUp()
	switch {
	case hangs(row.result) && s.keepsQuickPass(row): // finding it again would cost the time limit again
		s.finish(ctx, row, row.result)
	case row.result.Verdict == reports.Broken:
		s.publish(ctx, row)
	}
}

func hangs(result reports.Result) bool {
	return result.Verdict == reports.Broken && result.Finding.Code == reports.CodeHang
}

// complete settles a row's verdict. What its quick pass proved stands, even if that never shows again.
func (s *schedule) complete(ctx context.Context, row *row, m measurement) {
	if m.prepared && row.adversary.Finds != nil && row.key.Rules == defaultRules && row.Game == row.adversary.Matches[0].Game {
		s.checked[row.adversary.Name] = true
	}
	result, quick := s.judge(row.experiment, m), row.result
	s.attachControl(ctx, row.experiment, &result)
	cut := m.cut || ctx.Err() != nil && result.Verdict == reports.Inconclusive // in its control
	switch {
	case result.Verdict == reports.Broken:
	case quick.Verdict == reports.Broken && len(quick.Trials) == 1 && result.Verdict != reports.Error && m.total() > 0:
		result.Witnessed, result.Finding, result.Control = true, quick.Finding, nil
		row.ledger.write(row.experiment, lab.Certain, *quick.Finding).Searched = true
		result.Judge(s.alphaEach)
	case quick.Verdict == reports.Broken, quick.Verdict == reports.Error && result.Verdict != reports.Error,
		cut && m.total() == 0 && m.err == nil:
		result = quick
	}
	if cut {
		row.result = result
	} else {
		s.finish(ctx, row, result)
	}
}

// close voids every row but those that are broken, once the scheme fails correctness.
func (s *schedule) close(failed *row, gate reports.Result) {
	for _, row := range s.rows {
		if row != failed && row.result.Verdict != reports.Broken {
			row.result, row.finished = s.unplayed(row.experiment, gate), true
		}
	}
}

func (s *schedule) finish(ctx context.Context, row *row, result reports.Result) {
	row.result, row.finished = result, true
	s.progress.Done++
	s.reckon(row, measurement{})
	s.publish(ctx, row)
	if gate := closedBy(result); gate != nil && row.key.Game == game.Correctness.Name {
		s.close(row, *gate)
	}
}

// publish tells of a finding as soon as it is certain, and fails fast on it.
func (s *schedule) publish(ctx context.Context, row *row) {
	if row.result.Verdict == reports.Broken && !row.announced && s.Progress != nil {
		p := s.progress
		p.Playing, p.Found, row.announced = row.key.String(), new(row.result), true
		s.Progress(p)
	}
	if s.FailFast && s.fails(row.result) {
		if s.diagnose(ctx); s.fails(row.result) {
			s.recheckBaseline(ctx) // what is left of a mended fault's effects is new, and has not spread
			s.stop(errFailFast)
		}
	}
}

func (s *schedule) fails(result reports.Result) bool {
	if s.Baseline == nil {
		return result.Verdict == reports.Broken
	}
	// A row's finding may be an effect of a fault that another row has seen.
	soFar := s.soFar(nil)
	soFar.FindCauses()
	isThis := func(c reports.Change) bool { return c.Key == result.Key }
	return soFar.Compare(s.Baseline) == nil && slices.ContainsFunc(soFar.Baseline.Worse, isThis)
}

// results also lists the rows that the run did not get to decide.
func (s *schedule) results(ctx context.Context) (results []reports.Result, unplayed []reports.Key) {
	s.rows[0].writeCrashes()
	s.target.ledger.adopt(s.rows[0].key, s.has)
	s.markUndiagnosed(ctx)
	for _, row := range s.rows {
		s.target.ledger.fill(&row.result)
		row.result.Cut = !row.finished && row.result.Verdict == reports.Broken
		if !row.finished && !row.result.Cut && row.result.Verdict != reports.NotApplicable {
			unplayed = append(unplayed, row.key)
			if row.result.Verdict != reports.Error {
				row.result.Verdict, row.result.Reason = reports.Inconclusive, "the run stopped before this was decided"
				if row.result.High == 1 {
					row.result.Reason += ", so it has no upper bound"
				} else if least := s.leastTrials(row.experiment); slices.Max(row.result.Trials) < least {
					row.result.Reason += fmt.Sprintf(": it needs at least %d trials", least)
				}
			}
		}
		results = append(results, row.result)
	}
	return results, unplayed
}
