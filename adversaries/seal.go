package adversaries

import (
	"fmt"

	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func seal() lab.Adversary {
	return lab.Adversary{
		Name:    "seal",
		Summary: "as a malicious sender, changes each byte that a relay will decrypt and seals the packet again; none may cause a crash, a hang or runaway memory",
		Matches: in(lab.Robustness, variant("bug=trusted-length")),
		Check: func(l *lab.Lab) lab.Check {
			if !l.CanSeal {
				l.Skip("the scheme cannot seal, so no packet gets behind its MAC")
			}
			hunt := probe.Hunt{Budget: 4 << 10, Space: probe.SealSpace, ReadsReplyBlock: true, EndsAtFirst: true, Explore: func(p *probe.Prober) { probe.Sealed(p, judgeSealed) }}
			bag := hunt.Run(l)
			l.Reach = fmt.Sprintf("it sealed %d changed views: each value of each byte, and long and non-minimal integers wherever a byte is read", bag.Tried)
			return probe.Measure(l, bag.Report(l), hunt.Sample(l))
		},
	}
}

// judgeSealed finds nothing itself: any answer is fine, and a crash is the prober's.
func judgeSealed(b *lab.Bench, j *probe.Journey, hop int, packet []byte) (out scheme.Outcome, _ *reports.Finding) {
	b.Frugally(packet, func() {
		out = j.Process(b, hop, packet)
		// The reason says whether the reply block was read, so that its bytes count as parsed.
		if out.Reason = ""; out.Kind == scheme.Exit && j.Answers(hop) {
			reply := b.FormReply(j.Relays[hop], packet, j.Reply)
			out.Reason = fmt.Sprint(reply.Kind, len(reply.Next), len(reply.Packet))
		}
	})
	return out, nil
}
