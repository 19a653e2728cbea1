package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"example.com/sphinxgames/games/internal/adapter"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/text/plain"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// Replay is games.Replay.
func Replay(ctx context.Context, w io.Writer, s scheme.Scheme, o Options, index int) error {
	switch {
	case o.Seed == "":
		return option.Hinted("a replay needs the run's seed", "take it from the report's reproducing line")
	case index < 0 || o.Trials > 0 && index >= o.Trials:
		return option.Hinted(fmt.Sprintf("the run has no trial %d", index), "trials count from 0")
	}
	r, err := newRun(gamesCommand, o)
	if err != nil {
		return err
	}
	chosen, err := choose(o, s)
	if err != nil {
		return err
	}
	t, err := r.open(ctx, s, r.Peer, r.Timeout)
	if err != nil {
		return err
	}
	ctx, cancel := r.withBudget(ctx)
	defer cancel()

	if err := adapter.Check(ctx, t.subject, seed.FromText(r.Seed).Derive("adapter")); err != nil {
		return err
	}
	var text strings.Builder
	// A scheme that fails here will show it in the transcript too.
	if t.traits, _ = t.subject.Traits(ctx, seed.FromText(r.Seed).Derive("traits")); t.traits.Unseeded {
		text.WriteString("The scheme draws its own randomness, so these are new trials. The run's JSON report has its witnesses.\n\n")
	}
	var failure, skipped error
	replayed := false
	for _, e := range chosen.experiments {
		e.target, e.effort = t, r.fullEffort(e)
		err := r.replay(ctx, &text, e, index)
		if _, ok := errors.AsType[trial.NotApplicable](err); ok {
			skipped = fmt.Errorf("%s is not applicable: %w", e.key, err)
			fmt.Fprintf(&text, "%s\n\n", plain.Line(skipped.Error()))
			continue
		}
		if replayed = true; err != nil && failure == nil {
			failure = fmt.Errorf("%s: %w", e.key, err)
		}
	}
	if !replayed {
		return skipped
	}
	_, err = io.WriteString(w, text.String())
	return errors.Join(failure, err)
}

func (r *run) replay(ctx context.Context, text *strings.Builder, e *experiment, index int) error {
	var witness *reports.Witness
	play, _, err := r.prepare(ctx, e, func(standing lab.Standing, f reports.Finding) {
		if standing == lab.Certain {
			witness = cmp.Or(witness, f.Witness)
		}
	})
	if err != nil {
		return err
	}
	if witness != nil {
		writeTranscript(text, e.key.String()+", the witness that the search found", witness)
		text.WriteString("      => broken\n\n")
	}
	for w, name := range e.Worlds {
		var p *played
		r.batch(ctx, &meter{experiment: e, play: play}, []task{{w, index}}, func(_ int, got *played) bool { p = got; return true })
		if _, skipped := errors.AsType[trial.NotApplicable](p.Err); skipped {
			return p.Err
		}
		writeTranscript(text, strings.TrimSuffix(fmt.Sprintf("%s, trial %d, %s", e.key, index, name), ", "), lab.WitnessOf(p.Record))
		if p.Err != nil {
			return p.Err
		}
		fmt.Fprintf(text, "      => %s\n\n", describeOutput(len(e.Worlds), p.Output))
	}
	return nil
}

func writeTranscript(text *strings.Builder, title string, w *reports.Witness) {
	fmt.Fprintln(text, title)
	for i, event := range w.Transcript {
		fmt.Fprintf(text, "%4d. %s\n", i+1, plain.Line(event.Text))
		if event.Data != "" {
			fmt.Fprintf(text, "      %s\n", event.Data)
		}
	}
}

func describeOutput(worlds int, output bool) string {
	switch {
	case worlds == 1 && output:
		return "broken"
	case worlds == 1:
		return "no failure"
	case output:
		return "the adversary outputs 1"
	}
	return "the adversary outputs 0"
}
