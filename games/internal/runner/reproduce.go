package runner

import (
	"fmt"
	"strings"

	"example.com/sphinxgames/internal/text/shell"
)

// line returns what repeats the part of a run that game, adversary and rules select.
func (r *run) line(game, adversary, rules string) string {
	o := Trialset{Game: game, Adversary: adversary, Rules: rules, Seed: r.Seed, Trials: r.Trials, Epsilon: r.Epsilon, Alpha: r.Alpha}
	// What is the default need not be said.
	if o.Rules == defaultRules {
		o.Rules = ""
	}
	if o.Epsilon == defaultEpsilon {
		o.Epsilon = 0
	}
	if o.Alpha == defaultAlpha {
		o.Alpha = 0
	}
	if r.Reproduce != nil {
		return r.Reproduce(o)
	}
	return goExpression(r.command, o)
}

// Flags returns the flags of gamerunner that select these trials.
func (o Trialset) Flags() []string {
	return shell.Command{}.Flag("game", o.Game).Flag("adv", o.Adversary).Flag("rules", o.Rules).
		Flag("trials", o.Trials).Flag("epsilon", o.Epsilon).Flag("alpha", o.Alpha).Flag("seed", o.Seed)
}

func goExpression(command string, o Trialset) string {
	var fields []string
	for _, field := range []struct {
		name  string
		value any
	}{
		{"Game", o.Game}, {"Adversary", o.Adversary}, {"Rules", o.Rules}, {"Seed", o.Seed},
		{"Trials", o.Trials}, {"Epsilon", o.Epsilon}, {"Alpha", o.Alpha},
	} {
		if field.value != "" && field.value != 0 && field.value != 0.0 {
			fields = append(fields, fmt.Sprintf("%s: %#v", field.name, field.value))
		}
	}
	call := map[string]string{gamesCommand: "Check(ctx, scheme", hybridsCommand: "Hybrids(ctx, scheme", paperCommand: "Paper(ctx"}[command]
	return fmt.Sprintf("games.%s, games.Options{%s})", call, strings.Join(fields, ", "))
}
