package adversaries

import (
	"bytes"
	"fmt"

	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func seal() lab.Adversary {
	return lab.Adversary{
		Name: "seal",
		Cost: 10,
		Summary: "as a malicious sender, changes each byte that a relay will decrypt and seals the packet again; " +
			"none may cause a crash, a hang or runaway memory",
		Matches: game.Robustness.By(sealViews, small("bug=trusted-length")),
	}
}

func sealViews(l game.Checks) game.Check {
	if !l.CanSeal {
		l.Skip("the scheme cannot seal, so no packet gets behind its MAC")
	}
	scan := probe.Scan{Budget: 4 << 10, Space: probe.SealSpace, ReadsReplyBlock: true}
	scan.Changes = func(p *probe.Prober) { probe.Sealed(p, judgeSealed) }
	result := scan.Run(l.Lab)
	const reach = "it sealed %d changed views: each value of each byte, and long and non-minimal integers wherever a byte is read"
	l.Reach = fmt.Sprintf(reach, result.Changes)
	return search.Check(l.Lab, result.Found, scan.Sample(l.Lab))
}

// judgeSealed finds nothing itself: any answer is fine, and a crash is the prober's.
func judgeSealed(k *lab.Kit, at shape.Layer, packet []byte) (out scheme.Outcome, _ *reports.Finding) {
	k.Frugally(packet, func() {
		out = at.Process(k, packet)
		if out.Kind == scheme.Forward && bytes.Equal(out.Next, at.Relay.Name) { // a node would get that packet too
			at.Process(k, out.Packet)
		}
		// The reason says whether the reply block was read, so that its bytes count as parsed.
		if out.Reason = ""; out.Kind == scheme.Exit && at.Replies() {
			reply := at.Answer(k, packet)
			out.Reason = fmt.Sprint(reply.Kind, len(reply.Next), len(reply.Packet))
		}
	})
	return out, nil
}
