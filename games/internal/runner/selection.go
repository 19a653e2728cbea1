package runner

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.com/sphinxgames/adversaries"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// Library lists the built-in adversaries.
//
//lint:ignore SA1019 It is deprecated for users only.
func Library() []lab.Adversary { return adversaries.All() }

var adversaryName = regexp.MustCompile(`^[a-z0-9][a-z0-9-]*$`)

// adversary checks a user's attack, which joins those that are known.
func (c Custom) adversary(known []lab.Adversary) (lab.Adversary, error) {
	a, name := lab.Adversary{Name: c.Name, Found: c.Name + " wins", FreshKeys: true}, strings.ToLower(c.Game)
	control := &lab.Control{Scheme: c.Control, Missing: c.Control == nil}
	onion := func(game.Onions) game.Strategy { return func(o game.Onion) bool { return c.Play(o.Oracles) } }
	for _, kind := range []lab.Kind[game.Onion]{game.TLU, game.SLU, game.STI, game.LU} {
		if kind.Name == name {
			a.Matches = kind.By(onion, control)
		}
	}
	field, given := "Play", c.Play != nil
	if name == game.KEM.Name {
		field, given, a.Matches = "PlayKEM", c.PlayKEM != nil, game.KEM.By(func(game.KEMs) game.KEMStrategy { return c.PlayKEM }, control)
	}
	return a, cmp.Or(
		need(adversaryName.MatchString(c.Name), "use lower-case letters, digits and hyphens", "bad adversary name %q", c.Name),
		need(!slices.Contains(names(known), c.Name), "choose another name", "there is already an adversary %q", c.Name),
		need(a.Matches != nil, "set Game to tlu, slu, sti, lu or kem", "adversary %s cannot play game %q", c.Name, c.Game),
		need(given, "set "+field, "adversary %s has no %s function", c.Name, field),
	)
}

func names(all []lab.Adversary) (list []string) {
	for _, a := range all {
		list = append(list, a.Name)
	}
	return list
}

// A selection is what Options asks for, with every name in its canonical form.
type selection struct {
	game, adversary, rules string
	experiments            []*experiment
	leftOut                []string
}

// choose resolves the names in o. The scheme, if given, may bring games into the suite.
func choose(o Options, played scheme.Scheme) (s selection, err error) {
	games, err := s.chooseGames(o)
	if err != nil {
		return s, err
	}
	all := Library()
	for _, custom := range o.Custom {
		a, err := custom.adversary(all)
		if err != nil {
			return s, err
		}
		all = append(all, a)
	}
	var chosen []lab.Adversary
	var values option.Values
	name, options := option.Split(o.Adversary)
	if o.Adversary != "" {
		if name, err = option.Pick("adversary", name, names(all)); err != nil {
			return s, err
		}
	}
	for _, c := range all {
		unnamed := o.Adversary == "" && (c.Included == lab.InSuite || c.Included == lab.WithGame && s.game != "")
		if unnamed || c.Name == name {
			chosen = append(chosen, c)
		} else {
			s.leftOut = append(s.leftOut, c.Name)
		}
	}

	var within, outside []*experiment
	for _, g := range games {
		for _, c := range chosen {
			if values, err = option.Parse(options, c.Options); err != nil {
				return s, fmt.Errorf("%s: %w", c.Name, err)
			}
			isCustom := slices.ContainsFunc(o.Custom, func(custom Custom) bool { return custom.Name == c.Name })
			for _, m := range c.Matches {
				e := newExperiment(s.rules, m, c, values)
				switch e.isCustom = isCustom; {
				case m.Game != g, m.Aside && s.game == "" && o.Adversary == "":
				case g.Suite || isCustom || g.Joins != nil && g.Joins(played):
					within = append(within, e)
				default:
					outside = append(outside, e)
				}
			}
		}
	}
	if s.experiments = within; len(within) == 0 {
		s.experiments = outside
	}
	if o.Adversary != "" {
		s.adversary = values.Canonical(name)
	}
	if len(s.experiments) == 0 {
		problem := fmt.Sprintf("%s does not play %s", name, cmp.Or(s.game, "any game with rules "+s.rules))
		return s, option.Hinted(problem, "it plays "+strings.Join(chosen[0].Games(), ", "))
	}
	return s, nil
}

// chooseGames returns the games that the named game and rules leave.
func (s *selection) chooseGames(o Options) (games []*lab.Game, err error) {
	var known []string
	for _, g := range game.All() {
		if known = append(known, g.Name); g.NeedsPeer && o.Peer != nil {
			o.Game = cmp.Or(o.Game, g.Name)
		}
	}
	if o.Game != "" {
		if s.game, err = option.Pick("game", o.Game, known); err != nil {
			return nil, err
		}
	}
	games = slices.DeleteFunc(game.All(), func(g *lab.Game) bool { return g.Name != s.game && (s.game != "" || g.NeedsPeer) })
	switch needsPeer := games[0].NeedsPeer; {
	case needsPeer && o.Peer == nil:
		return nil, option.Hinted("the game "+s.game+" needs a peer", "name a second implementation with -peer 'COMMAND ARGS'")
	case !needsPeer && o.Peer != nil:
		return nil, option.Hinted("a peer plays only the game interop", "leave out -peer, or give -game interop")
	}
	if s.rules, err = option.Pick(strings.TrimSpace(s.game+" rules"), cmp.Or(o.Rules, defaultRules), RulesOf(games...)); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(games, func(g *lab.Game) bool { return !slices.Contains(RulesOf(g), s.rules) }), nil
}

// RulesOf lists the rules that some games can be played by, the default first.
func RulesOf(games ...*lab.Game) []string {
	known := []string{defaultRules}
	for _, g := range games {
		known = append(known, slices.DeleteFunc(slices.Clone(g.Rules), func(rules string) bool { return slices.Contains(known, rules) })...)
	}
	return known
}

// Plan is games.Plan.
func Plan(s scheme.Scheme, o Options) ([]reports.Key, error) {
	chosen, err := choose(o, s)
	var keys []reports.Key
	for _, e := range chosen.experiments {
		keys = append(keys, e.key)
	}
	return keys, err
}
