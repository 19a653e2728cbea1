package runner

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.com/sphinxgames/challenger/kem"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// A contender is an adversary that a run may select.
type contender struct {
	lab.Adversary
	custom bool // a user's own, which joins the suite whatever its game
}

var adversaryName = regexp.MustCompile(`^[a-z0-9][a-z0-9-]*$`)

func contenders(custom []Custom) ([]contender, error) {
	var all []contender
	for _, a := range Library() {
		all = append(all, contender{a, false})
	}
	for _, a := range custom {
		game := strings.ToLower(a.Game)
		switch {
		case !adversaryName.MatchString(a.Name):
			return nil, option.Hinted(fmt.Sprintf("bad adversary name %q", a.Name), "use lower-case letters, digits and hyphens")
		case slices.Contains(names(all), a.Name):
			return nil, option.Hinted(fmt.Sprintf("there is already an adversary %q", a.Name), "choose another name")
		case game == lab.KEM && a.PlayKEM == nil:
			return nil, option.Hinted(fmt.Sprintf("adversary %s has no PlayKEM function", a.Name), "set PlayKEM")
		case game == lab.KEM:
		case !isOnionGame(game):
			return nil, option.Hinted(fmt.Sprintf("adversary %s cannot play game %q", a.Name, a.Game), "set Game to tlu, slu, sti, lu or kem")
		case a.Play == nil:
			return nil, option.Hinted(fmt.Sprintf("adversary %s has no Play function", a.Name), "set Play")
		}
		c := &lab.Control{Scheme: a.Control, Missing: a.Control == nil}
		all = append(all, contender{lab.Adversary{
			Name: a.Name, FreshKeys: true, Matches: []lab.Match{{Game: game, Control: c}},
			Onion: func(*lab.Lab) lab.Strategy { return a.Play },
			KEM:   func(*lab.Lab) func(*kem.Oracles) bool { return a.PlayKEM },
		}, true})
	}
	return all, nil
}

func names(all []contender) []string {
	list := make([]string, len(all))
	for i, c := range all {
		list[i] = c.Name
	}
	return list
}

// A selection is what Options asks for, with every name in its canonical form.
type selection struct {
	game, adversary, rules string
	experiments            []*experiment
	leftOut                []string
}

// choose resolves the names in o. Extra names games that join the suite.
func choose(o Options, extra ...string) (s selection, err error) {
	games, err := s.chooseGames(o)
	if err != nil {
		return s, err
	}
	all, err := contenders(o.Custom)
	if err != nil {
		return s, err
	}
	var chosen []contender
	var values option.Values
	name, options := option.Split(o.Adversary)
	if o.Adversary != "" {
		if name, err = option.Pick("adversary", name, names(all)); err != nil {
			return s, err
		}
	}
	for _, c := range all {
		unnamed := o.Adversary == "" && (c.Standing == lab.InSuite || c.Standing == lab.WithGame && s.game != "")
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
			for _, m := range c.Matches {
				switch e := newExperiment(g, s.rules, m, c.Adversary, values); {
				case m.Game != g.Name, m.Aside && s.game == "" && o.Adversary == "":
				case g.Suite || slices.Contains(extra, g.Name) || c.custom:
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
func (s *selection) chooseGames(o Options) (games []Game, err error) {
	games = Games()
	if o.Peer != nil {
		o.Game = cmp.Or(o.Game, lab.Interop)
	}
	if o.Game != "" {
		var known []string
		for _, g := range games {
			known = append(known, g.Name)
		}
		if s.game, err = option.Pick("game", o.Game, known); err != nil {
			return nil, err
		}
		games = []Game{gameNamed(s.game)}
	}
	switch interop := s.game == lab.Interop; {
	case interop && o.Peer == nil:
		return nil, option.Hinted("the game interop needs a peer", "name a second implementation with -peer 'COMMAND ARGS'")
	case !interop && o.Peer != nil:
		return nil, option.Hinted("a peer plays only the game interop", "leave out -peer, or give -game interop")
	case !interop:
		games = slices.DeleteFunc(games, func(g Game) bool { return g.Name == lab.Interop })
	}
	known := []string{defaultRules}
	for _, g := range games {
		for _, rules := range g.rules {
			if !slices.Contains(known, rules) {
				known = append(known, rules)
			}
		}
	}
	if s.rules, err = option.Pick(strings.TrimSpace(s.game+" rules"), cmp.Or(o.Rules, defaultRules), known); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(games, func(g Game) bool { return !slices.Contains(g.AllRules(), s.rules) }), nil
}

// Plan is games.Plan.
func Plan(s scheme.Scheme, o Options) ([]reports.Key, error) {
	chosen, err := choose(o, extraGames(s)...)
	var keys []reports.Key
	for _, e := range chosen.experiments {
		keys = append(keys, e.key)
	}
	return keys, err
}
