// Package linkage is a game about a network: can the adversary tell whom a
// target sender wrote to? The paper gives no game for its nymserver attack or
// its conditions of use, so this one is this project's own.
package linkage

import (
	"fmt"
	"slices"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/network"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/format"
	"example.com/sphinxgames/internal/trial"
)

// Each of these rules breaks one of the paper's conditions of use.
const (
	ExitByReceiver  = "exit-by-receiver"
	VisibleReaction = "visible-reaction"
	VisibleSessions = "visible-sessions"
	Integrated      = "integrated"
)

const (
	exits = 4
	// SessionSize is how much of a message names its session, where sessions are visible.
	SessionSize = 8
	// leastReceiverSize makes the set of receivers large.
	leastReceiverSize = 4
)

// A Game is the adversary's side of one trial. The adversary holds every link,
// and every relay but the mix.
type Game struct {
	*challenger.Kit
	// Rules is public, as a network's design is.
	Rules string

	t         *trial.T
	b         int
	rand      *seed.Stream
	directory *network.Directory
	protocol  *network.Protocol
	nymserver *network.Nymserver

	// The mix has a key for each round, which is how it knows what comes late.
	mixes          [2]string
	round          int
	entries, exits []string
	senders        []*sender // the first is the target
	receivers      map[string]bool
	challenged     bool
}

type sender struct {
	name, receiver string
	onions         [][]byte // as they should reach the mix
	crossed        bool     // a message of this sender left the mix untagged
	gotReply       bool
}

// Play runs an adversary.
func Play(t *trial.T, rules string, b int, adversary func(*Game) bool) bool {
	switch {
	case t.Info.MaxPath < 2 || t.CanReply() && t.Info.MaxBack < max(2, t.Info.MinPath):
		t.Skip("the game needs paths of at least two relays, as long back as forward")
	case t.Info.ReceiverSize < leastReceiverSize && rules != Integrated:
		t.Skip("the game needs a large set of receivers, and the scheme's addresses are too short")
	case t.Info.MessageSize < SessionSize && rules == VisibleSessions:
		t.Skip("the scheme's messages are too short to name a session")
	}
	//lint:ignore SA1019 It is deprecated for users only.
	kit := challenger.NewKit(t)
	g := &Game{
		Kit: kit, Rules: rules, t: t, b: b, rand: t.Secret.Stream(),
		directory: network.NewDirectory(), receivers: map[string]bool{},
	}
	g.protocol = network.New(t, g.directory, g.rand.Seed(), network.Slips{})
	if network.NeedsNymserver(t.Scheme) {
		g.nymserver = g.protocol.AddNymserver()
	}
	g.mixes = [2]string{g.join(true, "the mix"), g.join(true, "the mix")}
	for i := range t.Info.MinPath - 2 {
		g.entries = append(g.entries, g.join(false, fmt.Sprint("entry ", i+1)))
	}
	for i := range exits {
		g.exits = append(g.exits, g.join(false, fmt.Sprint("exit ", i+1)))
	}
	output := adversary(g)
	if !g.challenged {
		t.Abortf("the adversary never asked for the challenge, so it attacked nothing")
	}
	return output
}

func (g *Game) join(honest bool, role string) string {
	return g.directory.Join(g.t.KeyGen(g.rand.Seed()), honest, role)
}

// CanReply reports whether the network carries replies.
func (g *Game) CanReply() bool { return g.t.CanReply() || g.nymserver != nil }

func (g *Game) newReceiver() string {
	if g.Rules == Integrated {
		name := g.t.KeyGen(g.rand.Seed())
		return g.directory.Join(name, false, "receiver "+trial.Brief(name.Name).String())
	}
	for {
		if name := string(g.rand.Bytes(g.t.Info.ReceiverSize)); !g.receivers[name] {
			g.receivers[name] = true
			return name
		}
	}
}

// ExitFor returns the last relay of every onion for receiver, where the rules fix one.
func (g *Game) ExitFor(receiver string) (string, bool) {
	switch g.Rules {
	case Integrated:
		return receiver, true
	case ExitByReceiver:
		return g.exits[receiver[0]%exits], true
	}
	return "", false
}

// Send has n honest senders write to their receivers, and returns their onions
// on the way into the mix, each from its sender. Target is one of them.
func (g *Game) Send(n int) (onions []network.Event, target string) {
	if g.senders != nil {
		g.t.Abortf("the senders send only once")
	}
	for i := range n {
		role := fmt.Sprint("sender ", i+1)
		if i == 0 {
			role = "the target"
		}
		s := &sender{name: g.join(true, role), receiver: g.newReceiver()}
		g.senders = append(g.senders, s)
		for _, l := range g.letters(s) {
			for _, link := range links(g.protocol.Send(s.name, l)) {
				link = g.throughEntries(link)
				g.t.Log(nil, "%s", g.directory.Tell(link))
				s.onions, onions = append(s.onions, slices.Clone(link.Data)), append(onions, link)
			}
		}
	}
	return onions, g.senders[0].name
}

func (g *Game) letters(s *sender) []network.Letter {
	exit, fixed := g.ExitFor(s.receiver)
	if !fixed {
		exit = g.exits[g.rand.IntN(exits)]
	}
	size := g.t.Info.MessageSize
	if g.nymserver != nil {
		size -= format.PseudonymSize
	}
	l := network.Letter{Message: g.rand.Bytes(size), Receiver: s.receiver, Path: slices.Concat(g.entries, []string{g.mixes[0], exit})}
	if g.CanReply() {
		l.Back = slices.Concat(g.entries, []string{g.mixes[1], s.name})
	}
	if g.Rules == Integrated {
		l.Receiver = string(g.rand.Bytes(g.t.Info.ReceiverSize))
	}
	if g.Rules != VisibleSessions {
		return []network.Letter{l}
	}
	second := l
	second.Message = slices.Concat(l.Message[:SessionSize], g.rand.Bytes(size-SessionSize))
	return []network.Letter{l, second}
}

func links(events []network.Event) []network.Event {
	return slices.DeleteFunc(events, func(e network.Event) bool { return e.Kind != network.OnionLink })
}

// Challenge ends the run, and shows the target's receiver (b=0) or a decoy (b=1).
//
// The decoy is chosen so that dropping gains nothing by itself. If the target's
// message crossed the mix untagged, so did the decoy's; if it did not, the
// decoy is a receiver that nobody wrote to.
func (g *Game) Challenge() string {
	if g.senders == nil || g.challenged {
		g.t.Abortf("the challenge is refused: there is one, after the senders have sent")
	}
	g.challenged, g.round = true, len(g.mixes)
	target := g.senders[0]
	decoy := g.newReceiver()
	if target.crossed {
		decoy = target.receiver
		if others := slices.DeleteFunc(slices.Clone(g.senders[1:]), func(s *sender) bool { return !s.crossed }); len(others) > 0 {
			decoy = others[g.rand.IntN(len(others))].receiver
		}
	}
	shown := [2]string{target.receiver, decoy}[g.b]
	g.t.Log(nil, "the adversary is shown %s", g.directory.Role(shown))
	return shown
}
