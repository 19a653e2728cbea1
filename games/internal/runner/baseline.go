package runner

import (
	"context"
	"slices"

	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/reports"
)

// A search masks each fault as it finds it, and goes on. So a run needs its baseline only for two
// things: the faults after which a search cannot go on, and those that it has not found.

func (s *schedule) usesBaseline() bool {
	return s.Baseline != nil && s.command == gamesCommand && s.Shards <= 1
}

// maskAtStart has every search go round the accepted hangs and runaways. It returns what that leaves out.
func (s *schedule) maskAtStart() (untried []reports.Untried) {
	if !s.usesBaseline() {
		return nil
	}
	for _, accepted := range s.Baseline.Faults() {
		f := accepted.Finding
		isPlaced := len(f.Spots) > 0 || f.Part == fault.InLength
		if slices.Contains([]string{fault.Hang, fault.Memory}, f.Kind) && isPlaced && len(f.Stored) > 0 {
			s.target.skipped = append(s.target.skipped, f)
			kind := "other faults in the place of the accepted " + accepted.ID + ", which every search went round"
			untried = append(untried, reports.Untried{Kind: kind, Needs: "that one to be mended and withdrawn"})
		}
	}
	return untried
}

// recheckBaseline plays again each accepted fault that no row has shown.
func (s *schedule) recheckBaseline(ctx context.Context) {
	if !s.usesBaseline() || ctx.Err() != nil {
		return
	}
	soFar, c := s.soFar(nil), s.newRechecker(s.target, s.first)
	for _, result := range soFar.Results {
		if s.row(result.Key).finished {
			c.played[result.Key] = result
		}
	}
	for _, f := range soFar.Unsettled(s.Baseline) {
		if r := c.recheck(ctx, f); ctx.Err() == nil {
			s.rechecks = append(s.rechecks, r)
		}
	}
	s.target.ledger.explain(s.rows[0].key, slices.DeleteFunc(c.others, s.has))
}
