package runner

import (
	"fmt"
	"strconv"

	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/proof/hybrid"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/format"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/reports"
)

// An experiment is one adversary in one or two worlds, and gives one result.
// Games, controls, reductions and hops of a proof are all measured as one.
type experiment struct {
	key reports.Key
	arena
	*target
	adversary lab.Adversary
	options   option.Values
	// controls are tried in order, until one is beaten.
	controls []lab.Control
	hop      *hop // nil outside a proof
	purpose  purpose
}

type purpose int

const (
	forVerdict purpose = iota
	forControl         // stops at the first safe "broken"
	forGlance          // plays one round, after next to no search
)

// A target is a scheme under test, with what the run has learned of it.
type target struct {
	subject  *trial.Subject
	traits   trial.Traits
	searches map[string]any // those that rows share
}

func newExperiment(g Game, rules string, m lab.Match, adversary lab.Adversary, options option.Values) *experiment {
	e := &experiment{
		key:   reports.Key{Game: g.Name, Rules: rules, Case: m.Case, Adversary: options.Canonical(adversary.Name)},
		arena: g.arenaFor(m.Case), adversary: adversary, options: options,
	}
	if m.Control != nil {
		e.controls = []lab.Control{*m.Control}
	}
	return e
}

// blocks returns the parts of the reference Sphinx, for the games that need them.
func (e *experiment) blocks(need string) *format.Format {
	holder, ok := e.subject.Scheme.(format.Holder)
	if !ok {
		trial.Abort(trial.NotApplicable(need + ", which only the reference Sphinx lays open"))
	}
	return holder.Blocks()
}

// setup describes world w of an onion game.
func (e *experiment) setup(w int) world.Setup {
	s := world.Setup{Game: e.key.Game, Case: e.key.Case, Rules: e.key.Rules, B: w}
	if e.hop != nil {
		e.hop.place(&s, e.blocks("the hybrids need the scheme's building blocks"))
	}
	return s
}

// seed leaves out the scheme's name, so that a format gets the same trials
// however it is reached.
func (e *experiment) seed(runSeed string) seed.Seed {
	k := e.key
	return seed.FromText(runSeed).Derive(fmt.Sprintf("%q %q %q %q %q %t", k.Game, k.Rules, k.Case, k.Adversary, k.Hop, e.purpose == forGlance))
}

// trialSeed gives both sides of an identity the same coins, so that they can
// differ only where the construction does.
func (e *experiment) trialSeed(from seed.Seed, world, index int) seed.Seed {
	if e.identical() {
		world = 0
	}
	return from.Derive(strconv.Itoa(world) + "/" + strconv.Itoa(index))
}

func (e *experiment) identical() bool { return e.hop != nil && e.hop.Assumption == hybrid.None }

// enter sets a trial up for this experiment.
func (e *experiment) enter(t *trial.T) {
	t.Pooled, t.Printed = !e.adversary.FreshKeys, e.key.Rules == world.Printed
}

// blank is the result before any trial.
func (e *experiment) blank() reports.Result {
	result := reports.Result{Key: e.key, High: 1, Trials: make([]int, len(e.worlds)), Ones: make([]int, len(e.worlds))}
	if e.target != nil {
		result.Scheme = e.subject.Info.Name
	}
	if e.hop != nil {
		result.Step, result.Assumption, result.Identical = e.hop.Text, e.hop.Assumption, e.identical()
	}
	return result
}
