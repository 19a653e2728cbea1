package adversaries

import (
	"bytes"
	"crypto/subtle"
	"fmt"
	"slices"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/challenger/world"
	"example.com/sphinxgames/internal/learn"
	"example.com/sphinxgames/scheme"
)

// farApart is where each game's worlds differ most: one has long paths where
// the other has short ones, and a corrupt relay stands on each side of the
// honest one. The lengths are cut to the scheme's limits.
var farApart = map[string]shape{
	world.MiddleRelay: {n: 5, j: 2, back: 2},
	world.ExitRelay:   {n: 2, back: 2},
	world.ReplyStart:  {n: 2, back: 3},
	world.ReplyRelay:  {back: 5, jBack: 2},
	world.Tail:        {n: 20, j: 20, back: 20, jBack: 2},
}

// observe plays a game honestly, and returns all that the corrupt parties see.
func observe(o *challenger.Oracles, played string) []learn.Observation {
	c := place(o, played, farApart[played])
	// With the same contents in every trial, any function of them shows as a
	// bias. Their short period shows up a cipher that works block by block.
	c.Message, c.Receiver = repeating("forward message.", len(c.Message)), repeating("the receiver", len(c.Receiver))
	reply := repeating("this is a reply!", o.Info().ReplySize)

	var seen []learn.Observation
	see := func(kind learn.Kind, name string, b []byte) {
		seen = append(seen, learn.Observation{Name: name, Kind: kind, Bytes: b})
	}
	relays := slices.Concat(c.Path, c.Back)
	var directory []byte
	for _, relay := range relays {
		directory = slices.Concat(directory, relay.Name, relay.Public)
	}
	see(learn.Known, "the message", c.Message)
	see(learn.Known, "the receiver", c.Receiver)
	see(learn.Known, "the reply", reply)
	see(learn.Known, "the relays' names and keys", directory)

	if played == world.ExitRelay {
		// Where a sender's randomness is not fresh, the challenge repeats this.
		own, _ := o.Form(c)
		see(learn.Known, "an onion formed from the same inputs", own)
	}

	first, end := 0, len(relays)
	if played == world.Tail {
		first, end = c.J, len(c.Path)+c.JBack
	}
	beta, hasBeta := findField(o.Info(), "beta")
	packet := o.Challenge(c)
	for i := first; i < end; i++ {
		relay, role := relays[i], roleOf(c, i)
		see(learn.Packet, "the packet for "+role, packet)
		var out scheme.Outcome
		answer := o.FormReply
		if relay.Secret == nil {
			out, answer = o.Proc(relay, packet), o.Reply
		} else {
			out = o.Process(relay, packet)
			see(learn.View, role+"'s view", out.View)
		}
		if hasBeta && relay.Secret != nil {
			keystream := bytes.Clone(part(packet, beta))
			see(learn.View, role+"'s keystream (beta ⊕ view)", keystream[:subtle.XORBytes(keystream, keystream, out.View)])
		}
		if i == len(c.Path)-1 {
			must(o.Kit, out, scheme.Exit)
			if i+1 < end {
				out = answer(relay, packet, reply)
			}
		}
		if i+1 < end {
			packet = must(o.Kit, out, scheme.Forward).Packet
		} else {
			see(learn.Known, "the last relay's answer", append([]byte{byte(out.Kind)}, out.Message...))
		}
	}
	return seen
}

func repeating(pattern string, size int) []byte {
	return bytes.Repeat([]byte(pattern), size/len(pattern)+1)[:size]
}

// roleOf names the relay at index i of the two paths together.
func roleOf(c challenger.Challenge, i int) string {
	switch n := len(c.Path); {
	case i == n-1:
		return "the exit"
	case i < n:
		return fmt.Sprint("relay ", i+1)
	case i == n+len(c.Back)-1:
		return "the sender"
	default:
		return fmt.Sprint("reply relay ", i-n+1)
	}
}
