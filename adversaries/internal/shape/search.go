package shape

import (
	"cmp"
	"math"
	"slices"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/reports"
)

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
	// Solitary says that each try asks for the challenge itself, and so needs a trial of its own.
	Solitary bool
	// Begin plays up to the point of attack. What it returns is called once for
	// each variant, on a copy of the oracles.
	Begin func(o *challenger.Oracles, s Shape) Try
}

// A Try plays one variant of an attack to its end.
type Try func(o *challenger.Oracles, variant int) Signs

// A Choice is one way to play an attack.
type Choice struct {
	Shape
	Variant int
	Sign    string // if empty, any that is not weak
	// Lead is the advantage that it had in the search. It is 0 if nothing stood out.
	Lead float64
}

const (
	shapesPerWave = 96
	// Every suspect gets a few rounds, and the best of them many.
	firstRounds, finalists, finalRounds = 4, 3, 32
	// A later, larger shape must do this much better to be preferred.
	margin = 0.15
	// Convincing is a lead that chance does not give.
	Convincing = 0.35
)

// Strategy searches the shapes, and freezes the attack on the worst.
func (a Attack) Strategy(l *lab.Lab, list List) (lab.Strategy, Choice) {
	best := a.Search(l, list)
	return a.Freeze(best), best
}

// Search plays each shape once in each world, and then questions those where the
// worlds differed. An average over the shapes would dilute a fault in one.
func (a Attack) Search(l *lab.Lab, list List) (best Choice) {
	if l.Brief {
		list = list.Few(l.Case)
	} else {
		list = list.WithContents()
	}
	best.Shape = list.Shapes[0]
	tried := 0
	for size := 1; tried < len(list.Shapes) && best.Lead < 1-margin && !(l.Hasty && best.Lead >= Convincing); size = shapesPerWave {
		wave := list.Shapes[tried:min(tried+size, len(list.Shapes))]
		if c := a.Question(l, a.suspects(l, wave, tried)); c.Lead > 0 && (best.Lead == 0 || c.Lead > best.Lead+margin) {
			best = c
		}
		tried += len(wave)
	}
	l.Shapes = &reports.Shapes{Tried: tried, Partial: list.Partial || tried < len(list.Shapes), Measured: best.Shape.String()}
	return best
}

func (a Attack) suspects(l *lab.Lab, wave []Shape, done int) (suspects []Choice) {
	var trials [][]Choice
	for i, s := range wave {
		first, count, all := 0, max(a.Variants, 1), max(a.Variants, 1)
		if a.PerShape > 0 && done+i > 0 {
			first, count = (done+i)*a.PerShape, min(a.PerShape, all)
		}
		for k := range count {
			if k == 0 || a.Solitary {
				trials = append(trials, nil)
			}
			trials[len(trials)-1] = append(trials[len(trials)-1], Choice{Shape: s, Variant: (first + k) % all})
		}
	}
	seen := make([][2][]Signs, len(trials))
	l.Onions(len(trials), func(i, w int, o lab.Onion) {
		try := a.Begin(o.Oracles, trials[i][0].Shape)
		var signs []Signs
		for k, c := range trials[i] {
			oracles := o.Oracles
			if k < len(trials[i])-1 {
				oracles = o.Fork()
			}
			signs = append(signs, try(oracles, c.Variant))
		}
		seen[i][w] = signs
	})
	for i, choices := range trials {
		for k, c := range choices {
			in0, in1 := seen[i][0][k], seen[i][1][k]
			_, saw0 := in0.find("")
			if _, saw1 := in1.find(""); saw0 != saw1 {
				c.Lead = math.SmallestNonzeroFloat64 // a rare win is still the worst, if no other shape has any
			}
			if !slices.Equal(in0, in1) {
				suspects = append(suspects, c)
			}
		}
	}
	return suspects
}

// Question plays the suspects many times, and returns the best.
func (a Attack) Question(l *lab.Lab, suspects []Choice) (best Choice) {
	const most = 48
	var spread []Choice
	for i := range min(most, len(suspects)) {
		spread = append(spread, suspects[i*len(suspects)/min(most, len(suspects))])
	}
	if len(spread) > finalists {
		spread = a.rate(l, spread, firstRounds)
		slices.SortStableFunc(spread, func(x, y Choice) int { return cmp.Compare(y.Lead, x.Lead) })
		if spread = spread[:finalists]; spread[0].Lead == 1 {
			spread = spread[:1]
		}
	}
	for _, c := range a.rate(l, spread, finalRounds) {
		if c.Lead > 0 && (best.Lead == 0 || c.Lead > best.Lead+margin) {
			best = c
		}
	}
	return best
}

// rate gives each choice its lead, and the sign that has it.
func (a Attack) rate(l *lab.Lab, choices []Choice, rounds int) []Choice {
	if len(choices) == 0 {
		return nil
	}
	seen := make([][2]Signs, rounds*len(choices))
	l.Onions(len(seen), func(i, w int, o lab.Onion) {
		c := choices[i/rounds]
		seen[i][w] = a.Begin(o.Oracles, c.Shape)(o.Oracles, c.Variant)
	})
	rated := slices.Clone(choices)
	for i := range rated {
		own := seen[i*rounds:][:rounds]
		lead := func(text string) float64 {
			difference := 0
			for _, round := range own {
				for w, signs := range round {
					if _, saw := signs.find(text); saw {
						difference += 2*w - 1
					}
				}
			}
			return math.Abs(float64(difference)) / float64(rounds)
		}
		c, usual := &rated[i], lead("")
		c.Sign, c.Lead = "", max(usual, min(c.Lead, math.SmallestNonzeroFloat64))
		for _, round := range own {
			for _, sign := range slices.Concat(round[0], round[1]) {
				if alone := lead(sign.Text); alone >= usual+Convincing && alone > c.Lead {
					c.Sign, c.Lead = sign.Text, alone
				}
			}
		}
	}
	return rated
}

// Freeze returns the strategy for a choice. If nothing stood out, each trial
// draws its variant.
func (a Attack) Freeze(c Choice) lab.Strategy {
	return func(o *challenger.Oracles) bool {
		variant := c.Variant
		if c.Lead == 0 && a.Variants > 1 {
			variant = o.IntN(a.Variants)
		}
		sign, seen := a.Begin(o, c.Shape)(o, variant).find(c.Sign)
		if seen {
			o.Notef("%s", sign.Text)
		}
		return seen
	}
}
