package linkage

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/network"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
	"example.com/sphinxgames/stats"
)

type onions = []network.Event

// A meddling returns what goes into the first round, and what is held back for
// the second. The target's onion is first.
type meddling func(g *Game, sent onions) (now, later onions)

// guesses plays with one way of meddling, and returns every guess that suggests itself.
func guesses(g *Game, meddle meddling) map[string]bool {
	sent, _ := g.Send(4)
	now, later := meddle(g, sent)
	first := g.Arrive(g.Mix(now))
	var unanswered []Arrival
	for i, a := range first {
		reply, appeared := g.Reply(a)
		if !appeared {
			unanswered = append(unanswered, a)
		} else if i%2 == 0 { // the other replies are dropped
			later = append(later, reply)
		}
	}
	second := g.Arrive(g.Mix(later))
	third := g.Arrive(g.Mix(sent))

	shown := g.Challenge()
	place := func(arrivals []Arrival) int {
		return slices.IndexFunc(arrivals, func(a Arrival) bool { return string(a.Receiver) == shown })
	}
	atMarkedExit := func(a Arrival) bool { return a.Kind == scheme.Drop && a.Link.To == g.exits[shown[0]%exits] }
	return map[string]bool{
		"seen": place(first) >= 0, "out first": place(first) == 0, "out last": place(first) == len(first)-1,
		"out late": place(second) >= 0 || place(third) >= 0, "unanswered": place(unanswered) >= 0,
		"at a marked exit": slices.ContainsFunc(first, atMarkedExit),
	}
}

var small = schemetest.Sphinx("group=toy,message=16,hops=2")

// winning returns the guesses that have an advantage.
func winning(t *testing.T, s scheme.Scheme, rules string, meddle meddling) (names []string) {
	const trials = 400
	ones := map[string][2]int{}
	for i := range 2 * trials {
		require.NoError(t, schemetest.Run(s, fmt.Sprint(i), func(t *trial.T) bool {
			return Play(t, rules, i%2, func(g *Game) bool {
				for name, guess := range guesses(g, meddle) {
					if count := ones[name]; guess {
						count[i%2]++
						ones[name] = count
					}
				}
				return false
			})
		}).Err)
	}
	for name, count := range ones {
		test := stats.Test{Method: stats.Exact, Alpha: 0.01}
		if test.Broken(stats.Count{Trials: trials, Ones: count[0]}, stats.Count{Trials: trials, Ones: count[1]}) {
			names = append(names, name)
		}
	}
	return names
}

func tagTarget(_ *Game, sent onions) (now, later onions) {
	now = slices.Clone(sent)
	now[0].Data = bytes.Clone(now[0].Data)
	now[0].Data[len(now[0].Data)-1] ^= 1
	return now, nil
}

var meddlings = map[string]meddling{
	"read":             func(_ *Game, sent onions) (now, later onions) { return sent, nil },
	"drop the target":  func(_ *Game, sent onions) (now, later onions) { return sent[1:], nil },
	"drop one other":   func(_ *Game, sent onions) (now, later onions) { return sent[:3], nil },
	"drop all others":  func(_ *Game, sent onions) (now, later onions) { return sent[:1], nil },
	"drop everything":  func(*Game, onions) (now, later onions) { return nil, nil },
	"delay the target": func(_ *Game, sent onions) (now, later onions) { return sent[1:], sent[:1:1] },
	"delay the others": func(_ *Game, sent onions) (now, later onions) { return sent[:1], slices.Clone(sent[1:]) },
	"replay the target": func(_ *Game, sent onions) (now, later onions) {
		return append(slices.Clone(sent), sent[0]), sent[:1:1]
	},
	"tag the target": tagTarget,
	"tag a copy first": func(g *Game, sent onions) (now, later onions) {
		now, _ = tagTarget(g, sent)
		return append(now, sent[0]), nil
	},
	"inject": func(g *Game, sent onions) (now, later onions) {
		exit, _ := g.directory.Relay(g.exits[0])
		path := []scheme.Relay{g.MixKey(), exit}
		packet, _ := g.Form(challenger.Challenge{Message: g.Random(g.Info().MessageSize), Receiver: g.Random(16), Path: path})
		return append(sent[:2:2], network.Event{Data: packet}, network.Event{Data: g.Random(len(packet))}), nil
	},
}

func TestMeddlingGainsNothingAgainstTheAdaptedSphinx(t *testing.T) {
	for name, meddle := range meddlings {
		assert.Empty(t, winning(t, small, "", meddle), name)
	}
}

func TestTheSameGuessesWinWhereTheyShould(t *testing.T) {
	assert.Contains(t, winning(t, schemetest.Quick("replies=nymserver"), "", meddlings["drop the target"]), "unanswered")
	assert.Contains(t, winning(t, small, ExitByReceiver, tagTarget), "at a marked exit")
}

func TestTaggingLinksTheTargetToItsExit(t *testing.T) {
	for i := range 20 {
		var marked, clean []string
		for _, tag := range []bool{true, false} {
			require.NoError(t, schemetest.Run(schemetest.Quick(""), fmt.Sprint(i), func(t *trial.T) bool {
				return Play(t, "", 0, func(g *Game) bool {
					sent, _ := g.Send(4)
					if tag {
						sent, _ = tagTarget(g, sent)
					}
					arrivals, shown := g.Arrive(g.Mix(sent)), g.Challenge()
					for _, a := range arrivals {
						if a.Kind == scheme.Drop {
							marked = append(marked, a.Link.To)
						} else if string(a.Receiver) == shown {
							clean = append(clean, a.Link.To)
						}
					}
					return false
				})
			}).Err)
		}
		require.Len(t, marked, 1)
		require.Equal(t, clean, marked)
	}
}
