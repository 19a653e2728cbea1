package adversaries

import (
	"bytes"
	"fmt"
	"slices"

	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

const fixLength = "drop every packet of the wrong length"

func malformed() lab.Adversary {
	return lab.Adversary{
		Name:    "malformed",
		Summary: "sends packets of every wrong length, each header bit flipped, garbage and bad group elements; none may crash a relay, or carry its length across one",
		Matches: in(lab.Robustness, variant("bug=short-panic")),
		Check: func(l *lab.Lab) lab.Check {
			probe.Oversize(l, "lengths", l.Traits.PacketSize)
			judge := judgeMalformed(l)
			hunt := probe.Hunt{Budget: 1, Space: func(*probe.Journey, int) int { return 0 }, Explore: func(p *probe.Prober) {
				for i, c := range probe.BadElements(p.Keys()) {
					if p.Mine(i) {
						p.Try(c, judge)
					}
				}
				probe.Lengths(p, judge)
				for _, c := range garbage(p) {
					p.Try(c, judge)
				}
			}}
			faults := hunt.Run(l).Report(l)
			if len(faults) == 0 || !l.Hasty {
				faults = probe.Gather(slices.Concat(probe.Select(probe.Headers(l).Faults), faults))
			}
			hunt.Space = func(*probe.Journey, int) int { return 16 }
			return probe.Measure(l, faults, hunt.Sample(l))
		},
	}
}

func garbage(p *probe.Prober) []probe.Change {
	size := len(p.Layer())
	noise := p.Random(size)
	fills := []probe.Change{
		probe.Rewrite("a packet of random bytes", 0, size, func(b []byte) { copy(b, noise) }),
		probe.Rewrite("a packet of zeros", 0, size, func(b []byte) { clear(b) }),
		probe.Rewrite("a packet of 0xff", 0, size, func(b []byte) { copy(b, bytes.Repeat([]byte{0xff}, size)) }),
	}
	if p.Thorough {
		return fills
	}
	offset, mask := p.IntN(size), byte(1+p.IntN(255))
	return []probe.Change{fills[0], probe.Rewrite(fmt.Sprintf("%#02x XORed into byte %d", mask, offset), offset, 1, func(b []byte) { b[0] ^= mask })}
}

// judgeMalformed leaves a crash to the prober. Where a packet's length follows
// its contents, relays must pass on many lengths, and the games judge that.
func judgeMalformed(l *lab.Lab) probe.Judge {
	return func(b *lab.Bench, j *probe.Journey, hop int, packet []byte) (scheme.Outcome, *reports.Finding) {
		out := j.Process(b, hop, packet)
		j.Finish(b, hop, out)
		if j.Answers(hop) {
			b.FormReply(j.Relays[hop], packet, j.Reply)
		}
		honest := j.Outs[hop]
		if l.Traits.SizedByContents || len(packet) == len(j.Layers[hop]) || out.Kind != scheme.Forward || honest.Kind != scheme.Forward || len(out.Packet) == len(honest.Packet) {
			return out, nil
		}
		return out, &reports.Finding{
			Kind: fault.Length, Fix: fixLength,
			Text: fmt.Sprintf("it sends on %d bytes in place of %d, so a length is a mark that crosses it", len(out.Packet), len(honest.Packet)),
		}
	}
}
