package search

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab/game"
)

// Win is a witness in an onion game. It repeats as a strategy.
type Win = Witness[game.Onion]

// A Sign is something that an attack has seen. A weak one may show on a sound
// scheme too, and counts only if the search finds that it tells the worlds apart.
type Sign struct {
	Text string
	Weak bool
	// Certain says that no sound scheme ever shows it.
	Certain bool
}

// Signs is all that one try has seen.
type Signs []Sign

// Add adds a sign, if it was seen.
func (s Signs) Add(seen bool, text string) Signs {
	if seen {
		return append(s, Sign{Text: text})
	}
	return s
}

// AddWeak adds a weak sign.
func (s Signs) AddWeak(text string) Signs { return append(s, Sign{Text: text, Weak: true}) }

// AddCertain adds a sign that proves a fault, if it was seen.
func (s Signs) AddCertain(seen bool, text string) Signs {
	if seen {
		return append(s, Sign{Text: text, Certain: true})
	}
	return s
}

// Output is the bit of a trial: whether it saw the sign with this text or, for
// none, any that is not weak.
func (s Signs) Output(o game.Onion, text string) bool {
	sign, seen := s.proved(o).find(text)
	if seen {
		o.Notef("%s", sign.Text)
	}
	return seen
}

func (s Signs) proved(o game.Onion) Signs {
	if i := slices.IndexFunc(s, func(sign Sign) bool { return sign.Certain }); i >= 0 {
		o.Prove(s[i].Text)
	}
	return s
}

// find returns the sign with this text or, for none, the first that is not weak.
func (s Signs) find(text string) (Sign, bool) {
	i := slices.IndexFunc(s, func(sign Sign) bool { return sign.Text == text || text == "" && !sign.Weak })
	if i < 0 {
		return Sign{}, false
	}
	return s[i], true
}

// An Attack is a strategy that works on any shape.
type Attack struct {
	// Variants is how many ways there are to try it; 0 is one. If PerShape is set,
	// only the smallest shape gets them all, and the others that many by turns.
	Variants, PerShape int
	// Approach plays up to the point of attack, and Try from there to the end.
	// Variants share one approach, each on a copy of the oracles, unless Apart is set.
	Approach func(o game.Onion, in Input) shape.Scene
	Try      func(o game.Onion, at shape.Scene, variant int) Signs
	Apart    bool
}

// convincing is an advantage that a few dozen rounds can show.
const convincing = 0.35

// Strategy searches the shapes, and freezes the attack on the worst, if any stands
// out. An average over the shapes would dilute a fault in one. If none does, each
// trial draws a shape and a variant.
func (a Attack) Strategy(l game.Onions, list shape.List) (strategy game.Strategy, worst Input, found bool) {
	const shapesPerWave = 96
	drawn, list := list.Limited(l.Lab), list.Within(l.Lab)
	var places [][]Input
	for i, s := range list.Shapes {
		variants := max(a.Variants, 1)
		inputs := make([]Input, variants)
		if a.PerShape > 0 && i > 0 {
			inputs = inputs[:min(a.PerShape, variants)]
		}
		for k := range inputs {
			inputs[k] = Input{Site: s.Honest(l.Case), Variant: (i*a.PerShape + k) % variants}
		}
		places = append(places, inputs)
	}
	r := Search[[]Input, game.Onion]{
		Places: places, Wave: shapesPerWave, ShapesEach: 1, Partial: list.Partial,
		Judge: func(wave [][]Input, known []Win) []Win {
			suspects, sawSign := a.suspects(l, wave)
			return a.Best(l, suspects, sawSign && len(known) == 0)
		},
	}.Run(Result[game.Onion]{})
	if r.Report(l.Lab); len(r.Witnesses) > 0 {
		l.Claim.Rare = r.Witnesses[0].Advantage < convincing
		return r.Witnesses[0].Repeat, r.Witnesses[0].Inputs[0], true
	}
	drawn.ReportDraws(l.Shapes)
	return func(o game.Onion) bool {
		in := Input{Site: drawn.Draw(o).Honest(l.Case), Variant: o.IntN(max(a.Variants, 1))}
		return a.freeze(l, in, "")(o)
	}, worst, false
}

// approach goes to the honest relay, unless the attack has a way of its own.
func (a Attack) approach(l game.Onions, o game.Onion, in Input) shape.Scene {
	if a.Approach != nil {
		return a.Approach(o, in)
	}
	return in.Approach(o, l.Case)
}

// suspects plays each input once in each world, and keeps those for which the
// worlds differed. SawSign says that not all of that was in weak signs.
func (a Attack) suspects(l game.Onions, trials [][]Input) (suspects []Input, sawSign bool) {
	if a.Apart {
		trials = slices.Collect(slices.Chunk(slices.Concat(trials...), 1))
	}
	seen, names := make([][2][]Signs, len(trials)), make([]string, len(trials))
	for i, inputs := range trials {
		if names[i] = inputs[0].Shape.String(); a.Apart {
			names[i] += strings.Repeat("'", inputs[0].Variant) // an onion is played by one trial at a time
		}
	}
	l.PractiseNamed(len(trials), names, func(i, w int, o game.Onion) {
		at := a.approach(l, o, trials[i][0])
		for _, in := range trials[i] {
			seen[i][w] = append(seen[i][w], a.Try(o.Fork(), at, in.Variant).proved(o))
		}
	})
	for i, inputs := range trials {
		for k, in := range inputs {
			if !slices.Equal(seen[i][0][k], seen[i][1][k]) {
				_, saw := slices.Concat(seen[i][0][k], seen[i][1][k]).find("")
				suspects, sawSign = append(suspects, in), sawSign || saw
			}
		}
	}
	return suspects, sawSign
}

// Best returns the input that tells the worlds apart best, if any does. Every
// suspect gets a few rounds, and the best of them more. If it may be patient, it
// gives many more to those that win only now and then.
func (a Attack) Best(l game.Onions, suspects []Input, patient bool) []Win {
	const mostSuspects, finalists, rareFinalists = 48, 3, 8
	const firstRounds, finalRounds, rareRounds = 4, 32, 256
	var all []Win
	for _, in := range Spread(suspects, mostSuspects) {
		all = append(all, Win{Inputs: []Input{in}})
	}
	best := all
	if len(all) > finalists {
		a.rate(l, all, firstRounds)
		slices.SortStableFunc(all, func(x, y Win) int { return cmp.Compare(y.Advantage, x.Advantage) })
		if best = all[:finalists]; all[0].Advantage == 1 {
			best = all[:1]
		}
	}
	wins := a.rate(l, best, finalRounds)
	if patient && len(wins) == 0 && l.Effort.Samples >= rareRounds {
		wins = a.rate(l, all[:min(len(all), rareFinalists)], rareRounds)
	}
	return Merge(wins)
}

// rate freezes each suspect on its best sign, and returns those whose advantage is not chance.
func (a Attack) rate(l game.Onions, suspects []Win, rounds int) (wins []Win) {
	const sigmas = 2.4
	seen := make([][2]Signs, rounds*len(suspects))
	l.Practise(len(seen), func(i, w int, o game.Onion) {
		in := suspects[i/rounds].Inputs[0]
		seen[i][w] = a.Try(o, a.approach(l, o, in), in.Variant).proved(o)
	})
	for i := range suspects {
		w, own := &suspects[i], seen[i*rounds:][:rounds]
		best := ""
		lead, bestScore := tally(own, best)
		w.Advantage = lead
		for _, round := range own {
			for _, sign := range slices.Concat(round[0], round[1]) {
				if alone, score := tally(own, sign.Text); score > bestScore && (!sign.Weak || alone >= lead+convincing) {
					best, bestScore, w.Advantage = sign.Text, score, alone
				}
			}
		}
		if w.Finding, w.Repeat = l.Claim, a.freeze(l, w.Inputs[0], best); bestScore >= sigmas {
			wins = append(wins, *w)
		}
	}
	return wins
}

// tally returns a sign's advantage, and that in units of what chance would give.
func tally(rounds [][2]Signs, sign string) (advantage, score float64) {
	var difference, sightings float64
	for _, round := range rounds {
		for w, signs := range round {
			if _, saw := signs.find(sign); saw {
				difference, sightings = difference+float64(2*w-1), sightings+1
			}
		}
	}
	return math.Abs(difference) / float64(len(rounds)), math.Abs(difference) / math.Sqrt(max(sightings, 1))
}

func (a Attack) freeze(l game.Onions, in Input, sign string) game.Strategy {
	return func(o game.Onion) bool { return a.Try(o, a.approach(l, o, in), in.Variant).Output(o, sign) }
}
