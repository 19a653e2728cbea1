package adversaries

import (
	"bytes"
	"crypto/subtle"
	"fmt"
	"slices"
	"strings"

	"example.com/sphinxgames/adversaries/internal/learn"
	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/adversaries/internal/study"
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/network"
	"example.com/sphinxgames/internal/network/linkage"
	"example.com/sphinxgames/internal/proof/hybrid"
	"example.com/sphinxgames/internal/proof/uc"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

func learned() lab.Adversary {
	unblinded := variant("blinding=off")
	return lab.Adversary{
		Name:    "learned",
		Summary: "plays honestly, and searches all that corrupt parties see for anything that separates the worlds",
		Options: []option.Spec{option.Number("samples", 0, 0, 1<<16)},
		Matches: slices.Concat(
			forward(unblinded, middle), forward(variant("payload=plain"), exit),
			at(world.SLU, variant("reply=plain"), replyStart), at(world.SLU, unblinded, replyRelay), at(world.STI, variant("padding=biased"), tail),
			in(lab.Linkage, unblinded), in(lab.UC, unblinded), at(lab.Interop, &lab.Control{Peer: "padding=zero"}, lab.Senders),
		),
		Tests: []string{hybrid.KEM, hybrid.PRP, hybrid.PRG, hybrid.OTP, hybrid.Padding},
		Onion: func(l *lab.Lab) lab.Strategy {
			guess := train(l, study.Game[lab.Onion]{Practice: l.Onions, Shapes: shape.For(l), Observe: func(o lab.Onion, s shape.Shape, twin bool) []learn.Observation {
				return observeOnion(l, o.Oracles, s, twin)
			}})
			return func(o *challenger.Oracles) bool { return guess(lab.Onion{Oracles: o}) }
		},
		Linkage: func(l *lab.Lab) func(*linkage.Game) bool {
			return train(l, study.Game[*linkage.Game]{Practice: l.Networks, Observe: observeMix})
		},
		UC: func(l *lab.Lab) func(*uc.Session) bool {
			return train(l, study.Game[*uc.Session]{Practice: l.Sessions, Observe: observeLinks})
		},
		Senders: func(l *lab.Lab) func(lab.Sender) bool {
			guess := train(l, study.Game[lab.Sender]{Practice: l.Senders, Shapes: shape.For(l), Observe: func(g lab.Sender, s shape.Shape, _ bool) []learn.Observation {
				c := s.Own(g.Kit)
				w := newWatcher(l, g.Kit, s, c)
				w.follow(g.Challenge(c), 0, s.N+s.Back, false)
				return w.seen
			}})
			l.Finding.Kind, l.Finding.Fix = fault.Marked, "make both senders fill these bytes in the same way"
			return guess
		},
	}
}

func train[G interface{ Notef(string, ...any) }](l *lab.Lab, game study.Game[G]) func(G) bool {
	lesson := game.Learn(l, l.Options.Number("samples"))
	if l.Finding = lesson.Finding; lesson.Advantage > 0 && l.Shapes != nil {
		site := probe.Site{Shape: lesson.Smallest, Hop: lesson.Smallest.N - 1}
		for hop := range site.N + site.Back {
			if strings.Contains(l.Finding.Text, site.RoleOf(hop)) {
				site.Hop = hop
				break
			}
		}
		l.Finding.Example = probe.Illustrate(l, site)
	}
	return func(g G) bool {
		note, output := lesson.Guess(learn.Digest(game.Observe(g, lesson.Shape, lesson.Twin)))
		if note != "" {
			g.Notef("%s", note)
		}
		return output
	}
}

// A watcher walks an onion honestly, and keeps all that the corrupt parties see.
type watcher struct {
	*challenger.Kit
	oracles *challenger.Oracles // if a relay is honest
	shape   shape.Shape
	relays  []scheme.Relay
	reply   []byte
	beta    scheme.Field
	seen    []learn.Observation
}

func newWatcher(l *lab.Lab, k *challenger.Kit, s shape.Shape, c challenger.Challenge) *watcher {
	w := &watcher{Kit: k, shape: s, relays: slices.Concat(c.Path, c.Back), reply: s.Contents.Reply(k)}
	w.beta, _ = l.Field("beta")
	var directory []byte
	for _, relay := range w.relays {
		directory = append(append(directory, relay.Name...), relay.Public...)
	}
	w.seen = []learn.Observation{
		{Name: "the message", Bytes: c.Message}, {Name: "the receiver", Bytes: c.Receiver}, {Name: "the reply", Bytes: w.reply},
		{Name: "the relays' names and keys", Bytes: directory}, {Name: "the hops' data", Bytes: slices.Concat(slices.Concat(c.PathData, c.BackData)...)},
	}
	return w
}

// follow takes a packet from the relay at one index up to that before another.
// The last sees only its packet if this is a twin, or if it awaits a reply.
func (w *watcher) follow(packet []byte, first, end int, twin bool) {
	see := func(kind learn.Kind, name string, b []byte) {
		if twin {
			kind, name = learn.Twin, name+" in another onion of that sender"
		}
		w.seen = append(w.seen, learn.Observation{Name: name, Kind: kind, Bytes: b})
	}
	for i := first; i < end; i++ {
		relay, role, isExit := w.relays[i], w.shape.RoleOf(i), i == w.shape.N-1
		see(learn.Packet, "the packet for "+role, packet)
		var out scheme.Outcome
		answer := w.FormReply
		switch {
		case i == end-1 && (twin && relay.Secret == nil || w.oracles == nil && !isExit):
			return
		case relay.Secret == nil:
			out, answer = w.oracles.Proc(relay, packet), w.oracles.Reply
		default:
			out = w.Process(relay, packet)
			see(learn.View, role+"'s view", out.View)
			if keystream := bytes.Clone(part(packet, w.beta.Offset, w.beta.Size)); w.beta.Size > 0 && !twin {
				see(learn.View, role+"'s keystream (beta ⊕ view)", keystream[:subtle.XORBytes(keystream, keystream, out.View)])
			}
		}
		if isExit {
			if shape.Must(w.Kit, out, scheme.Exit); i+1 < end {
				out = answer(relay, packet, w.reply)
			}
		}
		if i+1 < end {
			packet = shape.Must(w.Kit, out, scheme.Forward).Packet
		} else if !twin {
			see(learn.Known, "the last relay's answer", append([]byte{byte(out.Kind)}, out.Message...))
		}
	}
}

// observeOnion plays an onion game. The twin shows what one sender's onions have in common.
func observeOnion(l *lab.Lab, o *challenger.Oracles, s shape.Shape, twin bool) []learn.Observation {
	c := s.Place(o, l.Case)
	w := newWatcher(l, o.Kit, s, c)
	w.oracles = o
	first, end := 0, s.N+s.Back
	if l.Case == tail {
		first, end = s.J, s.N+s.JBack
	}
	switch {
	case !twin:
	case l.Case == tail:
		w.follow(formOver(o.Kit, c, c.Path[s.J:], c.Back), first, end, true)
	case l.Case == middle || l.Case == exit: // after the honest relay, the worlds are alike
		own, _ := o.Form(c)
		w.follow(own, first, s.J, true)
	default:
		own, _ := o.Form(c)
		w.follow(own, first, end, true)
	}
	w.follow(o.Challenge(c), first, end, false)
	return w.seen
}

// observeMix holds the target's onion beside the one for the shown receiver.
func observeMix(g *linkage.Game, _ shape.Shape, _ bool) []learn.Observation {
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
		{Name: "the exit's view", Kind: learn.View, Bytes: arrivals[i].View},
	}
}

// observeLinks watches an onion cross honest relays to a corrupt exit, and its reply come back.
func observeLinks(s *uc.Session, _ shape.Shape, _ bool) (seen []learn.Observation) {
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
	seen = append(seen, learn.Observation{Name: "the exit's view", Kind: learn.View, Bytes: shape.Must(s.Kit, s.Process(exit, atExit), scheme.Exit).View})
	if letter.Back != nil {
		reply := shape.Must(s.Kit, s.FormReply(exit, atExit, shape.Text.Reply(s.Kit)), scheme.Forward)
		watch("reply", network.Event{Kind: network.OnionLink, From: string(exit.Name), To: string(reply.Next), Data: reply.Packet}, letter.Back)
	}
	return seen
}
