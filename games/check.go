// Package games plays the security games against a packet format, and is where
// users start: [Check] plays any [scheme.Scheme] and returns a report. Package
// gamestest runs that inside go test.
//
// "No attack found" is a bound on the adversaries that played. It is no proof
// of security.
package games

import (
	"context"
	"io"

	"example.com/sphinxgames/games/internal/paper"
	"example.com/sphinxgames/games/internal/runner"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// Check plays what o selects against s.
//
// The error is for a run that cannot start: bad options, or a scheme that
// describes itself absurdly. All else is in the report, failures of the scheme
// and contradictions in its adapter included. If ctx ends, the report holds what is known by then.
func Check(ctx context.Context, s scheme.Scheme, o Options) (*reports.Report, error) {
	return runner.Check(ctx, s, o.forRunner())
}

// Hybrids measures each hop in the proofs of TLU, SLU and STI, for a variant of
// the reference Sphinx. It is otherwise like [Check].
//
// Each chain has a result for each hop, and one at each end that compares it
// with the real challenger. A hop is bounded only if the adversary beats it once
// its assumption is broken, and is otherwise not applicable. If o names no
// adversary, each hop gets one that can, beside those that win the game.
func Hybrids(ctx context.Context, s scheme.Scheme, o Options) (*reports.Report, error) {
	return runner.Hybrids(ctx, s, o.forRunner())
}

// Paper measures each claim of the paper that the games can test, and puts it
// beside its expected value. Of o it uses Seed, Epsilon, Alpha, Budget, Workers,
// Progress and Reproduce.
func Paper(ctx context.Context, o Options) (*reports.Report, error) {
	return paper.Measure(ctx, o.forRunner())
}

// Recheck says of each cause of a report, or each accepted fault of a baseline, whether s still has it.
// Of o it uses Seed, Epsilon, Alpha, Budget, Timeout, Workers, Peer and Custom, and needs none but the last two.
//
// It sends a fault's stored packets again, or plays its stored distinguisher on fresh onions.
// A fault that has neither gets its row played, until it shows. It looks for no other fault.
func Recheck(ctx context.Context, s scheme.Scheme, stored *reports.Report, o Options) ([]reports.Recheck, error) {
	return runner.Recheck(ctx, s, stored, o.forRunner())
}

// Replay plays again trial index, counted from 0, of the run that o describes,
// in each world of each experiment, and writes the transcripts to w. The error
// says so if one of them could not be played, or if none was applicable.
func Replay(ctx context.Context, w io.Writer, s scheme.Scheme, o Options, index int) error {
	return runner.Replay(ctx, w, s, o.forRunner(), index)
}
