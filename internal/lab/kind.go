package lab

import (
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

// A Game is all that the runner knows of one.
type Game struct {
	Name, Summary string
	Rules         []string // besides the default
	// Suite says that it is played without being named. Joins may say so of one scheme.
	Suite bool
	Joins func(scheme.Scheme) bool
	// NeedsPeer says that it compares two implementations.
	NeedsPeer bool
	// LeastTrials is how many it takes to be bounded, whatever ε is.
	LeastTrials int
	// Onions, if set, names where the game's onions come from. Rows that agree in it
	// (and, with two worlds, in their case) send the same onions, in either world.
	Onions string
	// SearchesApart gives each world of a search its own onions. With one keystream
	// in both, chance would look like a bias.
	SearchesApart bool
	// Sessions says that a trial keeps a copy of a program to itself.
	Sessions bool
	// Obstacle, if set, says why the game cannot be played on a scheme.
	Obstacle func(traits trial.Traits, rules string) string
}

// A Kind is a way to play a game. A strategy gets a G for each trial, and outputs a bit.
type Kind[G any] struct {
	*Game
	// With one world, the output 1 is a failure of the scheme.
	Worlds []string
	// Open readies the game for one row.
	Open func(*Lab, Hidden) Trial[G]
}

// Hidden is what a game knows of its row, and the adversary does not.
type Hidden struct {
	Scheme scheme.Scheme
	// Hybrid, at a hop of a proof, turns a world of the game into one of the hop.
	Hybrid func(*world.Setup)
}

// A Trial puts a strategy into one world.
type Trial[G any] func(t *trial.T, world int, strategy func(G) bool) bool

// A Player is a trial with its frozen strategy.
type Player func(t *trial.T, world int) bool

// In is the lab of one kind of game.
type In[G any] struct {
	*Lab
	trial Trial[G]
}

// Practise plays n trials in each world, concurrently, and says which world each is.
func (l In[G]) Practise(n int, do func(i, world int, game G)) { l.PractiseNamed(n, nil, do) }

// PractiseNamed is Practise with the [Trials.Names] of their onions.
func (l In[G]) PractiseNamed(n int, names []string, do func(i, world int, game G)) {
	worlds := len(l.Worlds)
	l.batch(Trials{n, worlds, names}, func(t *trial.T, k int) {
		l.trial(t, k%worlds, func(game G) bool { do(k/worlds, k%worlds, game); return false })
	})
}

// By returns the matches of an attack in some cases of the game, or in a game
// that has none. The attack prepares a strategy, which is then frozen.
//
// A strategy returns whether it saw what it looks for, so one that saw nothing
// outputs a constant, and its bound takes about 1/ε trials instead of 1/ε².
func (k Kind[G]) By(attack func(In[G]) func(G) bool, control *Control, cases ...string) (matches []Match) {
	prepare := func(l *Lab, hidden Hidden) Player {
		play := k.Open(l, hidden)
		strategy := attack(In[G]{l, play})
		return func(t *trial.T, world int) bool { return play(t, world, strategy) }
	}
	if len(cases) == 0 {
		cases = []string{""}
	}
	for _, played := range cases {
		matches = append(matches, Match{Game: k.Game, Case: played, Worlds: k.Worlds, Control: control, Prepare: prepare})
	}
	return matches
}
