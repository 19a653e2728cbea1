package adversaries

import (
	"bytes"
	"crypto/subtle"
	"fmt"
	"slices"

	"example.com/sphinxgames/adversaries/internal/learn"
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

const (
	// A first look at few samples saves the rest when it finds a clear leak.
	clearLeak = 0.97
	// The default number of samples is samplesPerEpsilon/ε, within these limits.
	samplesPerEpsilon, fewSamples, manySamples = 10.24, 256, 1024
)

func learned() lab.Adversary {
	return lab.Adversary{
		Name:    "learned",
		Summary: "plays honestly, and searches all that corrupt parties see for anything that separates the worlds",
		Options: []option.Spec{option.Number("samples", 0, 0, 1<<16)},
		Matches: slices.Concat(
			forward(variant("blinding=off"), middle),
			forward(variant("payload=plain"), exit),
			at(world.SLU, variant("reply=plain"), replyStart),
			at(world.SLU, variant("blinding=off"), replyRelay),
			at(world.STI, variant("padding=biased"), tail),
		),
		Onion: func(l *lab.Lab) lab.Strategy {
			d := train(l)
			l.Finding = d.Finding
			return func(o *challenger.Oracles) bool {
				note, output := d.Guess(learn.Digest(observe(o, l.Case)))
				if note != "" {
					o.Notef("%s", note)
				}
				return output
			}
		},
	}
}

// A trainer gathers samples as it needs them.
type trainer struct {
	*lab.Lab
	layout  []learn.Observation
	samples map[int][]learn.Sample // by world
}

// train separates the first world from the last. In a chain of hybrids whose
// ends look alike, it goes on to try each hop.
func train(l *lab.Lab) learn.Distinguisher {
	n := int(min(max(samplesPerEpsilon/l.Epsilon, fewSamples), manySamples))
	if chosen := l.Options.Number("samples"); chosen > 0 {
		n = max(chosen, learn.MinSamples)
	}
	t, end := &trainer{Lab: l, samples: map[int][]learn.Sample{}}, len(l.Worlds)-1
	ends := t.separate(0, end, learn.MinSamples)
	if ends.Advantage >= clearLeak || ends.Advantage > 0 && l.Hasty {
		return ends
	}
	ends = t.separate(0, end, n)
	l.Reach = learn.Reach(n, t.layout)
	for w := 0; ends.Advantage == 0 && end > 1 && w < end; w++ {
		if hop := t.separate(w, w+1, n); hop.Advantage > 0 {
			return hop
		}
		delete(t.samples, w)
	}
	return ends
}

func (t *trainer) separate(a, b, n int) learn.Distinguisher {
	samples := [2][]learn.Sample{t.gather(a, n), t.gather(b, n)}
	return learn.Search(t.layout, [2]string{t.Worlds[a], t.Worlds[b]}, samples, t.Each)
}

func (t *trainer) gather(world, n int) []learn.Sample {
	more := make([]learn.Sample, n-len(t.samples[world]))
	t.Practise(world, len(more), func(i int, o *challenger.Oracles, _ func() *challenger.Oracles) {
		seen := observe(o, t.Case)
		if more[i] = learn.Digest(seen); i == 0 {
			t.layout = seen
		}
	})
	t.samples[world] = append(t.samples[world], more...)
	return t.samples[world]
}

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
