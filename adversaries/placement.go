package adversaries

import (
	"fmt"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/challenger/kem"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

// A shape is the path lengths and positions that an adversary would like. What
// it leaves at 0 is as small as the case and the scheme allow.
type shape struct{ n, j, back, jBack int }

func clamp(x, lowest, highest int) int { return min(max(x, lowest), highest) }

// fit bends a shape to the case and to the scheme's limits, which hold for the
// replacement onion too.
func (s shape) fit(k *challenger.Kit, played string) shape {
	info := k.Info()
	shortest := info.MinPath
	if played == world.ReplyStart || played == world.ReplyRelay {
		needReplies(k)
	}
	s.n = clamp(s.n, shortest, info.MaxPath)
	if s.back > 0 {
		s.back = clamp(s.back, shortest, info.MaxBack)
	}
	possible := true
	switch played {
	case world.MiddleRelay:
		s.j = min(max(s.j, shortest), info.MaxPath-1)
		s.n = max(s.n, s.j+1)
		possible = s.j >= shortest
	case world.ExitRelay:
		s.j = s.n
	case world.ReplyStart:
		s.back, s.jBack = clamp(s.back, shortest, min(info.MaxBack, info.MaxPath)), 0
		possible = s.back >= shortest
	case world.ReplyRelay:
		s.jBack = min(max(s.jBack, 1), info.MaxBack-shortest)
		s.back = clamp(s.back, s.jBack+shortest, s.jBack+info.MaxPath)
		possible = s.jBack >= 1
	case world.Tail:
		s.j = min(s.j, s.n-shortest)
		s.jBack = min(max(s.jBack, shortest), s.back)
		possible = s.j > 0 || s.jBack < s.back
	}
	if !possible {
		k.Skip(fmt.Sprintf("the case %s needs a shorter or a longer path than the scheme allows", played))
	}
	return s
}

// place chooses a random message and fresh corrupt relays around the honest ones.
func place(o *challenger.Oracles, played string, want shape) challenger.Challenge {
	s := want.fit(o.Kit, played)
	forward, back := map[int]scheme.Relay{}, map[int]scheme.Relay{}
	switch played {
	case world.ReplyStart:
		forward[s.n] = o.Honest()
	case world.ReplyRelay:
		back[s.jBack] = o.Honest()
	case world.Tail:
		forward[s.j], back[s.jBack] = o.Honest(), o.HonestBack()
	default:
		forward[s.j] = o.Honest()
	}
	back[s.back] = o.Sender()

	c := randomContents(o.Kit)
	c.Path, c.Back = newPath(o.Kit, s.n, forward), newPath(o.Kit, s.back, back)
	c.J, c.JBack = s.j, s.jBack
	return c
}

func randomContents(k *challenger.Kit) challenger.Challenge {
	info := k.Info()
	return challenger.Challenge{Message: k.Random(info.MessageSize), Receiver: k.Random(info.ReceiverSize)}
}

// ownOnion chooses an onion over corrupt relays only.
func ownOnion(k *challenger.Kit, n, back int) challenger.Challenge {
	c := randomContents(k)
	c.Path, c.Back = newPath(k, n, nil), newPath(k, back, nil)
	return c
}

// newPath makes n corrupt relays, except at the fixed positions, counted from 1.
func newPath(k *challenger.Kit, n int, fixed map[int]scheme.Relay) []scheme.Relay {
	path := make([]scheme.Relay, n)
	for i := range path {
		var given bool
		if path[i], given = fixed[i+1]; !given {
			path[i] = k.NewRelay()
		}
	}
	return path
}

func needReplies(k *challenger.Kit) {
	if k.Info().MaxBack == 0 {
		k.Skip("the scheme has no replies")
	}
}

func needPayload(k *challenger.Kit, packet []byte) {
	if len(packet) <= k.Info().HeaderSize {
		k.Skip("the scheme has no payload: its packets are all header")
	}
}

// needField returns a part of the header that the scheme has named.
func needField(k *challenger.Kit, name string) scheme.Field {
	info := k.Info()
	field, ok := findField(info, name)
	if !ok {
		k.Skip(fmt.Sprintf("the scheme names no header field %q", name))
	}
	return field
}

func findField(info scheme.Info, name string) (scheme.Field, bool) {
	for _, field := range info.Fields {
		if field.Name == name && field.Size > 0 && field.Offset+field.Size <= info.HeaderSize {
			return field, true
		}
	}
	return scheme.Field{}, false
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
