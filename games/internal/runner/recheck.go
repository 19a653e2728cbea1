package runner

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"example.com/sphinxgames/games/internal/adapter"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/text/plain"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// Recheck is games.Recheck.
func Recheck(ctx context.Context, s scheme.Scheme, stored *reports.Report, o Options) (all []reports.Recheck, err error) {
	switch {
	case stored == nil:
		return nil, errors.New("there is no report to recheck")
	case stored.Settings.Command == paperCommand || stored.Settings.Command == hybridsCommand:
		return nil, option.Hinted("a report of "+stored.Settings.Command+" cannot be rechecked", "run that command again")
	case stored.Refused != "":
		return nil, option.Hinted("the report's adapter was refused, so it has no causes", "play the games again")
	}
	// With the report's own seed, a row that is played again makes the same requests.
	o.Seed, o.Trials, o.Shard, o.Shards = cmp.Or(o.Seed, stored.Seed, "recheck"), 0, 0, 0
	r, err := newRun(gamesCommand, o)
	if err != nil {
		return nil, err
	}
	t, err := r.open(ctx, s, r.Peer, r.Timeout)
	if err != nil {
		return nil, err
	}
	ctx, cancel := r.withBudget(ctx)
	defer cancel()
	if err := adapter.Check(ctx, t.subject, seed.FromText(r.Seed).Derive("adapter")); err != nil {
		return nil, err
	}
	c := r.newRechecker(t, r.preflight(ctx, t))
	for _, f := range stored.Faults() {
		all = append(all, c.recheck(ctx, f))
	}
	return all, nil
}

// A rechecker says whether faults are still there.
type rechecker struct {
	*run
	target *target
	gate   *reports.Result // if the scheme fails correctness
	// played has the rows that were played to their end, and others all that it has played itself.
	played map[reports.Key]reports.Result
	others []reports.Key
}

func (r *run) newRechecker(t *target, first reports.Result) *rechecker {
	own := *r
	own.Trials, own.FailFast, own.Baseline, own.Progress = 0, true, nil, nil // a row may end once it is broken
	return &rechecker{run: &own, target: t, gate: closedBy(first), played: map[reports.Key]reports.Result{}}
}

func said(status, format string, args ...any) reports.Recheck {
	return reports.Recheck{Status: status, What: fmt.Sprintf(format, args...)}
}

// recheck falls back on the fault's row. That can show a fault whose requests no longer fit, and never that it is mended.
func (c *rechecker) recheck(ctx context.Context, f reports.Fault) (r reports.Recheck) {
	defer func() {
		if r.ID = f.ID; ctx.Err() != nil && r.Status != reports.StillShows {
			r.Status, r.What = reports.Undecided, "the run stopped first: "+stopped(ctx)
		}
	}()
	e, err := c.experimentOf(f.Row)
	if err != nil {
		return said(reports.Undecided, "its row %s cannot be played: %s", f.Row, plain.FirstLine(err))
	}
	var stored lab.Stored
	if err := json.Unmarshal(f.Finding.Stored, &stored); err != nil && len(f.Finding.Stored) > 0 {
		return said(reports.Undecided, "its stored requests cannot be read: %v", err)
	}
	switch {
	case stored.Frozen != nil && c.gate == nil:
		r = c.thaw(ctx, *e, stored.Frozen)
	case stored.Layer != nil || stored.Call != nil:
		r = c.resend(ctx, e, f.Finding, stored)
	}
	// A distinguisher may have learnt what was constant in its run only, such as a relay's name. So its row must agree.
	if r.Status == reports.StillShows || r.Status == reports.Mended && stored.Frozen == nil {
		return r
	}
	// What no search of a row has found is as good as rare in it.
	row := c.rowOf(e, f.Finding)
	stray := fault.IsCrash(f.Finding.Kind) && f.Finding.Sporadic || f.Finding.Diagnosis && row == e && e.adversary.Finds == nil
	f.Finding.Rare = (f.Finding.Rare || stray) && r.Status != reports.Mended
	byRow := c.playRow(ctx, row, f)
	if r.Status == "" {
		return byRow
	} else if byRow.Status != reports.Mended {
		r.Status = byRow.Status
	}
	return said(r.Status, "%s; %s", r.What, byRow.What)
}

func (c *rechecker) experimentOf(key reports.Key) (*experiment, error) {
	o := Options{Trialset: Trialset{Game: key.Game, Adversary: key.Adversary, Rules: key.Rules}, Custom: c.Custom}
	if key.Game == game.Interop.Name {
		o.Peer = c.Peer
	}
	chosen, err := choose(o, c.target.subject.Scheme)
	i := slices.IndexFunc(chosen.experiments, func(e *experiment) bool { return e.key == key })
	if err != nil || i < 0 {
		return nil, cmp.Or(err, errors.New("this release has no such row"))
	}
	e := chosen.experiments[i]
	e.target, e.effort = c.target, c.fullEffort(e)
	return e, nil
}

// rowOf returns the direct check of a finding, if it has one. A diagnosis is listed beside another row than found it.
func (c *rechecker) rowOf(listed *experiment, f reports.Finding) *experiment {
	checks := slices.DeleteFunc(Library(), func(a lab.Adversary) bool { return a.Finds == nil })
	i := slices.IndexFunc(checks, func(check lab.Adversary) bool { return slices.Contains(check.Finds, f.Code) })
	if i < 0 && f.Diagnosis {
		i = slices.IndexFunc(checks, func(check lab.Adversary) bool { return check.Assumption == f.Assumption })
	}
	if i < 0 || slices.Contains(listed.adversary.Finds, f.Code) {
		return listed
	}
	return c.checkOf(checks[i], c.target)
}

// resend has no status for a lone request that no longer crashes: nothing says whether it still fits.
func (c *rechecker) resend(ctx context.Context, e *experiment, f reports.Finding, stored lab.Stored) reports.Recheck {
	l := c.newLab(ctx, e, e.seed(c.Seed).Derive("resend"), new(*trial.Record), func(lab.Standing, reports.Finding) {})
	l.Game = e.key.Game
	var got lab.Resent
	switch err := trial.Catch(func() { got = e.adversary.Resend(l, f, stored) }); {
	case err != nil:
		return said(reports.Undecided, "its stored packets cannot be sent: %s", plain.FirstLine(err))
	case got.Shows != "":
		return said(reports.StillShows, "given its stored request again, %s", got.Shows)
	case got.Misfit != "":
		return said(reports.Undecided, "its stored packets no longer fit the format (%s)", got.Misfit)
	case stored.Call != nil:
		return reports.Recheck{}
	}
	return said(reports.Mended, "its stored packets still fit the format, and no longer show it")
}

// thaw plays a stored distinguisher. One that guesses in both worlds would take 1/ε² trials to
// be bounded, so after enough of them it will do that half of its advantage is gone.
func (c *rechecker) thaw(ctx context.Context, e experiment, frozen *lab.Frozen) reports.Recheck {
	const enough, most = 4096, 32768
	own, half := *c.run, frozen.Advantage/2
	own.Epsilon, e.frozen = min(c.Epsilon, max(half, 1.0/most)), frozen.Strategy
	m := own.begin(ctx, &e, new(trial.Recent))
	now := own.stoppingTest().Estimate(m.counts...)
	for n := 0; m.going && n < most && (n < enough || now.High > half); n = m.counts[0].Trials {
		own.advance(ctx, m)
		now = own.stoppingTest().Estimate(m.counts...)
	}
	const misfit = "its stored distinguisher no longer fits the format (%s)"
	const played = "on %d fresh onions a world, its stored distinguisher "
	switch reason, skipped := errors.AsType[trial.NotApplicable](m.err); {
	case own.isBroken(m.measurement):
		return said(reports.StillShows, played+"has an advantage of at least %.3f", m.counts[0].Trials, now.Low)
	case skipped || m.err == nil && m.Blind != "":
		return said(reports.Undecided, misfit, cmp.Or(string(reason), m.Blind))
	case m.err != nil:
		return said(reports.Undecided, "its stored distinguisher cannot be played: %s", plain.FirstLine(m.err))
	case now.High > half:
		return said(reports.Undecided, played+"neither wins nor loses", m.counts[0].Trials)
	}
	return said(reports.Mended, played+"has an advantage of at most %.3f, where it had %.2f", m.counts[0].Trials, now.High+0.0005,
		frozen.Advantage)
}

// playRow plays a row until it shows the fault.
func (c *rechecker) playRow(ctx context.Context, e *experiment, f reports.Fault) reports.Recheck {
	result, done := c.played[e.key]
	if obstacle := e.obstacle(); !done && c.gate != nil && e.key.Game != game.Correctness.Name {
		result = c.unplayed(e, *c.gate)
	} else if !done && obstacle != "" {
		result = c.unplayed(e, reports.Result{Verdict: reports.NotApplicable, Reason: obstacle})
	} else if !done {
		c.others = append(c.others, e.key)
		if result = c.pass(ctx, e.quick(), f); !f.ShownBy(result) {
			result = c.pass(ctx, e, f)
		}
		if !f.ShownBy(result) { // or else it has ended early
			c.attachControl(ctx, e, &result)
			c.played[e.key] = result
		}
	}
	switch {
	case f.ShownBy(result):
		return said(reports.StillShows, "the row %s finds it again", e.key)
	case result.Verdict != reports.Bounded && result.Verdict != reports.Broken:
		return said(reports.Undecided, "the row %s is %s: %s", e.key, result.Verdict, result.Reason)
	case f.Finding.Rare:
		return said(reports.Undecided, "the row %s does not find it, but it is rare", e.key)
	}
	return said(reports.Mended, "the row %s, played to its end, does not find it", e.key)
}

// pass plays no trials after a search that has found the fault.
func (c *rechecker) pass(ctx context.Context, e *experiment, f reports.Fault) reports.Result {
	m := c.begin(ctx, e, &e.named)
	for m.going && !(m.witnessed() && f.ShownBy(c.judge(e, m.measurement))) {
		c.advance(ctx, m)
	}
	if result := c.judge(e, m.measurement); f.ShownBy(result) {
		return result
	}
	c.lookFurther(ctx, m)
	return c.judge(e, m.measurement)
}
