package adversaries

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math/bits"
	"slices"

	"example.com/sphinxgames/adversaries/internal/failure"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

const notArriving = "an honest onion or its reply does not arrive as it was sent"

func honest() lab.Adversary {
	otherLayers := &lab.Control{Sphinx: "failures=sound," + tiny, Peer: "failures=unwrapped," + tiny}
	return lab.Adversary{
		Name: "honest",
		Cost: 2,
		Summary: "sends honest onions, replies and failures of every shape, with awkward messages and data; with a peer, " +
			"over paths that mix the two",
		Found:     notArriving,
		Code:      reports.CodeLost,
		FreshKeys: true,
		Matches: slices.Concat(
			game.Correctness.By(sendHonestly, small("bug=trimmed-message")),
			game.Interop.By(sendHonestly, smallPeer("bug=trimmed-message"), game.Together),
			game.Failures.By(failHonestly, small("failures=two-hops"), game.Arrival),
			game.Interop.By(failHonestly, otherLayers, game.MixedFailures),
		),
	}
}

func failHonestly(l game.Checks) game.Check {
	return failure.Arrival(l, func(k *lab.Kit, size int) []byte { return awkward(k.Kit, size) })
}

// A letter is all that is chosen for one round trip.
type letter struct {
	challenger.Challenge
	shape shape.Shape
	reply []byte
	// With a peer, byPeer says whether that forms it, and runs the relay of each name.
	byPeer map[string]bool
}

// sender stands for whoever forms a letter. No relay has an empty name.
const sender = ""

func sendHonestly(l game.Checks) game.Check {
	send := func(k *lab.Kit, m letter) []search.Own {
		found := m.send(k)
		if len(found) > 0 && m.byPeer == nil && (found[0].Code == reports.CodeLost || found[0].Code == reports.CodeCrash) {
			seen := found[0].Finding
			found[0].Narrow = func() reports.Finding { return narrow(l.Lab, m, seen) }
		}
		return found
	}
	result := search.Shapes(l.Lab, search.Found{}, func(k *lab.Kit, s shape.Shape, _ []search.Own) []search.Own {
		found := send(k, newLetter(l, k, s, false))
		if l.Game == game.Interop.Name { // each side forms each shape
			found = append(found, send(k, newLetter(l, k, s, true))...)
		}
		return found
	})
	result = search.Cases(l.Lab, result, messageLengths(l.Lab), func(k *lab.Kit, size int) []search.Own {
		m := newLetter(l, k, shape.Of(l.Near(1)), size%2 == 1)
		m.Message, m.reply = m.Message[:min(size, len(m.Message))], m.reply[:min(size, len(m.reply))]
		return send(k, m)
	})
	for i, w := range result.Witnesses {
		if w.Narrow != nil {
			result.Witnesses[i].Finding = w.Narrow()
		}
	}
	return search.Check(l.Lab, result, func(k *lab.Kit, s shape.Shape) []search.Own { return send(k, awkwardLetter(l, k, s)) })
}

// messageLengths lists each length that may be sent or, of many, those near the
// ends and near powers of two.
func messageLengths(l *lab.Lab) (lengths []int) {
	const all, near = 512, 34
	longest := max(l.Info.MessageSize, l.Info.ReplySize)
	for n := l.Shortest(longest); n < longest; n++ {
		nearPower := bits.OnesCount(uint(n-1)) == 1 || bits.OnesCount(uint(n)) == 1 || bits.OnesCount(uint(n+1)) == 1
		if n < l.Shortest(longest)+all || nearPower || distance(n, l.Info.MessageSize) < near || distance(n, l.Info.ReplySize) < near {
			lengths = append(lengths, n)
		}
	}
	return lengths
}

func newLetter(l game.Checks, k *lab.Kit, s shape.Shape, peerForms bool) letter {
	if l.Game != game.Interop.Name {
		return letter{s.Own(k.Kit), s, s.Contents.Reply(k.Kit), nil}
	}
	keys := [...]*lab.Kit{k, k.Peer()}[k.IntN(2)]
	m := letter{s.Own(keys.Kit), s, s.Contents.Reply(k.Kit), map[string]bool{sender: peerForms}}
	// Random contents go over relays of the other side alone, and the rest over mixed ones.
	for _, relay := range slices.Concat(m.Path, m.Back) {
		m.byPeer[string(relay.Name)] = peerForms == (s.Contents != shape.Random && k.IntN(2) == 0)
	}
	return m
}

func awkwardLetter(l game.Checks, k *lab.Kit, s shape.Shape) letter {
	info, m := l.Info, newLetter(l, k, s.With(shape.Random), k.Index()%2 == 1)
	sized := func(least, most int) []byte { return awkward(k.Kit, oftenExtreme(k.Kit, least, most)) }
	m.Message, m.reply = sized(l.Shortest(info.MessageSize), info.MessageSize), sized(l.Shortest(info.ReplySize), info.ReplySize)
	for _, data := range [...][][]byte{m.PathData, m.BackData} {
		for i := range data {
			data[i] = sized(l.Extras.MinDataSize, l.Extras.DataSize)
		}
	}
	// Formats reserve some addresses, so a receiver only gets awkward ends.
	if size := len(m.Receiver); size >= 8 && k.IntN(4) == 0 {
		m.Receiver[k.IntN(2)*(size-1)] = byte(0xff * k.IntN(2))
	}
	if s.Back > 0 && k.IntN(4) == 0 {
		m.Back[k.IntN(s.Back)] = m.Path[k.IntN(s.N)] // one relay may serve on both paths
	}
	return m
}

func (m letter) send(k *lab.Kit) []search.Own {
	var f *reports.Finding
	if crash := k.Attempt(func() { f = m.roundTrip(k) }); crash != nil {
		f = new(lab.CrashIn("honest input", crash))
	} else if f == nil {
		return nil
	}
	f.Example = cmp.Or(f.Example, new(reports.Example))
	f.Example.Shape, f.Example.Input = m.shape.String(), lab.Request(lab.Choice(m.Challenge))
	return []search.Own{{Finding: *f, Repeat: func(k *lab.Kit) bool { return m.roundTrip(k) != nil }}}
}

func (m letter) roundTrip(k *lab.Kit) *reports.Finding {
	if m.byPeer == nil {
		err := k.RoundTrip(m.Challenge, m.reply)
		loss, lost := errors.AsType[*trial.Loss](err)
		if !lost {
			return nil
		}
		f := reports.CodeLost.Finding(notArriving + ": " + err.Error())
		f.Signature = loss.Of
		return &f
	}
	if len(m.Back) > 0 { // only the side that made a state can read it
		m.byPeer = maps.Clone(m.byPeer)
		m.byPeer[string(last(m.Back).Name)] = m.byPeer[sender]
	}
	both := mixed{k, m.byPeer}
	packet, state := both.side(sender).Form(m.Challenge)
	walk := trial.Route{Choice: lab.Choice(m.Challenge), State: state, Reply: m.reply}.Walk(both, 0, len(m.Path)+len(m.Back), packet)
	step, problem := walk.Problem(k.Sizes)
	if problem == "" {
		return nil
	}
	at := shape.Layer{Step: step, Onion: &shape.Onion{Walk: walk, Shape: m.shape}}
	example := at.Example()
	example.Answer, example.PeerAnswer = answerOf(k, at, at.Packet).text, answerOf(k.Peer(), at, at.Packet).text
	who := func(name string) string {
		return map[bool]string{false: "the scheme", true: "the peer"}[m.byPeer[name]]
	}
	const text = notArriving + ": %s forms it, %s runs %s, and %s"
	f := reports.CodeDisagree.Finding(fmt.Sprintf(text, who(sender), who(string(at.Relay.Name)), at.Name(), problem))
	f.Example = example
	return &f
}

// mixed runs each relay on the side that a letter names.
type mixed struct {
	kit    *lab.Kit
	byPeer map[string]bool
}

func (m mixed) side(name string) *lab.Kit {
	if m.byPeer[name] {
		return m.kit.Peer()
	}
	return m.kit
}

func (m mixed) Process(relay scheme.Relay, packet []byte, pending ...[]byte) scheme.Outcome {
	return m.side(string(relay.Name)).Process(relay, packet, pending...)
}

func (m mixed) FormReply(exit scheme.Relay, packet, message []byte) scheme.Outcome {
	return m.side(string(exit.Name)).FormReply(exit, packet, message)
}

// oftenExtreme draws from a range, and one of its ends every fourth time.
func oftenExtreme(k *challenger.Kit, lowest, highest int) int {
	if k.IntN(4) == 0 {
		return [...]int{highest, lowest}[k.IntN(2)]
	}
	return lowest + k.IntN(highest-lowest+1)
}

// awkward returns random bytes half the time, and otherwise ones that careless
// padding or parsing trips over.
func awkward(k *challenger.Kit, size int) []byte {
	b := k.Random(size)
	if size == 0 {
		return b
	}
	switch cut := k.IntN(size); k.IntN(12) {
	case 0:
		clear(b)
	case 1:
		b = bytes.Repeat([]byte{0xff}, size)
	case 2:
		clear(b[cut:])
	case 3:
		clear(b[:cut+1])
	case 4:
		clear(b[cut:])
		b[cut] = [...]byte{0x01, 0x80}[k.IntN(2)]
	case 5:
		b = bytes.Repeat(b[:1], size)
	}
	return b
}
