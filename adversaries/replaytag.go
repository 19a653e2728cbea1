package adversaries

import (
	"bytes"

	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

const fixTag = "derive the tag from the shared secret, not from bytes of the packet"

func replayTag() lab.Adversary {
	return lab.Adversary{
		Name:    "replay-tag",
		Summary: "checks that every accepted form of an onion, and every reply to it, has one replay tag, and that different onions do not",
		Matches: in(lab.Robustness, variant("bug=alpha-replay-tag")),
		Check: func(l *lab.Lab) lab.Check {
			if !l.Traits.ReplayTag {
				l.Skip("the scheme gives no replay tag")
			}
			newTags := func(faults []probe.Fault) []probe.Fault {
				faults = probe.Select(faults, probe.NewTag)
				for i, f := range faults {
					if !f.IsCrash() {
						faults[i].Fix = fixTag
					}
				}
				return faults
			}
			copies := probe.Hunt{Budget: 1, Space: func(*probe.Journey, int) int { return 0 }, Explore: otherForms}
			faults := newTags(probe.Headers(l).Report(l))
			if len(faults) == 0 || !l.Hasty {
				faults = append(faults, copies.Run(l).Faults...)
			}
			samples := []func(*lab.Bench) []probe.Fault{probe.HeaderHunt().Sample(l), copies.Sample(l)}
			return probe.Measure(l, faults, func(b *lab.Bench) []probe.Fault {
				if b.IntN(2) == 0 {
					return newTags(samples[0](b))
				}
				return samples[1](b)
			})
		},
	}
}

// otherForms tries what leaves the header alone: a changed payload, a second
// reply, a longer packet; and, for its tag to differ, another onion.
func otherForms(p *probe.Prober) {
	j, layer := p.Journey, p.Layer()
	p.Try(probe.Replace("the same packet again", layer), judgeSameOnion)
	p.Try(probe.Resize(1), judgeSameOnion)
	if header := len(p.Header(layer)); header < len(layer) {
		p.Try(probe.Flip(header+p.IntN(len(layer)-header), p.IntN(8)), judgeSameOnion)
		p.Try(probe.Flip(len(layer)-1, 0), judgeSameOnion)
	}
	if exit := len(j.Path) - 1; p.Hop > exit {
		second := shape.Must(p.Kit, p.FormReply(j.Relays[exit], j.Layers[exit], otherThan(j.Reply, p.Kit)), scheme.Forward)
		p.Try(probe.Replace("a second reply through one reply block", shape.Carry(p.Kit, j.Relays[exit+1:p.Hop], second.Packet)), judgeSameOnion)
	}
	if p.Thorough || p.Hop == 0 {
		p.Try(probe.Replace("another onion over the same path", j.Again(p.Bench).Layers[p.Hop]), judgeOtherOnion)
	}
}

func otherThan(reply []byte, k *challenger.Kit) []byte {
	if other := shape.Random.Reply(k); !bytes.Equal(other, reply) {
		return other
	}
	return tagged(reply)
}

func judgeSameOnion(b *lab.Bench, j *probe.Journey, hop int, packet []byte) (scheme.Outcome, *reports.Finding) {
	out, honest := j.Process(b, hop, packet), j.Outs[hop]
	switch {
	case out.Kind != honest.Kind || len(honest.ReplayTag) > 0 && bytes.Equal(out.ReplayTag, honest.ReplayTag):
		return out, nil
	case len(honest.ReplayTag) == 0:
		return out, &reports.Finding{Kind: fault.Replay, Signature: "missing", Fix: fixTag + ", in every role", Text: "it gives no replay tag, though others do, so nothing stops a copy"}
	}
	return out, &reports.Finding{Kind: fault.Replay, Fix: fixTag, Text: "it accepts that with a new tag, so the replay filter lets a copy through"}
}

func judgeOtherOnion(b *lab.Bench, j *probe.Journey, hop int, packet []byte) (scheme.Outcome, *reports.Finding) {
	out := j.Process(b, hop, packet)
	if len(out.ReplayTag) == 0 || !bytes.Equal(out.ReplayTag, j.Outs[hop].ReplayTag) {
		return out, nil
	}
	return out, &reports.Finding{Kind: fault.Replay, Signature: "shared", Fix: fixTag, Text: "two onions have the same tag, so the second would be dropped"}
}
