// Package runner measures experiments: some worlds, and an adversary that
// outputs a bit. It knows the games, and no attack by name.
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
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

const (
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

	FailFast bool
	Baseline *reports.Report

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
		{!sharded || !o.FailFast, "a shard cannot fail fast: only the merged counts decide", "leave out -fail-fast or -shard"},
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
