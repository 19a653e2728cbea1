package adversaries

import (
	"bytes"

	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

const fixTag = "derive the tag from the shared secret, not from bytes of the packet"

func replayTag() lab.Adversary {
	return lab.Adversary{
		Name:    "replay-tag",
		Summary: "checks that every accepted form of an onion, and every reply to it, has one replay tag, and that different onions do not",
		Matches: game.Robustness.By(compareTags, variant(looseKeys().ByTag)),
	}
}

func compareTags(l game.Checks) game.Check {
	if !l.Traits.ReplayTag {
		l.Skip("the scheme gives no replay tag")
	}
	newTags := func(found []search.Own) []search.Own {
		for i, w := range found {
			if !w.IsCrash() {
				found[i].Fix = fixTag
			}
		}
		return found
	}
	copies, result := probe.Scan{Changes: otherForms}, probe.Headers(l.Lab).Judged(l.Lab, probe.NewTag)
	result.Witnesses = append(newTags(result.Witnesses), copies.Run(l.Lab).Witnesses...)
	sampleHeaders, sampleCopies := probe.HeaderScan.Sample(l.Lab), copies.Sample(l.Lab)
	return search.Check(l.Lab, result, func(k *lab.Kit, s shape.Shape) []search.Own {
		if k.IntN(2) == 0 {
			found, _ := probe.Select(sampleHeaders(k, s), probe.NewTag)
			return newTags(found)
		}
		return sampleCopies(k, s)
	})
}

// otherForms tries what leaves the header alone: a changed payload, a second
// reply, a longer packet; and, for its tag to differ, another onion.
func otherForms(p *probe.Prober) {
	at, layer := p.At, p.At.Packet
	p.Try(search.Replace("the same packet again", layer), judgeSameOnion)
	if second, isReply := at.SecondReply(p.Kit); isReply {
		p.Try(search.Replace("a second reply through one reply block", second), judgeSameOnion)
	}
	if p.Thorough || at.Hop == 0 {
		p.Try(search.Replace("another onion over the same path", at.Onion.Again(p.Kit).Steps[at.Hop].Packet), judgeOtherOnion)
	}
	p.Try(search.Resize(1), judgeSameOnion)
	if header := len(p.Header(layer)); header < len(layer) {
		p.Try(search.Flip(header+p.IntN(len(layer)-header), p.IntN(8)), judgeSameOnion)
		p.Try(search.Flip(len(layer)-1, 0), judgeSameOnion)
	}
}

func judgeSameOnion(k *lab.Kit, at shape.Layer, packet []byte) (scheme.Outcome, *reports.Finding) {
	out, honest, f := at.Process(k, packet), at.Out, &reports.Finding{Kind: fault.Replay, Fix: fixTag}
	switch {
	case out.Kind != honest.Kind || len(honest.ReplayTag) > 0 && bytes.Equal(out.ReplayTag, honest.ReplayTag):
		f = nil
	case len(honest.ReplayTag) == 0:
		f.Signature, f.Fix = "missing", fixTag+", in every role"
		f.Text = "it gives no replay tag, though others do, so nothing stops a copy"
	default:
		f.Text = "it accepts that with a new tag, so the replay filter lets a copy through"
	}
	return out, f
}

func judgeOtherOnion(k *lab.Kit, at shape.Layer, packet []byte) (scheme.Outcome, *reports.Finding) {
	out := at.Process(k, packet)
	if len(out.ReplayTag) == 0 || !bytes.Equal(out.ReplayTag, at.Out.ReplayTag) {
		return out, nil
	}
	const text = "two onions have the same tag, so the second would be dropped"
	return out, &reports.Finding{Kind: fault.Replay, Signature: fault.SharedTag, Fix: fixTag, Text: text}
}
