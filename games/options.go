package games

import (
	"cmp"
	"crypto/rand"
	"encoding/hex"
	"fmt"
	"runtime"
	"time"
	"unicode/utf8"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/option"
	"example.com/sphinxgames/scheme"
)

const (
	defaultEpsilon = 0.01
	defaultAlpha   = 1e-6
	defaultTimeout = 30 * time.Second
	maxWorkers     = 1024
	leastAlpha     = 1e-100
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
}

// An Adversary is a user's attack on an onion game.
type Adversary struct {
	// Name is new, and made of lower-case letters, digits and hyphens.
	Name string
	// Game is "tlu", "slu", "sti" or "lu".
	Game string
	// Play plays one trial, and is called concurrently. It should return true
	// if it saw what it looks for and false otherwise, never a random guess: a
	// constant is bounded a hundred times sooner.
	Play func(*challenger.Oracles) bool
	// Control is a scheme that Play beats. Without one, finding nothing is
	// inconclusive.
	Control scheme.Scheme
}

// complete checks the settings and fills in the defaults.
func (o Options) complete() (Options, error) {
	o.Epsilon, o.Alpha = cmp.Or(o.Epsilon, defaultEpsilon), cmp.Or(o.Alpha, defaultAlpha)
	o.Timeout, o.Workers = cmp.Or(o.Timeout, defaultTimeout), cmp.Or(o.Workers, runtime.GOMAXPROCS(0))
	sharded := o.Shard != 0 || o.Shards != 0
	for _, rule := range []struct {
		holds         bool
		problem, hint string
	}{
		{o.Trials >= 0, fmt.Sprintf("bad number of trials %d", o.Trials), "give at least 1, or leave it out to stop when decided"},
		{0 < o.Epsilon && o.Epsilon <= 1, fmt.Sprintf("bad epsilon %g", o.Epsilon), "it is an advantage, above 0 and at most 1, such as 0.01"},
		{leastAlpha <= o.Alpha && o.Alpha < 1, fmt.Sprintf("bad alpha %g", o.Alpha), "it is the chance of a false alarm, from 1e-100 to below 1, such as 1e-6"},
		{o.Budget >= 0, fmt.Sprintf("bad budget %s", o.Budget), "give a time such as 90s"},
		{o.Timeout > 0, fmt.Sprintf("bad timeout %s", o.Timeout), "give a time such as 30s"},
		{0 < o.Workers && o.Workers <= maxWorkers, fmt.Sprintf("bad number of workers %d", o.Workers), fmt.Sprintf("give 1 to %d", maxWorkers)},
		{utf8.ValidString(o.Seed), "the seed is not UTF-8 text, so a report could not hold it", "use letters and digits"},
		{!sharded || 1 <= o.Shard && o.Shard <= o.Shards, fmt.Sprintf("bad shard %d/%d", o.Shard, o.Shards), "shards count from 1, as in 2/8"},
		{!sharded || o.Seed != "" && o.Trials > 0, "a shard needs a seed and a number of trials", "give every shard the same -seed and -trials"},
	} {
		if !rule.holds {
			return o, option.Hinted(rule.problem, rule.hint)
		}
	}
	if o.Seed == "" {
		var random [6]byte
		rand.Read(random[:])
		o.Seed = hex.EncodeToString(random[:])
	}
	return o, nil
}
