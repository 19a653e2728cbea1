package adversaries

import (
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/challenger/kem"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/network"
	"example.com/sphinxgames/internal/proof/uc"
	"example.com/sphinxgames/scheme"
)

// seen notes what an observation means, if it was made.
func seen(k search.Noter, observed bool, meaning string) bool {
	if observed {
		k.Notef("%s", meaning)
	}
	return observed
}

// tagged flips the last bit of the payload.
func tagged(packet []byte) []byte { return search.Flip(len(packet)-1, 0).Apply(packet) }

// part returns as much of a range as packet has.
func part(packet []byte, offset, size int) []byte {
	return packet[min(offset, len(packet)):min(offset+size, len(packet))]
}

// zerosInRuns counts the zero bytes in runs too long for chance.
func zerosInRuns(b []byte) (total int) {
	const shortestRun = 6
	run := 0
	for _, x := range b {
		if run++; x != 0 {
			run = 0
		} else if run == shortestRun {
			total += run
		} else if run > shortestRun {
			total++
		}
	}
	return total
}

// runNoise is how far chance zeros next to a run may lengthen it.
const runNoise = 4

func distance(a, b int) int { return max(a-b, b-a) }

func last[T any](s []T) T { return s[len(s)-1] }

func allButLast[T any](s []T) []T { return s[:len(s)-1] }

func needPayload(l *lab.Lab) {
	if l.Traits.PacketSize <= l.Traits.HeaderSize {
		l.Skip("the scheme has no payload: its packets are all header")
	}
}

// repliable lists the shapes that have a reply.
func repliable(l *lab.Lab) shape.List {
	if !l.CanReply() {
		l.Skip("the scheme has no replies")
	}
	return shape.For(l).Only(func(s shape.Shape) bool { return s.Back > 0 })
}

// atHonestRelay is an attack with one variant and one sign, tried where the
// challenge reaches the honest relay.
func atHonestRelay(shapes func(*lab.Lab) shape.List, wins func(game.Onion, shape.Scene) bool) func(game.Onions) game.Strategy {
	return func(l game.Onions) game.Strategy {
		try := func(o game.Onion, at shape.Scene, _ int) search.Signs {
			return search.Signs{}.Add(wins(o, at), l.Claim.Text)
		}
		strategy, worst, found := search.Attack{Try: try}.Strategy(l, shapes(l.Lab))
		if found && l.Claim.Spots != nil {
			l.Claim.Example = worst.Example(l.Lab)
		}
		return strategy
	}
}

// taggable lists the shapes, if the scheme has a payload.
func taggable(l *lab.Lab) shape.List {
	needPayload(l)
	return shape.For(l)
}

// kemChallenge asks for the KEM's challenge at a random place on a short path.
func kemChallenge(o *kem.Oracles) (c kem.Challenge, j int) {
	others := make([][]byte, min(o.MaxPath(), 3)-1)
	for i := range others {
		others[i] = o.Base(o.RandomExponent())
	}
	j = o.IntN(len(others) + 1)
	return o.Challenge(others, j), j
}

// toCorruptExit has an honest sender send message over that many honest relays
// to a corrupt exit, with meddle on the first link. It returns what the exit
// makes of the onion, or a drop if that never arrives.
func toCorruptExit(s *uc.Session, honest int, message []byte, meddle func([]byte) []byte) scheme.Outcome {
	l := network.Letter{Message: message, Receiver: string(s.Random(s.Info().ReceiverSize)), Path: joinHonest(s, honest)}
	exit := s.Join(false)
	l.Path = append(l.Path, string(exit.Name))

	link := last(s.Send(string(s.Join(true).Name), l))
	link.Data = meddle(link.Data)
	links := crossHonest(s, link, honest)
	if len(links) <= honest {
		return scheme.Outcome{}
	}
	return s.Process(exit, last(links).Data)
}

func joinHonest(s *uc.Session, n int) (names []string) {
	for range n {
		names = append(names, string(s.Join(true).Name))
	}
	return names
}

// crossHonest returns a link and those after it, over up to n honest relays.
func crossHonest(s *uc.Session, link network.Event, n int) []network.Event {
	links := []network.Event{link}
	for range n {
		got := s.Deliver(link)
		if len(got) == 0 {
			break
		}
		link = last(s.Forward(link.To, got[0].ID))
		links = append(links, link)
	}
	return links
}
