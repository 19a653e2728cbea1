package assume

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// AnswersOnce checks that a node takes no reply which it did not ask for, and
// that copies, which tries other forms of an onion, finds none with a new replay tag.
func AnswersOnce(l game.Checks, copies func(*probe.Prober)) game.Check {
	if !l.CanReply() && !l.Traits.ReplayTag {
		l.Skip("the scheme has no replies, and gives no replay tag")
	}
	scan := probe.Scan{Changes: func(p *probe.Prober) {
		if p.At.Role() == fault.Sender {
			p.Try(search.Replace("a reply that nobody asked for", p.At.Packet), JudgeUnsolicited)
		}
		if l.Traits.ReplayTag && (p.Thorough || p.Takes(0)) {
			copies(p)
		}
	}}
	l.Reach = "it gave senders replies over blocks that they never made, and compared the replay tags of copies"
	untried(l, !l.Traits.ReplayTag, "replays that pass the filter", fault.ReplayTag)
	return search.Check(l.Lab, scan.Run(l.Lab).Found, scan.Sample(l.Lab))
}

// JudgeUnsolicited gives a reply to a node that awaits none, or only another.
func JudgeUnsolicited(k *lab.Kit, at shape.Layer, packet []byte) (out scheme.Outcome, _ *reports.Finding) {
	for _, pending := range [][][]byte{nil, {at.Onion.OtherState(k)}} {
		out = k.Process(at.Relay, packet, pending...)
		delivered := out.Kind == scheme.Exit && len(out.Message) > 0 && bytes.Equal(out.Message, at.Onion.Reply)
		// With coins that repeat, the other state may be this one.
		if (out.Kind == scheme.Reply || delivered) && !bytes.Equal(slices.Concat(pending...), at.Onion.State) {
			return out, new(reports.CodeReplyUnsolicited.Finding("it takes the reply, though it does not hold that block's state"))
		}
	}
	return out, nil
}
