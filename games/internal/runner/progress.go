package runner

import (
	"cmp"
	"math"
	"sort"

	"example.com/sphinxgames/reports"
)

// Work is counted in the units of [lab.Adversary.Cost].
const quickWork, trialsPerUnit = 0.1, 500

// work is what a row is expected to take, if it finds nothing.
func (s *schedule) work(row *row) float64 {
	if row.result.Verdict == reports.NotApplicable {
		return row.done
	}
	if row.trials == 0 {
		needed := sort.Search(math.MaxInt32, func(n int) bool { return s.boundsSilence(row.experiment, n) })
		row.trials = cmp.Or(s.Trials/max(s.Shards, 1), needed)
	}
	return row.searchWork() + float64(row.trials)/trialsPerUnit
}

func (r *row) searchWork() float64 { return quickWork + cmp.Or(r.adversary.Cost, 0.5) }

// reckon notes how far a row has come, after its search.
func (s *schedule) reckon(row *row, m measurement) {
	if all := s.work(row); row.finished {
		row.done = all
	} else {
		row.done = min(all, row.searchWork()+float64(m.counts[0].Trials)/trialsPerUnit)
	}
	s.sumUp()
}

func (s *schedule) sumUp() {
	var done, all float64
	for _, row := range s.rows {
		done, all = done+row.done, all+s.work(row)
	}
	if all > 0 {
		s.progress.Share = max(s.progress.Share, min(1, done/all))
	}
}

func (r *run) announce(e *experiment, trials int) {
	if r.Progress == nil {
		return
	}
	p := r.progress
	p.Playing, p.Trials = e.key.String(), trials
	if e.isControl {
		p.Playing += " (control)"
	}
	r.Progress(p)
}
