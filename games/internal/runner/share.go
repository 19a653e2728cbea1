package runner

import (
	"fmt"
	"strconv"

	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/trial"
)

// Trials with one seed send the same onion, which the scheme is asked about once.
// This file says which trials have one. That depends on a row alone, and never on
// what else is played. Intervals stay valid, since each world of each row has its
// own, and their risks are added up with no call for independence.

// onions names the trials that the experiment has in common with others, if any.
// An attack that kept state could learn b from them, so a user's has none.
func (e *experiment) onions() string {
	if e.Game.Onions == "" || e.adversary.FreshKeys || e.hop != nil {
		return ""
	}
	if len(e.Worlds) == 1 {
		return e.Game.Onions
	}
	return fmt.Sprintf("%q %q %q", e.Game.Onions, e.key.Rules, e.key.Case)
}

// measured returns a batch with the seeds of some measured trials.
func (e *experiment) measured(runSeed string, tasks []task, recent *trial.Recent) trial.Batch {
	b, from := e.newBatch(len(tasks)), e.seed(runSeed)
	if e.onions() != "" {
		from = seed.FromText(runSeed).Derive(fmt.Sprint("measured ", e.onions(), e.isQuick))
		b.Recent, b.Together = recent, len(e.Worlds)
	}
	// The sides of an identity get the same coins, so that they differ only where the construction does.
	paired := e.identical() || e.onions() != ""
	b.Seed = func(i int) seed.Seed { return trialSeed(from, tasks[i], paired) }
	return b
}

// searched is measured, for a search.
func (e *experiment) searched(runSeed string, from seed.Seed, of lab.Trials) trial.Batch {
	b := e.newBatch(of.Each * of.Worlds)
	paired := of.Worlds > 1 && e.onions() != "" && !e.Game.SearchesApart
	b.Seed = func(i int) seed.Seed { return trialSeed(from, task{i % of.Worlds, i / of.Worlds}, paired) }
	switch {
	case of.Names != nil && (paired || of.Worlds == 1 && !e.adversary.FreshKeys):
		common := seed.FromText(runSeed).Derive("named onions")
		if paired {
			common = common.Derive(e.onions())
		}
		b.Seed = func(i int) seed.Seed { return common.Derive(of.Names[i/of.Worlds]) }
		b.Recent, b.Together = &e.named, of.Worlds
	case paired:
		b.Recent, b.Together = new(trial.Recent), of.Worlds
	}
	return b
}

// newBatch keeps a user's attack to the run's workers, since it may count on that.
func (e *experiment) newBatch(size int) trial.Batch {
	return trial.Batch{Size: size, Pipelined: !e.Game.Sessions && !e.isCustom}
}

func trialSeed(from seed.Seed, t task, paired bool) seed.Seed {
	if paired {
		t.world = 0
	}
	return from.Derive(strconv.Itoa(t.world) + "/" + strconv.Itoa(t.index))
}
