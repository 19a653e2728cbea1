// Package uc is the real-against-ideal experiment. World 0 is the RSOR
// protocol, and world 1 is F_RSOR with the simulator.
package uc

import (
	"fmt"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/network"
	"example.com/sphinxgames/internal/proof/ideal"
	"example.com/sphinxgames/internal/proof/simulator"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// NoTagging names the rules under which F_RSOR has no Tag message.
const NoTagging = "no-tagging"

// Rules says how the experiment departs from the repaired paper.
type Rules struct {
	NoTagging bool
	Slips     network.Slips
}

// Printed has every slip of the printed text.
func Printed() Rules {
	return Rules{Slips: network.Slips{
		DropBeforeTag: true, ReuseReplyID: true, AnnounceFailure: true, ReplyAtOnce: true, NamePathHop: true, LoseTaggedReply: true,
	}}
}

// A Session is one world, as the environment and the adversary see it together.
type Session struct {
	*challenger.Kit
	t         *trial.T
	rules     Rules
	keys      *seed.Stream
	directory *network.Directory
	parties   network.Network
	relays    int
	rehearsal bool
}

// Play runs an environment in world 0 or 1.
func Play(t *trial.T, rules Rules, world int, environment func(*Session) bool) bool {
	switch {
	case network.NeedsNymserver(t.Scheme):
		t.Skip("F_RSOR has no nymserver; the game linkage shows what one costs")
	case t.Info.MaxPath < 2:
		t.Skip("the simulator needs paths of at least two relays")
	case t.Extras.Layered:
		t.Skip("the format is layered, and F_RSOR hides a relay's position")
	}
	//lint:ignore SA1019 It is deprecated for users only.
	s := newSession(t, challenger.NewKit(t), rules, t.Secret)
	if world == 1 {
		honest, adversary := ideal.New(ideal.Config{
			Honest: s.directory.Honest, MaxPath: max(t.Info.MaxPath, t.Info.MaxBack), NoTagging: rules.NoTagging, Slips: rules.Slips,
		}, t.Secret.Derive("F_RSOR"))
		s.parties = idealWorld{honest, simulator.New(t, adversary, s.directory, t.Secret.Derive("simulator"), rules.Slips)}
	}
	return environment(s)
}

func newSession(t *trial.T, k *challenger.Kit, rules Rules, coins seed.Seed) *Session {
	d := network.NewDirectory()
	parties := network.New(t, d, coins.Derive("protocol"), rules.Slips)
	return &Session{Kit: k, t: t, rules: rules, keys: coins.Derive("keys").Stream(), directory: d, parties: parties}
}

// Rehearse returns a copy of the real protocol that the environment runs in its
// own head, with keys of its own, to learn what to expect.
func (s *Session) Rehearse() *Session {
	own := newSession(s.t, s.Kit, s.rules, seed.Seed(s.Random(len(seed.Seed{}))))
	own.rehearsal = true
	return own
}

// Join adds a relay. Only a corrupt one is returned with its secret key.
func (s *Session) Join(honest bool) scheme.Relay {
	relay, role := s.t.KeyGen(s.keys.Seed()), "corrupt"
	if honest {
		role = "honest"
	}
	s.relays++
	s.directory.Join(relay, honest, fmt.Sprintf("relay %d (%s)", s.relays, role))
	if honest {
		relay.Secret = nil
	}
	return relay
}

// Send has an honest sender send a letter.
func (s *Session) Send(sender string, l network.Letter) []network.Event {
	if !s.directory.Honest(sender) {
		s.t.Abortf("the environment told a corrupt sender to send; the adversary forms such onions itself")
	}
	return s.log(s.parties.Send(sender, l))
}

// Forward has an honest relay send on what it holds under tid.
func (s *Session) Forward(relay string, tid network.ID) []network.Event {
	return s.log(s.parties.Forward(relay, tid))
}

// Answer has a receiver reply.
func (s *Session) Answer(receiver, exit string, rid network.ID, message []byte) []network.Event {
	return s.log(s.parties.Answer(receiver, exit, rid, message))
}

// Deliver hands an honest party something from a link.
func (s *Session) Deliver(link network.Event) []network.Event {
	if link.Kind == network.ReplyLink {
		s.t.CheckReplySize(link.Data)
	}
	if !s.rehearsal {
		s.t.Log(nil, "the adversary delivers %s", s.directory.Tell(link))
	}
	return s.log(s.parties.Deliver(link))
}

func (s *Session) log(events []network.Event) []network.Event {
	for _, e := range events {
		if !s.rehearsal {
			s.t.Log(nil, "%s", s.directory.Tell(e))
		}
	}
	return events
}

// idealWorld gives the environment's instructions to F_RSOR alone, and the
// adversary's deliveries to the simulator alone.
type idealWorld struct {
	honest    ideal.Environment
	simulator *simulator.Simulator
}

func (w idealWorld) respond(leaks []ideal.Leak) []network.Event {
	return append(w.honest.Outputs(), w.simulator.OnLeaks(leaks)...)
}

func (w idealWorld) Send(sender string, l network.Letter) []network.Event {
	return w.respond(w.honest.ProcessNewOnion(sender, l))
}

func (w idealWorld) Forward(relay string, tid network.ID) []network.Event {
	return w.respond(w.honest.ForwardOnion(relay, tid))
}

func (w idealWorld) Answer(receiver, exit string, rid network.ID, message []byte) []network.Event {
	return w.respond(w.honest.InitiateReply(receiver, exit, message, rid))
}

func (w idealWorld) Deliver(link network.Event) []network.Event {
	w.simulator.OnLink(link)
	return w.honest.Outputs()
}
