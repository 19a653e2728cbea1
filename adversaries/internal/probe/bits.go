package probe

import (
	"bytes"
	"encoding/hex"
	"slices"
	"strings"

	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// The two scans in this file serve several rows, and run once for them all.

// Harms lists all that the two scans find, the worst first.
var Harms = []reports.Code{
	reports.CodeHeaderNewTag, reports.CodeHeaderMarked, reports.CodeHeaderUnchecked, reports.CodeHeaderAlias,
	reports.CodePayloadUnchecked, reports.CodeReplyUnchecked, reports.CodeMessageReadable, reports.CodeReceiverReadable,
}

// HeaderScan changes each bit of the header, and each key in each way. It finds
// what a relay accepts all the same.
var HeaderScan = Scan{
	Budget: 48 << 10, Space: func(sizes *trial.Sizes, at shape.Layer) int { return len(sizes.Header(at.Packet)) },
	Changes: func(p *Prober) {
		const everyBitUpTo = 8 << 10
		size := len(p.Header(p.At.Packet))
		for offset := p.turn; offset < size; offset += p.stride {
			if p.Thorough && size <= everyBitUpTo {
				p.flipEachBit(offset, JudgeHeader)
			} else if Covers(offset, size) {
				p.Try(search.Flip(offset, (offset+p.At.Hop+p.At.N)%8), JudgeHeader)
			}
		}
		if p.TryShare(KeyChanges(p.Keys), JudgeHeader); p.Thorough && len(p.Keys) > 0 {
			p.keysAtOtherRelays()
		}
	},
}

// keysAtOtherRelays tries each form of each key again. Whether a point of low order
// passes a relay, and comes out again, may depend on its secret and on the onion.
func (p *Prober) keysAtOtherRelays() {
	const relays = 8 // for each share of a site
	for range relays {
		p.apart(func(p *Prober) {
			if p.spent() {
				return
			}
			defer func(at shape.Layer) { p.At, p.unchanged = at, nil }(p.At)
			p.Afresh(func() { p.At, p.unchanged = p.At.Site().Reach(p.Kit), nil })
			for _, c := range KeyChanges(p.Keys) {
				p.Try(c, JudgeHeader)
			}
		})
	}
}

func (p *Prober) flipEachBit(offset int, judge Judge) {
	p.apart(func(p *Prober) {
		for bit := range 8 {
			p.Try(search.Flip(offset, bit), judge)
		}
	})
}

// PayloadScan changes each bit of the payload, and follows it to the end of its
// path. It finds what is still delivered, or can still be read.
var PayloadScan = Scan{
	Budget: 256 << 10, Space: func(sizes *trial.Sizes, at shape.Layer) int { return len(sizes.Payload(at.Packet)) },
	Changes: func(p *Prober) {
		const everyBitAtEnds, beforeTheEnd = 2048, 8
		header := len(p.Header(p.At.Packet))
		size, atEnd := len(p.At.Packet)-header, p.At.Expected() != scheme.Forward
		for i := range size {
			takes := p.Takes(i) && Covers(i, size)
			if !p.Thorough { // a change before the end of a path costs every hop after it
				takes = p.Takes(i) && (atEnd || (i/p.stride+p.At.Hop)%max(1, size/p.stride/beforeTheEnd) == 0) || i == size-1
			}
			everyBit := p.Thorough && min(i, size-1-i) < everyBitAtEnds && p.At.Role() != fault.ReplyRelay
			if takes && everyBit {
				p.flipEachBit(header+i, JudgePayload)
			} else if takes {
				p.Try(search.Flip(header+i, i%8), JudgePayload)
			}
		}
	},
}

// JudgePayload finds a changed payload that is not destroyed.
func JudgePayload(k *lab.Kit, at shape.Layer, packet []byte) (scheme.Outcome, *reports.Finding) {
	walk := at.Finish(k, packet)
	out, end := walk.Steps[0].Out, walk.Last().Out
	if out.Kind == scheme.Exit {
		at.Answer(k, packet) // a changed reply block must not crash the replier
	}
	telling := at.Role() == fault.Relay && at.Onion.Shape.Contents == shape.Random
	switch {
	case end.Kind == scheme.Exit:
		return out, new(reports.CodePayloadUnchecked.Finding("the changed payload is still delivered"))
	case end.Kind == scheme.Reply:
		return out, new(reports.CodeReplyUnchecked.Finding("the changed payload is still delivered"))
	case telling && tells(end, walk.Message):
		return out, new(reports.CodeMessageReadable.Finding("the exit drops the changed payload, but can still read it"))
	case telling && tells(end, walk.Receiver):
		return out, new(reports.CodeReceiverReadable.Finding("the exit drops the changed payload, but can still read the receiver"))
	}
	return out, nil
}

// tells reports whether any part of an outcome shows a secret.
func tells(out scheme.Outcome, secret []byte) bool {
	return Shares(out.View, secret) || Shares(out.Data, secret) || Shares(out.Next, secret) || Shares([]byte(out.Reason), secret) ||
		len(secret) >= 8 && strings.Contains(strings.ToLower(out.Reason), hex.EncodeToString(secret[:8]))
}

// Payloads returns the payload's scan.
func Payloads(l *lab.Lab) Scanned {
	Oversize(l, "payload bytes", l.Traits.PacketSize-l.Traits.HeaderSize)
	return l.Shared("payload scan", func(l *lab.Lab) any { return byLuck(l, PayloadScan.Run(l)) }).(Scanned)
}

// Select splits witnesses into the crashes with those that do one of these harms, and the rest. The worst come first.
func Select(all []search.Own, harms ...reports.Code) (kept, rest []search.Own) {
	rank := func(w search.Own) int { return slices.Index(Harms, w.Harm) }
	for _, w := range slices.SortedStableFunc(slices.Values(all), func(a, b search.Own) int { return rank(a) - rank(b) }) {
		if w.IsCrash() || slices.Contains(harms, w.Harm) {
			kept = append(kept, w)
		} else {
			rest = append(rest, w)
		}
	}
	return search.Merge(kept), search.Merge(rest)
}

// Judged is the scan's result with what [Select] keeps. The rest is reported beside the row.
func (s Scanned) Judged(l *lab.Lab, harms ...reports.Code) search.Found {
	kept, rest := Select(s.Witnesses, harms...)
	search.Beside(l, rest)
	return search.Found{Witnesses: kept, Shapes: s.Shapes}
}

// Shares reports whether a piece of secret, too long for chance, occurs in seen.
// It looks for a few pieces, spread over a long secret.
func Shares(seen, secret []byte) bool {
	const piece, shortestPiece, pieces = 8, 5, 8
	for at := 0; at+shortestPiece <= len(secret); at += max(piece, len(secret)/pieces) {
		if bytes.Contains(seen, secret[at:min(at+piece, len(secret))]) {
			return true
		}
	}
	return false
}

// Lengths tries every shorter packet and many longer ones or, at a sampled site, a few.
func Lengths(p *Prober, judge Judge) {
	size := len(p.At.Packet)
	for cut := 1; cut <= size && p.Thorough; cut++ {
		if p.Takes(cut-1) && Covers(cut, size) {
			p.Try(search.Resize(-cut), judge)
		}
	}
	for more := 1; more <= 256 && p.Thorough; more++ {
		if p.Takes(more - 1) {
			p.Try(search.Resize(more), judge)
		}
	}
	edges := []int{1, -1, 16, -16, 1 + p.IntN(size), -1 - p.IntN(size)}
	if p.Thorough {
		edges = []int{size, 1024, 1 << 16}
		for i, frame := range frameLengths(len(p.Header(p.At.Packet)), size) {
			if p.Takes(i) {
				p.Try(search.Resize(frame-size), judge)
			}
		}
	}
	for _, by := range edges {
		if !p.Thorough || p.turn == 0 {
			p.Try(search.Resize(by), judge)
		}
	}
}
