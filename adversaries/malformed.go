package adversaries

import (
	"bytes"
	"fmt"
	"slices"

	"example.com/sphinxgames/adversaries/internal/failure"
	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func malformed() lab.Adversary {
	return lab.Adversary{
		Name: "malformed",
		Cost: 3,
		Summary: "sends packets of every wrong length, each header bit flipped, garbage and bad group elements; " +
			"none may crash a relay, or carry its length across one",
		Matches: slices.Concat(
			game.Robustness.By(sendMalformed, small("bug=short-panic")),
			game.Failures.By(failure.Robustness, small("failures=short-panic"), game.AnyBytes),
		),
	}
}

func sendMalformed(l game.Checks) game.Check {
	probe.Oversize(l.Lab, "lengths", l.Traits.PacketSize)
	judge := judgeMalformed(l.Traits)
	scan := probe.Scan{ReadsReplyBlock: true, Changes: func(p *probe.Prober) {
		probe.Lengths(p, judge)
		p.TryShare(probe.BadElements(p.Keys), judge)
		for _, c := range garbage(p) {
			p.Try(c, judge)
		}
	}}
	result := scan.Run(l.Lab).Found
	result.Witnesses = search.Merge(probe.Headers(l.Lab).Judged(l.Lab).Witnesses, result.Witnesses)
	return search.Check(l.Lab, result, scan.Sample(l.Lab))
}

func garbage(p *probe.Prober) []search.Change {
	size := len(p.At.Packet)
	noise := p.Random(size)
	fills := []search.Change{
		search.Rewrite("a packet of random bytes", 0, size, func(b []byte) { copy(b, noise) }),
		search.Rewrite("a packet of zeros", 0, size, func(b []byte) { clear(b) }),
		search.Rewrite("a packet of 0xff", 0, size, func(b []byte) { copy(b, bytes.Repeat([]byte{0xff}, size)) }),
	}
	if header := len(p.Header(p.At.Packet)); p.Thorough {
		for _, value := range []byte{0, 0xff} {
			name := fmt.Sprintf("a payload of %#02x", value)
			fills = append(fills, search.Rewrite(name, header, size-header, func(b []byte) { copy(b, bytes.Repeat([]byte{value}, size)) }))
		}
		return fills[:3+2*min(size-header, 1)]
	}
	offset, mask := p.IntN(size), byte(1+p.IntN(255))
	name := fmt.Sprintf("%#02x XORed into byte %d", mask, offset)
	return []search.Change{fills[0], search.Rewrite(name, offset, 1, func(b []byte) { b[0] ^= mask })}
}

// judgeMalformed leaves a crash to the prober. Where a packet's length follows
// its contents, relays must pass on many lengths, and the games judge that.
func judgeMalformed(traits trial.Traits) probe.Judge {
	return func(k *lab.Kit, at shape.Layer, packet []byte) (scheme.Outcome, *reports.Finding) {
		out := at.Finish(k, packet).Steps[0].Out
		at.Answer(k, packet)
		forwards := out.Kind == scheme.Forward && at.Out.Kind == scheme.Forward
		if traits.SizedByContents || len(packet) == len(at.Packet) || !forwards || len(out.Packet) == len(at.Out.Packet) {
			return out, nil
		}
		text := fmt.Sprintf("it sends on %d bytes in place of %d, so a length is a mark that crosses it", len(out.Packet),
			len(at.Out.Packet))
		return out, new(reports.CodeLengthCrosses.Finding(text))
	}
}
