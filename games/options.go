package games

import (
	"time"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/challenger/kem"
	"example.com/sphinxgames/games/internal/runner"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// Options selects what to play and how. The zero value plays the whole suite.
type Options struct {
	// Game and Adversary narrow the selection; [Games] and [Adversaries] list
	// them. Adversary may carry options, as in "mac-forge:tries=32".
	Game, Adversary string
	// Rules is a variant of the game's rules. The default is "repaired".
	Rules string
	// Custom adds adversaries to the built-in ones.
	Custom []Adversary
	// Peer is a second implementation of the format. It selects the game "interop".
	Peer scheme.Scheme

	// Seed makes the run reproducible. The default is random, and is reported.
	Seed string
	// Trials is the exact number of trials a world. The default is to stop as
	// soon as the verdict is safe.
	Trials int
	// Epsilon is the advantage below which a result is bounded. The default is 0.01.
	Epsilon float64
	// Alpha bounds the chance of any false alarm in the run. The default is 1e-6.
	Alpha float64

	// Budget ends the run after this long, as a cancelled context does.
	Budget time.Duration
	// Timeout is when one call of the scheme counts as a hang. The default is 30 s.
	Timeout time.Duration
	// Workers is how many trials run at once. The default is one for each core.
	Workers int
	// Shard, from 1, selects one of Shards parts of a run with Seed and Trials.
	Shard, Shards int

	// FailFast ends the run at the first broken result or, if Baseline is set, at
	// the first that is worse. Comparing the report is still up to the caller
	// of Check; gamestest.Run does so itself.
	FailFast bool
	// Baseline also has those of its faults that no row shows played again; see [Recheck].
	Baseline *reports.Report

	// Progress, if set, is called between batches of trials, never concurrently.
	Progress func(Progress)
	// Reproduce, if set, words the line that repeats a part of the run. It gets
	// the options that select that part. The default is a Go expression.
	Reproduce func(Options) string
}

// Progress says how far a run has come.
type Progress struct {
	Done, Total int    // experiments
	Playing     string // the current one
	Trials      int    // of it so far, in all worlds
	// Found is set once for each row, as soon as it is certain to be broken.
	Found *reports.Result
	// Share estimates how much of the run's work is done, from 0 to 1.
	Share float64
}

// An Adversary is a user's attack on an onion game, or on the KEM.
type Adversary struct {
	// Name is new, and made of lower-case letters, digits and hyphens.
	Name string
	// Game is "tlu", "slu", "sti" or "lu", for Play; or "kem", for PlayKEM.
	Game string
	// Play plays one trial, and is called concurrently. It should return true
	// if it saw what it looks for and false otherwise, never a random guess: a
	// constant is bounded a hundred times sooner.
	Play func(*challenger.Oracles) bool
	// Control is a scheme that Play beats. Without one, finding nothing is
	// inconclusive.
	Control scheme.Scheme
	// PlayKEM is Play for the game "kem". The scheme and the control must then
	// be variants of the reference Sphinx.
	PlayKEM func(*kem.Oracles) bool
}

// Flags returns the flags of gamerunner that select the same trials as o.
func (o Options) Flags() []string { return o.forRunner().Flags() }

func (o Options) forRunner() runner.Options {
	r := runner.Options{
		Trialset: runner.Trialset{
			Game: o.Game, Adversary: o.Adversary, Rules: o.Rules, Seed: o.Seed, Trials: o.Trials, Epsilon: o.Epsilon, Alpha: o.Alpha,
		},
		Budget: o.Budget, Timeout: o.Timeout, Workers: o.Workers, Shard: o.Shard, Shards: o.Shards,
		Peer: o.Peer, FailFast: o.FailFast, Baseline: o.Baseline,
	}
	for _, a := range o.Custom {
		r.Custom = append(r.Custom, runner.Custom(a))
	}
	if o.Progress != nil {
		r.Progress = func(p runner.Progress) { o.Progress(Progress(p)) }
	}
	if o.Reproduce != nil {
		r.Reproduce = func(t runner.Trialset) string {
			return o.Reproduce(Options{
				Game: t.Game, Adversary: t.Adversary, Rules: t.Rules, Seed: t.Seed, Trials: t.Trials, Epsilon: t.Epsilon, Alpha: t.Alpha,
			})
		}
	}
	return r
}
