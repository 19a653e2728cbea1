// Package runner measures experiments: some worlds, and an adversary that
// outputs a bit. It knows no attack, and no way to play a game.
package runner

import (
	"cmp"
	"crypto/rand"
	"encoding/hex"
	"fmt"
	"runtime"
	"time"
	"unicode/utf8"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/challenger/kem"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

const (
	defaultRules   = world.Repaired
	defaultEpsilon = 0.01
	defaultAlpha   = 1e-6
	defaultTimeout = 30 * time.Second
	maxWorkers     = 1024
	leastAlpha     = 1e-100
)

// Trialset is the options that say which trials are played.
type Trialset struct {
	Game, Adversary, Rules, Seed string
	Trials                       int
	Epsilon, Alpha               float64
}

// Options is games.Options, which documents each field.
type Options struct {
	Trialset
	Custom []Custom
	Peer   scheme.Scheme

	// Undiagnosed plays no direct check but those that are selected.
	Undiagnosed bool
	FailFast    bool
	Baseline    *reports.Report

	Budget, Timeout time.Duration
	Workers         int
	Shard, Shards   int

	Progress  func(Progress)
	Reproduce func(Trialset) string
}

// Progress is games.Progress.
type Progress struct {
	Done, Total int
	Playing     string
	Trials      int
	Found       *reports.Result
	Share       float64
}

// Custom is games.Adversary.
type Custom struct {
	Name, Game string
	Play       func(*challenger.Oracles) bool
	Control    scheme.Scheme
	PlayKEM    func(*kem.Oracles) bool
}

// complete checks the settings and fills in the defaults.
func (o Options) complete() (Options, error) {
	o.Epsilon, o.Alpha = cmp.Or(o.Epsilon, defaultEpsilon), cmp.Or(o.Alpha, defaultAlpha)
	o.Timeout, o.Workers = cmp.Or(o.Timeout, defaultTimeout), cmp.Or(o.Workers, runtime.GOMAXPROCS(0))
	sharded, repeatable := o.Shard != 0 || o.Shards != 0, o.Seed != "" && o.Trials > 0
	alphaFits := leastAlpha <= o.Alpha && o.Alpha < 1
	err := cmp.Or(
		need(o.Trials >= 0, "give at least 1, or leave it out to stop when decided", "bad number of trials %d", o.Trials),
		need(0 < o.Epsilon && o.Epsilon <= 1, "it is an advantage, above 0 and at most 1, such as 0.01", "bad epsilon %g", o.Epsilon),
		need(alphaFits, "it is the chance of a false alarm, from 1e-100 to below 1, such as 1e-6", "bad alpha %g", o.Alpha),
		need(o.Budget >= 0, "give a time such as 90s", "bad budget %s", o.Budget),
		need(o.Timeout > 0, "give a time such as 30s", "bad timeout %s", o.Timeout),
		need(0 < o.Workers && o.Workers <= maxWorkers, fmt.Sprint("give 1 to ", maxWorkers), "bad number of workers %d", o.Workers),
		need(utf8.ValidString(o.Seed), "use letters and digits", "the seed is not UTF-8 text, so a report could not hold it"),
		need(!sharded || 1 <= o.Shard && o.Shard <= o.Shards, "shards count from 1, as in 2/8", "bad shard %d/%d", o.Shard, o.Shards),
		need(!sharded || !o.FailFast, "leave out -fail-fast or -shard", "a shard cannot fail fast: only the merged counts decide"),
		need(!sharded || repeatable, "give every shard the same -seed and -trials", "a shard needs a seed and a number of trials"),
	)
	if o.Seed == "" {
		var random [6]byte
		rand.Read(random[:])
		o.Seed = hex.EncodeToString(random[:])
	}
	return o, err
}

func need(holds bool, hint, problem string, args ...any) error {
	if holds {
		return nil
	}
	return option.Hinted(fmt.Sprintf(problem, args...), hint)
}
