package search

import (
	"cmp"
	"math"
	"slices"

	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/reports"
)

// Win is a witness in an onion game. It repeats as a strategy.
type Win = Witness[game.Onion]

// A Sign is something that an attack has seen. A weak one may show on a sound
// scheme too, and counts only if the search finds that it tells the worlds apart.
type Sign struct {
	Text string
	Weak bool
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
func (s Signs) AddWeak(text string) Signs { return append(s, Sign{text, true}) }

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

const (
	// Convincing is an advantage that chance does not give in a search.
	Convincing = 0.35
	// rare stands for a win that was seen once, and not again.
	rare = math.SmallestNonzeroFloat64
)

// Strategy searches the shapes, and freezes the attack on the worst, if any stands
// out. An average over the shapes would dilute a fault in one.
func (a Attack) Strategy(l game.Onions, list shape.List) (strategy game.Strategy, worst Input, found bool) {
	const shapesPerWave = 96
	list = list.Within(l.Lab)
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
		Judge: func(wave [][]Input, _ []Win) []Win { return a.question(l, a.suspects(l, wave)) },
	}.Run(Result[game.Onion]{Shapes: reports.Shapes{Measured: list.Shapes[0].String()}})
	if r.Report(l.Lab); len(r.Witnesses) > 0 {
		return r.Witnesses[0].Repeat, r.Witnesses[0].Inputs[0], true
	}
	return func(o game.Onion) bool { return a.freeze(l, places[0][o.IntN(len(places[0]))], "")(o) }, worst, false
}

// approach goes to the honest relay, unless the attack has a way of its own.
func (a Attack) approach(l game.Onions, o game.Onion, in Input) shape.Scene {
	if a.Approach != nil {
		return a.Approach(o, in)
	}
	return in.Approach(o, l.Case)
}

// suspects plays each input once in each world, and keeps those for which the worlds differed.
func (a Attack) suspects(l game.Onions, trials [][]Input) (suspects []Win) {
	if a.Apart {
		trials = slices.Collect(slices.Chunk(slices.Concat(trials...), 1))
	}
	seen := make([][2][]Signs, len(trials))
	l.Practise(len(trials), func(i, w int, o game.Onion) {
		at := a.approach(l, o, trials[i][0])
		for _, in := range trials[i] {
			seen[i][w] = append(seen[i][w], a.Try(game.Onion{Oracles: o.Fork()}, at, in.Variant))
		}
	})
	for i, inputs := range trials {
		for k, in := range inputs {
			in0, in1, suspect := seen[i][0][k], seen[i][1][k], Win{Inputs: []Input{in}}
			_, saw0 := in0.find("")
			if _, saw1 := in1.find(""); saw0 != saw1 {
				suspect.Advantage = rare
			}
			if !slices.Equal(in0, in1) {
				suspects = append(suspects, suspect)
			}
		}
	}
	return suspects
}

// Best plays each input many times, and returns the one that tells the worlds apart best, if any does.
func (a Attack) Best(l game.Onions, inputs []Input) []Win {
	suspects := make([]Win, len(inputs))
	for i := range inputs {
		suspects[i].Inputs = inputs[i:][:1]
	}
	return a.question(l, suspects)
}

// question gives every suspect a few rounds, and the best of them many.
func (a Attack) question(l game.Onions, suspects []Win) []Win {
	const mostSuspects, firstRounds, finalists, finalRounds = 48, 4, 3, 32
	if suspects = Spread(suspects, mostSuspects); len(suspects) > finalists {
		a.rate(l, suspects, firstRounds)
		slices.SortStableFunc(suspects, func(x, y Win) int { return cmp.Compare(y.Advantage, x.Advantage) })
		if suspects = suspects[:finalists]; suspects[0].Advantage == 1 {
			suspects = suspects[:1]
		}
	}
	a.rate(l, suspects, finalRounds)
	return Merge(slices.DeleteFunc(suspects, func(w Win) bool { return w.Advantage == 0 }))
}

// rate gives each suspect its advantage, and freezes it on the sign that has it.
func (a Attack) rate(l game.Onions, suspects []Win, rounds int) {
	seen := make([][2]Signs, rounds*len(suspects))
	l.Practise(len(seen), func(i, w int, o game.Onion) {
		in := suspects[i/rounds].Inputs[0]
		seen[i][w] = a.Try(o, a.approach(l, o, in), in.Variant)
	})
	for i := range suspects {
		w, own := &suspects[i], seen[i*rounds:][:rounds]
		best, usual := "", advantage(own, "")
		w.Advantage = max(usual, min(w.Advantage, rare))
		for _, round := range own {
			for _, sign := range slices.Concat(round[0], round[1]) {
				if alone := advantage(own, sign.Text); alone >= usual+Convincing && alone > w.Advantage {
					best, w.Advantage = sign.Text, alone
				}
			}
		}
		w.Finding, w.Repeat = l.Finding, a.freeze(l, w.Inputs[0], best)
	}
}

func advantage(rounds [][2]Signs, sign string) float64 {
	difference := 0
	for _, round := range rounds {
		for w, signs := range round {
			if _, saw := signs.find(sign); saw {
				difference += 2*w - 1
			}
		}
	}
	return math.Abs(float64(difference)) / float64(len(rounds))
}

// freeze returns the strategy that looks for one sign or, given none, for any that is not weak.
func (a Attack) freeze(l game.Onions, in Input, text string) game.Strategy {
	return func(o game.Onion) bool {
		sign, seen := a.Try(o, a.approach(l, o, in), in.Variant).find(text)
		if seen {
			o.Notef("%s", sign.Text)
		}
		return seen
	}
}
