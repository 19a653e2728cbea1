package trial

import (
	"bytes"
	"context"
	"time"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/scheme"
)

// Traits is what a scheme shows of itself in use, so that no adapter has to
// declare it, or can declare it wrongly.
type Traits struct {
	PacketSize, HeaderSize   int // of a first layer
	View, ReplayTag, Secrets bool
	// ShortView says that the exit's view cannot hold the header's padding.
	ShortView bool
	// SizedByContents says that a packet's length follows that of its message or data.
	SizedByContents bool
	Unseeded        bool
	// Recognising a layer by its header needs these to be false.
	RandomRelays, RandomReplyHeaders bool
}

// Traits sends one onion, doing each step twice.
func (s *Subject) Traits(ctx context.Context, from seed.Seed) (Traits, error) {
	found := new(Traits) // a trial that hangs may still write to it
	if err := s.Run(ctx, from, func(t *T) bool { *found = t.traits(); return false }).Err; err != nil {
		return Traits{}, err
	}
	return *found, nil
}

// PlainChoice is an onion that no sound format could trip over: fresh relays,
// and contents of full size without a byte that padding is made of.
func (t *T) PlainChoice(r *seed.Stream, n, back int) Choice {
	c := Choice{Message: PlainBytes(r, t.Info.MessageSize), Receiver: PlainBytes(r, t.Info.ReceiverSize)}
	for range n {
		c.Path, c.PathData = append(c.Path, t.KeyGen(r.Seed())), append(c.PathData, PlainBytes(r, t.Extras.DataSize))
	}
	for range back {
		c.Back, c.BackData = append(c.Back, t.KeyGen(r.Seed())), append(c.BackData, PlainBytes(r, t.Extras.DataSize))
	}
	return c
}

// PlainBytes returns n random bytes from 0x21 to 0x7e.
func PlainBytes(r *seed.Stream, n int) []byte {
	b := r.Bytes(n)
	for i := range b {
		b[i] = 0x21 + b[i]%0x5e
	}
	return b
}

func (t *T) traits() (found Traits) {
	r, info := t.Coins.Stream(), t.Info
	c := t.PlainChoice(r, min(info.MinPath+1, info.MaxPath), t.MinBack())
	coins := r.Seed()
	packet, _ := t.Form(coins, c)
	again, _ := t.Form(coins, c)
	found.PacketSize, found.HeaderSize, found.Unseeded = len(packet), len(t.Header(packet)), !bytes.Equal(packet, again)
	if t.Extras.VariableMessages || t.Extras.MinDataSize < t.Extras.DataSize {
		small := c
		small.Message, small.PathData, small.BackData = c.Message[:t.Shortest(info.MessageSize)], nil, nil
		_ = t.Attempt(func() { again, _ = t.Form(coins, small) }) // a failure is for correctness to report
		found.SizedByContents = len(again) != len(packet)
	}

	walk := Route{Choice: c}.Walk(t, 0, len(c.Path), packet)
	var before scheme.Outcome // at the relay before the exit
	for _, s := range walk.Steps[:len(walk.Steps)-1] {
		before = s.Out
		found.RandomRelays = found.RandomRelays || !bytes.Equal(before.Packet, t.Process(s.Relay, s.Packet).Packet)
	}
	exit, packet, atExit := walk.Last().Relay, walk.Last().Packet, walk.Last().Out
	found.View, found.ReplayTag = len(atExit.View) > 0, len(atExit.ReplayTag) > 0 || len(before.ReplayTag) > 0
	found.ShortView = found.View && !t.Extras.Layered && !t.holdsPadding(before, atExit)
	found.Secrets = len(t.Secrets(exit, packet)) > 0

	reply := func() []byte { return t.Header(t.Reply(r.Seed(), exit, packet, r.Bytes(info.ReplySize)).Packet) }
	first, second := reply(), reply()
	found.RandomReplyHeaders = !bytes.Equal(first, second)
	return found
}

// holdsPadding looks at the relay before the exit. What it decrypts of the
// header is what it sends on, and at the exit the padding is in that place.
func (t *T) holdsPadding(before, atExit scheme.Outcome) bool {
	header := t.Header(before.Packet)
	needed := len(header) / 4
	for _, field := range t.Info.Fields {
		if field.Name == "beta" {
			needed = field.Size / 2
		}
	}
	room := len(atExit.View)
	if Shared(atExit.View, atExit.Message) > 0 {
		room -= Shared(before.View, t.Payload(before.Packet))
	}
	if len(before.View) == 0 { // only the exit has a view, or paths have one relay
		return room-Shared(atExit.View, atExit.Message) >= needed
	}
	return min(room, Shared(before.View, header)) >= needed
}

// Shared counts the bytes of b that occur in seen, in pieces too long for chance.
func Shared(seen, b []byte) (n int) {
	const piece = 6
	pieces := map[[piece]byte]bool{}
	for i := range len(seen) - piece + 1 {
		pieces[[piece]byte(seen[i:])] = true
	}
	counted := 0
	for i := range len(b) - piece + 1 {
		if pieces[[piece]byte(b[i:])] {
			n, counted = n+i+piece-max(i, counted), i+piece
		}
	}
	return n
}

// A Process is a scheme that runs in other processes, as package wire's do.
type Process interface {
	// Features lists what its description declares.
	Features() []string
	// Reveal gives a relay's secrets, with the outcome that they come with.
	Reveal(relay scheme.Relay, packet []byte, pending [][]byte) (scheme.Outcome, map[string][]byte, error)
	// Restart makes the next request go to a new copy.
	Restart()
	// Pipeline makes requests wait for one of so many copies, which gets several at
	// a time. Depth says how many calls at once suit each copy just now. It is nil,
	// and nothing changes, if the program would let a request hang beyond timeout.
	Pipeline(copies int, timeout time.Duration) (depth func() int)
	// Withdrawable is the same program, for a caller that is ready for [ErrWithdrawn].
	Withdrawable() scheme.Scheme
	// Withdraw ends such a caller's calls, if they are still waiting for a copy.
	Withdraw()
	// Remarks tells of copies that died or stalled, and did not do so again.
	Remarker
}
