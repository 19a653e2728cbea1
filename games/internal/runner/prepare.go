package runner

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/operation"
	"example.com/sphinxgames/reports"
)

// quickEffort finds a gross fault, in a row's first pass.
var quickEffort = lab.Effort{Shapes: 3, Changes: 4, Samples: 8}

// fullEffort is for a verdict. A proof has many hops, so each gets less.
func (r *run) fullEffort(e *experiment) lab.Effort {
	const samplesPerEpsilon, fewSamples, manySamples = 10.24, 256, 1024
	if e.hop != nil {
		return lab.Effort{Shapes: quickEffort.Shapes, Changes: math.MaxInt, Samples: fewSamples}
	}
	samples := min(max(samplesPerEpsilon/r.Epsilon, fewSamples), manySamples)
	return lab.Effort{Shapes: math.MaxInt, Changes: math.MaxInt, Samples: int(samples)}
}

// findings takes what a search finds.
type findings = func(lab.Standing, reports.Finding)

// prepare lets the adversary get ready on trials of its own, and freezes it. Record gets what it finds.
func (r *run) prepare(ctx context.Context, e *experiment, record findings) (lab.Player, *lab.Report, error) {
	var play lab.Player
	var proof *trial.Record
	l := r.newLab(ctx, e, e.seed(r.Seed).Derive("practice"), &proof, record)
	l.Game, l.Case, l.Rules, l.Options, l.Worlds = e.key.Game, e.key.Case, e.key.Rules, e.options, e.Worlds
	l.Frozen = e.frozen
	l.Claim = cmp.Or(e.adversary.Code, reports.CodeAdversaryWins).Finding(e.adversary.Found)
	l.Claim.Assumption = cmp.Or(e.adversary.Assumption, l.Claim.Assumption)
	if e.adversary.Code == "" || e.adversary.Code == reports.CodeFlawedGame {
		// Nothing but the attack tells such wins apart.
		l.Claim.Signature = e.adversary.Name
	}
	hidden := lab.Hidden{Scheme: e.subject.Scheme}
	if e.hop != nil {
		hidden.Hybrid = e.hop.in(e.subject.Scheme)
	}
	err := trial.Catch(func() { play = e.Prepare(l, hidden) })
	if proved := l.Claim; proof != nil {
		proved.Witness, proved.Searched = lab.WitnessOf(*proof), true
		record(lab.Certain, proved)
	}
	return play, &l.Report, err
}

// newLab sets proof to the first of its trials that shows a fault for certain.
func (r *run) newLab(ctx context.Context, e *experiment, from seed.Seed, proof **trial.Record, record findings) *lab.Lab {
	sizes, peer := e.subject.Sizes, e.subject.Peer
	sizes.Info.Name = ""
	l := lab.Lab{Sizes: &sizes, Traits: e.traits, Effort: e.effort, CanSeal: e.subject.CanSeal() || peer != nil && peer.CanSeal()}
	l.Record, l.Skipped = record, e.skipped
	l.Offers = func(op *operation.Operation) bool { return op.OfferedBy(e.subject.Scheme) }
	l.PeerOffers = func(op *operation.Operation) bool { return peer != nil && op.OfferedBy(peer.Scheme) }
	if process, external := e.subject.Scheme.(trial.Process); external {
		l.Restart = process.Restart
	}
	l.Shared = func(name string, search func(*lab.Lab) any) any {
		name = fmt.Sprint(name, e.effort.Shapes, e.effort.Changes)
		if _, done := e.searches[name]; !done {
			shared := r.newLab(ctx, e, seed.FromText(r.Seed).Derive(name), proof, record)
			e.searches[name] = search(shared)
		}
		return e.searches[name]
	}
	batches := from.Stream()
	return l.On(func(trials lab.Trials, play func(*trial.T, int)) {
		r.announce(e, 0)
		b, failures, proofs := e.searched(r.Seed, batches.Seed(), trials), map[int]trial.Record{}, map[int]trial.Record{}
		b.Workers, b.Play = r.Workers, func(t *trial.T, i int) bool { e.enter(t, i); play(t, i); return false }
		b.Keep = func(i int, record trial.Record) bool {
			if record.Err != nil {
				failures[i] = record
			} else if e.proves(&record) {
				proofs[i] = record
			}
			return record.Err == nil
		}
		end := e.subject.RunAll(ctx, b)
		if len(proofs) > 0 && *proof == nil {
			*proof = new(proofs[slices.Min(slices.Collect(maps.Keys(proofs)))])
		}
		if end < b.Size {
			trial.Abort(&lab.Failure{Index: end, Record: failures[end]})
		}
	})
}
