package game

import (
	"slices"
	"strconv"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/operation"
	"example.com/sphinxgames/scheme"
)

// The cases of failures, and its case in interop. Baselines match on these strings.
const (
	Arrival       = "arrival"
	Integrity     = "integrity"
	Unlinkability = "unlinkability"
	Secrecy       = "secrecy"
	AnyBytes      = "robustness"
	MixedFailures = "failures"
)

// Failures is the cases that have one world.
var Failures = check(lab.Game{
	Name: "failures", Joins: operation.Fail.OfferedBy, Onions: "failures", SearchesApart: true,
	Summary: "beyond the paper: a failure reaches its sender unchanged, and shows nothing on its way back",
})

// Returns is the cases of failures that have two worlds.
var Returns = lab.Kind[*Return]{
	Game: Failures.Game, Worlds: twoWorlds,
	Open: func(*lab.Lab, lab.Hidden) lab.Trial[*Return] {
		return func(t *trial.T, b int, strategy func(*Return) bool) bool {
			g := &Return{Kit: lab.NewKit(t, nil).Kit, t: t, b: b, honest: map[string]scheme.Relay{}}
			output := strategy(g)
			if !g.challenged {
				t.Abortf("the adversary never asked for the challenge, so it attacked nothing")
			}
			return output
		}
	},
}

// A Return is one trial with an honest sender, and with honest relays that each
// send one failure back for an onion. Hops count from 0.
type Return struct {
	*challenger.Kit
	t          *trial.T
	b          int
	honest     map[string]scheme.Relay
	onions     []sentOnion
	challenged bool
}

type sentOnion struct {
	steps    []trial.Step
	answered []bool
}

// Honest makes an honest relay, and returns it without its secret.
func (g *Return) Honest() scheme.Relay {
	relay := g.t.KeyGen(g.t.Secret.Derive("relay " + strconv.Itoa(len(g.honest))))
	g.honest[string(relay.Name)] = relay
	return scheme.Relay{Name: slices.Clone(relay.Name), Public: slices.Clone(relay.Public)}
}

// Send has the sender send an onion over so many hops of its path, and returns its number.
func (g *Return) Send(c challenger.Challenge, hops int) (onion int) {
	choice := lab.Choice(c)
	choice.Path = slices.Clone(c.Path)
	for i, relay := range c.Path {
		if own, isHonest := g.honest[string(relay.Name)]; isHonest {
			choice.Path[i] = own
		}
	}
	g.t.Log(nil, "the sender sends onion %d, with %s", len(g.onions)+1, choice)
	sent := g.t.SendTraced(g.t.Secret.Derive("onion "+strconv.Itoa(len(g.onions))), choice, hops-1)
	if last := sent.Last(); !sent.Arrived {
		g.Abortf("the scheme fails correctness: given an honest packet, %s %s", last.Name(), trial.Answer(last.Out))
	}
	// What the last hop makes of the onion is of no use here: it only fails.
	last := trial.Step{Place: choice.At(hops - 1), Relay: choice.Relay(hops), Packet: sent.Next}
	g.onions = append(g.onions, sentOnion{append(sent.Steps, last), make([]bool, hops)})
	return len(g.onions) - 1
}

// turn returns the step of a hop, once.
func (g *Return) turn(onion, hop int) trial.Step {
	o := g.onions[onion]
	if o.answered[hop] {
		g.Abortf("the challenger refuses: hop %d has already answered this onion", hop+1)
	}
	o.answered[hop] = true
	return o.steps[hop]
}

// Fail has a hop fail.
func (g *Return) Fail(onion, hop int, message []byte) []byte {
	return g.t.Fail(g.turn(onion, hop), message)
}

// Wrap hands a hop a failure.
func (g *Return) Wrap(onion, hop int, failure []byte) []byte {
	return g.t.Wrap(g.turn(onion, hop), failure)
}

// WrapOne is the challenge of unlinkability: an honest hop wraps the one of two
// failures that b picks. They have one length. If it would not send both back, it sends neither.
func (g *Return) WrapOne(onion, hop int, failures [2][]byte) []byte {
	g.challenge(onion, hop, hop, len(failures[0]) == len(failures[1]))
	at := g.turn(onion, hop)
	wrapped := [2][]byte{g.t.Wrap(at, failures[0]), g.t.Wrap(at, failures[1])}
	if len(wrapped[0]) == 0 || len(wrapped[1]) == 0 {
		return nil
	}
	g.t.Log(wrapped[g.b], "Challenge: the adversary gets one of these two")
	return wrapped[g.b]
}

// A Failure is a hop that fails, and its message.
type Failure struct {
	Hop     int
	Message []byte
}

// FailOne is the challenge of secrecy: the one of two failures that b picks comes
// back over honest hops. It returns that as it reaches the hop watching.
func (g *Return) FailOne(onion, watching int, failures [2]Failure) []byte {
	fits := func(f Failure) bool {
		return f.Hop > watching && g.Extras().MinFailureSize <= len(f.Message) && len(f.Message) <= g.Extras().FailureSize
	}
	furthest := max(failures[0].Hop, failures[1].Hop)
	g.challenge(onion, watching+1, furthest, fits(failures[0]) && fits(failures[1]))
	for hop := watching + 1; hop <= furthest; hop++ {
		g.turn(onion, hop)
	}
	f, steps := failures[g.b], g.onions[onion].steps
	failure := trial.Return(g.t.Wrap, steps[watching+1:f.Hop], g.t.Fail(steps[f.Hop], f.Message))
	if len(failure) == 0 {
		g.Abortf("the scheme loses an honest failure on its way back")
	}
	return failure
}

func (g *Return) challenge(onion, firstHonest, lastHonest int, fits bool) {
	for _, step := range g.onions[onion].steps[firstHonest : lastHonest+1] {
		_, isHonest := g.honest[string(step.Relay.Name)]
		fits = fits && isHonest
	}
	if !fits || g.challenged {
		g.Abortf("the challenge is refused: it is asked for once, of honest hops, with two choices that fit")
	}
	g.challenged = true
}
