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

// The signatures of what a scan finds. Rows choose by them, and then clear them.
const (
	NewTag   = "new tag"
	PassedOn = "passed on"
	Untagged = "no tag"
	SameTag  = "same tag"

	Delivered = "delivered"
	Readable  = "readable"
)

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
		p.TryShare(KeyChanges(p.Keys), JudgeHeader)
	},
}

func (p *Prober) flipEachBit(offset int, judge Judge) {
	p.apart(func(p *Prober) {
		for bit := range 8 {
			p.Try(search.Flip(offset, bit), judge)
		}
	})
}

// JudgeHeader finds a changed header that is accepted, and says whether the
// replay filter would stop it.
func JudgeHeader(k *lab.Kit, at shape.Layer, packet []byte) (scheme.Outcome, *reports.Finding) {
	out, honest := at.Process(k, packet), at.Out
	if out.Kind == scheme.Drop {
		return out, nil
	}
	f := &reports.Finding{Kind: fault.Header, Fix: fault.Advice(fault.MAC), Text: "it accepts the changed header"}
	// A relay that draws its output at random passes nothing on by differing.
	passedOn := !bytes.Equal(out.Packet, honest.Packet) && bytes.Equal(at.Process(k, at.Packet).Packet, honest.Packet)
	switch {
	case !bytes.Equal(out.ReplayTag, honest.ReplayTag):
		f.Signature, f.Text = NewTag, f.Text+" with a new replay tag, so the copy passes the filter and links the onion"
	case passedOn:
		f.Signature, f.Text = PassedOn, f.Text+", and the change shows in what it sends on: a mark that no replay filter stops"
	case len(honest.ReplayTag) == 0:
		f.Signature, f.Text = Untagged, f.Text+"; with no replay tag given, whether the filter stops the copy is unknown"
	default:
		f.Signature = SameTag
		f.Text += "; the replay tag and the output stay the same, " +
			"so this loses the paper's game but need link nothing (try -rules replay-tag)"
	}
	return out, f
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
	walk, f := at.Finish(k, packet), &reports.Finding{Kind: fault.Payload, Fix: fault.Advice(fault.PRP)}
	out, end := walk.Steps[0].Out, walk.Last().Out
	if out.Kind == scheme.Exit {
		at.Answer(k, packet) // a changed reply block must not crash the replier
	}
	telling := at.Role() == fault.Relay && at.Onion.Shape.Contents == shape.Random
	switch {
	case end.Kind == scheme.Exit || end.Kind == scheme.Reply:
		f.Signature, f.Text = Delivered, "the changed payload is still delivered"
	case telling && tells(end, walk.Message):
		f.Signature, f.Text = Readable, "the exit drops the changed payload, but can still read it"
	case telling && tells(end, walk.Receiver):
		f.Signature, f.Text = Readable, fault.ReceiverReadable
		f.Fix = "put the receiver where a change to the payload destroys it too: inside the payload, under a wide-block cipher"
	default:
		f = nil
	}
	return out, f
}

// tells reports whether any part of an outcome shows a secret.
func tells(out scheme.Outcome, secret []byte) bool {
	return Shares(out.View, secret) || Shares(out.Data, secret) || Shares(out.Next, secret) || Shares([]byte(out.Reason), secret) ||
		len(secret) >= 8 && strings.Contains(strings.ToLower(out.Reason), hex.EncodeToString(secret[:8]))
}

// Headers returns the header's scan.
func Headers(l *lab.Lab) Scanned {
	Oversize(l, "header bytes", l.Traits.HeaderSize)
	return l.Shared("header scan", func(l *lab.Lab) any { return byChance(l, HeaderScan.Run(l)) }).(Scanned)
}

// byChance makes one witness of the changes that pass on some onions only. They are
// all over a header, and show one fault: a MAC that is short, or is compared badly.
func byChance(l *lab.Lab, s Scanned) Scanned {
	const onions, mostTested = 12, 64
	var lucky, rest []search.Own
	for i, w := range s.Witnesses {
		passes := make([]bool, onions)
		if in := w.Inputs; i < mostTested && !w.IsCrash() {
			l.Own(onions, func(i int, k *lab.Kit) {
				at := in[0].Reach(k)
				crash := k.Attempt(func() { passes[i] = at.Process(k, in[0].Change.Apply(at.Packet)).Kind != scheme.Drop })
				passes[i] = passes[i] || crash != nil
			})
		}
		if w.IsCrash() || !slices.Contains(passes, false) {
			rest = append(rest, w)
		} else if w.Region = search.InHeader; len(lucky) == 0 {
			change, _, _ := strings.Cut(w.Text, ": ")
			w.Text = change + ": it accepts the changed header, as happens with some onions only"
			w.Fix = "use a MAC of at least 128 bits over all of the header, and compare all of it"
			w.Sporadic = true
			lucky = append(lucky, w)
		} else {
			lucky[0].Absorb(w)
		}
	}
	s.Witnesses = append(rest, lucky...)
	return s
}

// Payloads returns the payload's scan.
func Payloads(l *lab.Lab) Scanned {
	Oversize(l, "payload bytes", l.Traits.PacketSize-l.Traits.HeaderSize)
	return l.Shared("payload scan", func(l *lab.Lab) any { return PayloadScan.Run(l) }).(Scanned)
}

// Signatures lists all that the two scans find, the worst first.
var Signatures = []string{NewTag, PassedOn, Untagged, SameTag, Delivered, Readable}

// Select splits witnesses into the crashes with those that have one of these
// signatures, and the rest. Where several are one fault, the worst speaks for it.
func Select(all []search.Own, signatures ...string) (kept, rest []search.Own) {
	rank := func(w search.Own) int { return slices.Index(Signatures, w.Signature) }
	for _, w := range slices.SortedStableFunc(slices.Values(all), func(a, b search.Own) int { return rank(a) - rank(b) }) {
		list := &rest
		if w.IsCrash() || slices.Contains(signatures, w.Signature) {
			list = &kept
		}
		if !w.IsCrash() && w.Signature != fault.InTheClear {
			w.Signature = ""
		}
		*list = append(*list, w)
	}
	return search.Merge(kept), search.Merge(rest)
}

// Judged is the scan's result with what [Select] keeps. The rest is reported beside the row.
func (s Scanned) Judged(l *lab.Lab, signatures ...string) search.Found {
	kept, rest := Select(s.Witnesses, signatures...)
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
