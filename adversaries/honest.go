package adversaries

import (
	"bytes"
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/reports"
)

func honest() lab.Adversary {
	return lab.Adversary{
		Name:      "honest",
		Summary:   "sends honest onions and replies of every shape, with awkward messages and data; with a peer, over paths that mix the two",
		Found:     "an honest onion or its reply does not arrive as it was sent",
		Fix:       "mend the format; or the adapter, if it promises sizes or lengths that the format does not have",
		Kind:      fault.Lost,
		FreshKeys: true,
		Matches: slices.Concat(
			in(lab.Correctness, variant("bug=trimmed-message")),
			at(lab.Interop, &lab.Control{Peer: "bug=trimmed-message"}, lab.Together),
		),
		Check: sendHonestly,
	}
}

// A letter is all that is chosen for one round trip.
type letter struct {
	challenger.Challenge
	shape shape.Shape
	reply []byte
	// byPeer says who forms it, and then who runs each hop.
	byPeer []bool
}

func sendHonestly(l *lab.Lab) lab.Check {
	list, base := shape.For(l).WithContents(), l.Finding
	send := func(b *lab.Bench, m letter) []probe.Fault { return m.send(b, base) }
	var found []probe.Fault
	if !l.Glance {
		lengths := messageLengths(l)
		cases := len(list.Shapes)
		if l.Game == lab.Interop {
			cases *= 2 // each side forms each shape
		}
		found = probe.Each(l, cases+len(lengths), func(i int, b *lab.Bench) []probe.Fault {
			if i < cases {
				return send(b, newLetter(l, b, list.Shapes[i*len(list.Shapes)/cases], i))
			}
			m, size := newLetter(l, b, shape.Shape{N: l.Info.MinPath, Back: l.MinBack()}, i), lengths[i-cases]
			m.Message, m.reply = m.Message[:min(size, len(m.Message))], m.reply[:min(size, len(m.reply))]
			return send(b, m)
		})
		l.Shapes = &reports.Shapes{Tried: len(list.Shapes), Partial: list.Partial}
	}
	// Failures of many letters are nearly always of one fault, so only the smallest is kept.
	if len(found) > 0 {
		return probe.Measure(l, found[:1], nil)
	}
	return func(b *lab.Bench, index int) bool { return probe.Show(b, send(b, awkwardLetter(l, b, index))) }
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

func newLetter(l *lab.Lab, b *lab.Bench, s shape.Shape, index int) letter {
	if l.Game != lab.Interop {
		return letter{s.Own(b.Kit), s, s.Contents.Reply(b.Kit), nil}
	}
	keys := [...]*lab.Bench{b, b.Peer()}[b.IntN(2)]
	m := letter{s.Own(keys.Kit), s, s.Contents.Reply(b.Kit), []bool{index%2 == 1}}
	// Random contents go over relays of the other side alone, and the rest over mixed ones.
	for range s.N + s.Back {
		m.byPeer = append(m.byPeer, m.byPeer[0] == (s.Contents != shape.Random && b.IntN(2) == 0))
	}
	if s.Back > 0 { // only the side that made a state can read it
		m.byPeer[s.N+s.Back] = m.byPeer[0]
	}
	return m
}

func awkwardLetter(l *lab.Lab, b *lab.Bench, index int) letter {
	info := l.Info
	s := shape.Shape{N: edgeFirst(b.Kit, index, info.MinPath, info.MaxPath)}
	if l.CanReply() && index%5 != 4 {
		s.Back = edgeFirst(b.Kit, index/2, l.MinBack(), info.MaxBack)
	}
	m := newLetter(l, b, s, index)
	sized := func(least, most int) []byte { return awkward(b.Kit, edgeFirst(b.Kit, b.IntN(16), least, most)) }
	m.Message, m.reply = sized(l.Shortest(info.MessageSize), info.MessageSize), sized(l.Shortest(info.ReplySize), info.ReplySize)
	for _, data := range [...][][]byte{m.PathData, m.BackData} {
		for i := range data {
			data[i] = sized(l.Extras.MinDataSize, l.Extras.DataSize)
		}
	}
	// Formats reserve some addresses, so a receiver only gets awkward ends.
	if size := len(m.Receiver); size >= 8 && b.IntN(4) == 0 {
		m.Receiver[b.IntN(2)*(size-1)] = byte(0xff * b.IntN(2))
	}
	if s.Back > 0 && b.IntN(4) == 0 {
		m.Back[b.IntN(s.Back)] = m.Path[b.IntN(s.N)] // one relay may serve on both paths
	}
	return m
}

func (m letter) send(b *lab.Bench, f reports.Finding) []probe.Fault {
	var problem string
	if crash := b.Attempt(func() { problem, f.Example = m.roundTrip(b) }); crash != nil {
		f = lab.Crash(crash)
	} else if f.Text += ": " + problem; problem == "" {
		return nil
	} else if m.byPeer != nil {
		f.Kind, f.Fix = fault.Disagree, fixDisagreement
	}
	f.Example = cmp.Or(f.Example, &reports.Example{Shape: m.shape.String()})
	f.Example.Input = probe.Request(m.Challenge)
	return []probe.Fault{probe.NewFault(f, func(b *lab.Bench) bool {
		// It may take the sender's coins too, which cannot be chosen.
		for range 1 << 12 {
			if problem, _ := m.roundTrip(b); problem != "" {
				return true
			}
		}
		return false
	})}
}

func (m letter) roundTrip(b *lab.Bench) (problem string, example *reports.Example) {
	if m.byPeer == nil {
		if err := b.RoundTrip(m.Challenge, m.reply); err != nil {
			return err.Error(), nil
		}
		return "", nil
	}
	side := func(i int) *lab.Bench {
		if m.byPeer[i] {
			return b.Peer()
		}
		return b
	}
	j := &probe.Journey{Challenge: m.Challenge, Shape: m.shape, Relays: slices.Concat(m.Path, m.Back), Reply: m.reply}
	var packet []byte
	packet, j.State = side(0).Form(m.Challenge)
	hop, packet, problem := j.Walk(packet, func(hop int) *lab.Bench { return side(hop + 1) })
	if problem == "" {
		return "", nil
	}
	example = j.Example(hop, "", packet)
	example.Answer, example.PeerAnswer = answerOf(b, j, hop, packet).text, answerOf(b.Peer(), j, hop, packet).text
	names := map[bool]string{false: "the scheme", true: "the peer"}
	return fmt.Sprintf("%s forms it, %s runs %s, and %s", names[m.byPeer[0]], names[m.byPeer[hop+1]], m.shape.RoleOf(hop), problem), example
}

// edgeFirst gives the first trials the extremes, so that even a few try both.
func edgeFirst(k *challenger.Kit, index, lowest, highest int) int {
	if index < 4 {
		return [...]int{highest, lowest}[index%2]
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
