package adversaries

import (
	"bytes"
	"crypto/subtle"
	"fmt"
	"slices"
	"strings"

	"example.com/sphinxgames/adversaries/internal/failure"
	"example.com/sphinxgames/adversaries/internal/learn"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/network"
	"example.com/sphinxgames/internal/network/linkage"
	"example.com/sphinxgames/internal/proof/hybrid"
	"example.com/sphinxgames/internal/proof/uc"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func learned() lab.Adversary {
	unblinded := small("blinding=off")
	return lab.Adversary{
		Name:    "learned",
		Cost:    9,
		Summary: "plays honestly, and searches all that corrupt parties see for anything that separates the worlds",
		Options: []option.Spec{option.Number("samples", 0, 0, 1<<16)},
		Tests:   []string{hybrid.KEM, hybrid.PRP, hybrid.PRG, hybrid.OTP, hybrid.Padding},
		Matches: slices.Concat(
			forward(learnOnions, unblinded, middle), forward(learnOnions, small("payload=plain"), exit),
			game.SLU.By(learnOnions, small("reply=plain"), replyStart), game.SLU.By(learnOnions, unblinded, replyRelay),
			game.STI.By(learnOnions, small("padding=biased"), tail),
			game.Linkage.By(learnFrom(observeMix), unblinded), game.UC.By(learnFrom(observeLinks), unblinded),
			game.Returns.By(learnReturns(failure.Unlinkability), small("failures=unwrapped"), game.Unlinkability),
			game.Returns.By(learnReturns(failure.Secrecy), small("failures=unpadded"), game.Secrecy),
			game.WhoSends.By(learnSenders, smallPeer("padding=zero"), game.Senders),
		),
	}
}

// learnFrom is the attack in a game that fixes its own shape.
func learnFrom[G search.Noter](observe func(G) []learn.Observation) func(lab.In[G]) func(G) bool {
	return func(l lab.In[G]) func(G) bool {
		return learnOver(l, "", shape.List{}, func(g G, _ shape.Shape, _ bool) []learn.Observation { return observe(g) })
	}
}

// learnOver gives any leak a code, if that is not empty.
func learnOver[G search.Noter](l lab.In[G], code reports.Code, list shape.List,
	observe func(G, shape.Shape, bool) []learn.Observation) func(G) bool {
	return (&search.Statistics[G]{In: l, Observe: observe, Code: code}).Strategy(list, l.Options.Number("samples"))
}

func learnReturns(attack func(failure.Watchers, failure.Learner) func(*game.Return) bool) func(failure.Watchers) func(*game.Return) bool {
	return func(l failure.Watchers) func(*game.Return) bool { return attack(l, learnOver) }
}

// learnOnions may walk a twin, which shows what one sender's onions have in common.
func learnOnions(l game.Onions) game.Strategy {
	return learnOver(l, "", shape.For(l.Lab), func(o game.Onion, s shape.Shape, twin bool) []learn.Observation {
		c, first, end := s.Challenge(o.Oracles, l.Case), 0, s.N+s.Back
		if l.Case == tail {
			first, end = s.J, s.N+s.JBack
		}
		w := newWatcher(l.Lab, o.Kit, s, c)
		switch {
		case !twin:
		case l.Case == tail:
			w.watchTwin(o, formOver(o.Kit, w.Choice, c.Path[s.J:], c.Back), first, end)
		case l.Case == middle || l.Case == exit: // after the honest relay, the worlds are alike
			own, _ := o.Form(c)
			w.watchTwin(o, own, first, s.J)
		default:
			own, _ := o.Form(c)
			w.watchTwin(o, own, first, end)
		}
		return w.watch(o, o.Challenge(c), first, end, true)
	})
}

func learnSenders(l lab.In[game.Sender]) func(game.Sender) bool {
	return learnOver(l, reports.CodeSendersDiffer, shape.For(l.Lab), func(g game.Sender, s shape.Shape, _ bool) []learn.Observation {
		c := s.Own(g.Kit)
		// Only the side that made a state could read the reply.
		return newWatcher(l.Lab, g.Kit, s, c).watch(g, g.Challenge(c), 0, s.N+s.Back, s.Back == 0)
	})
}

// A watcher walks an onion honestly, and keeps all that the corrupt parties see.
type watcher struct {
	trial.Route
	kit  *challenger.Kit
	beta scheme.Field
	seen []learn.Observation
}

func newWatcher(l *lab.Lab, k *challenger.Kit, s shape.Shape, c challenger.Challenge) *watcher {
	w := &watcher{Route: trial.Route{Choice: lab.Choice(c), Reply: s.Contents.Reply(k)}, kit: k}
	w.beta, _ = l.Field("beta")
	var directory []byte
	for _, relay := range slices.Concat(c.Path, c.Back) {
		directory = append(append(directory, relay.Name...), relay.Public...)
	}
	w.seen = []learn.Observation{
		{Name: "the message", Bytes: c.Message}, {Name: "the receiver", Bytes: c.Receiver}, {Name: "the reply", Bytes: w.Reply},
		{Name: "the relays' names and keys", Bytes: directory},
		{Name: "the hops' data", Bytes: slices.Concat(slices.Concat(c.PathData, c.BackData)...)},
	}
	return w
}

func (w *watcher) see(kind learn.Kind, at trial.Place, name string, b []byte) {
	w.seen = append(w.seen, learn.Observation{Name: name, Kind: kind, Bytes: b, Role: at.Role(), Hop: at.Hop + 1})
}

// watch walks a packet from one hop up to the one before end, and perhaps has that process it too.
func (w *watcher) watch(relays trial.Relays, packet []byte, first, end int, processLast bool) []learn.Observation {
	walk := shape.Must(w.kit, w.Approach(relays, first, end-1, packet))
	if processLast {
		ending := w.Walk(relays, end-1, end, walk.Next)
		if walk.Steps = append(walk.Steps, ending.Last()); end == len(w.Path) {
			shape.Must(w.kit, ending)
		}
	}
	for _, s := range walk.Steps {
		if w.see(learn.Packet, s.Place, "the packet for "+s.Name(), s.Packet); s.Relay.Secret == nil {
			continue
		}
		w.see(learn.View, s.Place, s.Name()+"'s view", s.Out.View)
		if keystream := bytes.Clone(part(s.Packet, w.beta.Offset, w.beta.Size)); w.beta.Size > 0 {
			w.see(learn.Keystream, s.Place, s.Name()+"'s keystream (beta ⊕ view)",
				keystream[:subtle.XORBytes(keystream, keystream, s.Out.View)])
		}
	}
	if out := walk.Last().Out; processLast {
		w.see(learn.Known, walk.Last().Place, "the last relay's answer", append([]byte{byte(out.Kind)}, out.Message...))
	} else {
		w.see(learn.Packet, w.At(end-1), "the packet for "+w.At(end-1).Name(), walk.Next)
	}
	return w.seen
}

// watchTwin leaves an honest relay at the end alone, and keeps only packets and views.
func (w *watcher) watchTwin(o game.Onion, packet []byte, first, end int) {
	twin := watcher{Route: w.Route, kit: w.kit}
	for _, seen := range twin.watch(o, packet, first, end, w.Relay(end).Secret != nil) {
		if kind, kept := map[learn.Kind]learn.Kind{learn.Packet: learn.TwinPacket, learn.View: learn.TwinView}[seen.Kind]; kept {
			seen.Kind, seen.Name = kind, seen.Name+" in another onion of that sender"
			w.seen = append(w.seen, seen)
		}
	}
}

// observeMix holds the target's onion beside the one for the shown receiver.
func observeMix(g *linkage.Game) []learn.Observation {
	const senders = 2
	onions, target := g.Send(senders)
	into := onions[firstFrom(onions, target)].Data
	arrivals := g.Arrive(g.Mix(onions))
	shown := g.Challenge()
	i := slices.IndexFunc(arrivals, func(a linkage.Arrival) bool { return string(a.Receiver) == shown })
	if i < 0 {
		g.Abortf("the scheme fails correctness: no onion reaches the shown receiver")
	}
	return []learn.Observation{
		{Name: "the target's packet for the mix", Kind: learn.Packet, Bytes: into},
		{Name: "the shown receiver's packet from the mix", Kind: learn.Packet, Bytes: arrivals[i].Link.Data},
		{Name: "the exit's view", Kind: learn.View, Role: fault.Exit, Bytes: arrivals[i].View},
	}
}

// observeLinks watches an onion cross honest relays to a corrupt exit, and its reply come back.
func observeLinks(s *uc.Session) (seen []learn.Observation) {
	info := s.Info()
	length := func(longest int) int { return min(max(3, info.MinPath), longest) }
	sender, exit := string(s.Join(true).Name), s.Join(false)
	letter := network.Letter{
		Message: bytes.Repeat([]byte{'m'}, info.MessageSize), Receiver: strings.Repeat("r", info.ReceiverSize),
		Path: append(joinHonest(s, length(info.MaxPath)-1), string(exit.Name)),
	}
	// A stretch of the reply path must also fit a forward onion.
	if back := length(min(info.MaxBack, info.MaxPath)); back > 0 {
		letter.Back = append(joinHonest(s, back-1), sender)
	}
	watch := func(what string, link network.Event, path []string) []byte {
		links := crossHonest(s, link, len(path)-1)
		if len(links) < len(path) {
			s.Abortf("the scheme fails correctness: an honest relay drops an honest %s", what)
		}
		for i, link := range links {
			seen = append(seen, learn.Observation{Name: fmt.Sprintf("the %s on link %d", what, i+1), Kind: learn.Packet, Bytes: link.Data})
		}
		return last(links).Data
	}
	atExit := watch("onion", last(s.Send(sender, letter)), letter.Path)
	view := shape.Expect(s.Kit, s.Process(exit, atExit), scheme.Exit).View
	seen = append(seen, learn.Observation{Name: "the exit's view", Kind: learn.View, Role: fault.Exit, Bytes: view})
	if letter.Back != nil {
		reply := shape.Expect(s.Kit, s.FormReply(exit, atExit, shape.Text.Reply(s.Kit)), scheme.Forward)
		link := network.Event{Kind: network.OnionLink, From: string(exit.Name), To: string(reply.Next), Data: reply.Packet}
		watch("reply", link, letter.Back)
	}
	return seen
}
