package runner

import (
	"fmt"

	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/proof/hybrid"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/format"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/reports"
)

// An experiment is one adversary in some worlds. Games, controls, reductions
// and chains of hybrids are all measured as one.
type experiment struct {
	key       reports.Key
	subject   *trial.Subject
	game      Game
	adversary lab.Adversary
	options   option.Values
	control   *lab.Control

	worlds      []string
	comparisons []comparison
	// chain, if set, supplies the worlds between the first and the last.
	chain *hybrid.Chain
	// isControl stops at the first safe "broken".
	isControl bool
	usual     bool
}

// A comparison of one or two of an experiment's worlds gives one result.
type comparison struct {
	worlds                []int
	hop, assumption, step string
}

func newExperiment(g Game, rules string, m lab.Match, adversary lab.Adversary, options option.Values) *experiment {
	return &experiment{
		key:  reports.Key{Game: g.Name, Rules: rules, Case: m.Case, Adversary: options.Canonical(adversary.Name)},
		game: g, adversary: adversary, options: options, control: m.Control, usual: m.Usual,
		worlds: g.worlds, comparisons: []comparison{{worlds: []int{0, 1}[:len(g.worlds)]}},
	}
}

const needsBlocks = "the hybrids need the scheme's building blocks"

// blocks returns the parts of the reference Sphinx, for the games that need them.
func (e *experiment) blocks(need string) *format.Format {
	holder, ok := e.subject.Scheme.(format.Holder)
	if !ok {
		trial.Abort(trial.NotApplicable(need + ", which only the reference Sphinx lays open"))
	}
	return holder.Blocks()
}

// setup describes world w of an onion game. The first world is always b=0 and
// the last b=1.
func (e *experiment) setup(w int) world.Setup {
	s := world.Setup{Game: e.key.Game, Case: e.key.Case, Rules: e.key.Rules, B: min(w, 1)}
	if 0 < w && w < len(e.worlds)-1 {
		s.Hybrid = e.chain.World(e.blocks(needsBlocks), w-1)
	}
	return s
}

// seed leaves out the scheme's name, so that a format gets the same trials
// however it is reached.
func (e *experiment) seed(runSeed string) seed.Seed {
	return seed.FromText(runSeed).Derive(fmt.Sprintf("%q %q %q %q %t", e.key.Game, e.key.Rules, e.key.Case, e.key.Adversary, e.chain != nil))
}

// blank is a comparison's result before any trial.
func (e *experiment) blank(c comparison) reports.Result {
	key := e.key
	key.Hop = c.hop
	return reports.Result{
		Key: key, Scheme: e.subject.Info.Name, High: 1, Step: c.step, Assumption: c.assumption,
		Trials: make([]int, len(c.worlds)), Ones: make([]int, len(c.worlds)),
	}
}
