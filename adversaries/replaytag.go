package adversaries

import (
	"bytes"

	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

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
	copies, result := probe.Scan{Changes: otherForms}, probe.Headers(l.Lab).Judged(l.Lab, reports.CodeHeaderNewTag)
	result.Witnesses = append(result.Witnesses, copies.Run(l.Lab).Witnesses...)
	sampleHeaders, sampleCopies := probe.HeaderScan.Sample(l.Lab), copies.Sample(l.Lab)
	return search.Check(l.Lab, result, func(k *lab.Kit, s shape.Shape) []search.Own {
		if k.IntN(2) == 0 {
			found, _ := probe.Select(sampleHeaders(k, s), reports.CodeHeaderNewTag)
			return probe.Sampled(found)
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
	switch out, honest := at.Process(k, packet), at.Out; {
	case out.Kind != honest.Kind || len(honest.ReplayTag) > 0 && bytes.Equal(out.ReplayTag, honest.ReplayTag):
		return out, nil
	case len(honest.ReplayTag) == 0:
		return out, new(reports.CodeTagMissing.Finding("it gives no replay tag, though others do, so nothing stops a copy"))
	default:
		return out, new(reports.CodeTagChanges.Finding("it accepts that with a new tag, so the replay filter lets a copy through"))
	}
}

func judgeOtherOnion(k *lab.Kit, at shape.Layer, packet []byte) (scheme.Outcome, *reports.Finding) {
	out := at.Process(k, packet)
	if len(out.ReplayTag) == 0 || !bytes.Equal(out.ReplayTag, at.Out.ReplayTag) {
		return out, nil
	}
	const text = "two onions have the same tag, so the second would be dropped"
	return out, new(reports.CodeTagShared.Finding(text))
}
