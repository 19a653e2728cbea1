package probe

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// The two scans in this file serve several rows, and run once for them all.

// The signatures of what a scan finds. Rows choose by them, and then clear them.
const (
	SameTag  = "same tag"
	NewTag   = "new tag"
	Untagged = "no tag"

	Delivered = "delivered"
	Readable  = "readable"
)

// The advice for what they find.
const (
	FixHeader  = "accept one encoding of each header, and have the MAC cover all of it"
	FixPayload = "encrypt the payload with a wide-block cipher such as LIONESS, and check it at the exit and at the sender"
)

// HeaderHunt changes each bit of the header, and each key in each way. It finds
// what a relay accepts all the same.
func HeaderHunt() Hunt {
	const everyBitUpTo = 8 << 10
	return Hunt{
		Budget: 48 << 10, Space: func(j *Journey, hop int) int { return len(j.sizes.Header(j.Layers[hop])) },
		Explore: func(p *Prober) {
			size := p.Sizes.HeaderSize(len(p.Layer()))
			for offset := range size {
				for bit := 0; bit < 8 && p.Mine(offset) && Covers(offset, size); bit++ {
					if p.Thorough && size <= everyBitUpTo || bit == (offset+p.Hop+p.Journey.Shape.N)%8 {
						p.Try(Flip(offset, bit), JudgeHeader)
					}
				}
			}
			for i, c := range KeyChanges(p.Keys()) {
				if p.Thorough && p.Mine(i) || !p.Thorough && (i+p.turn)%shape.Kinds == 0 {
					p.Try(c, JudgeHeader)
				}
			}
		},
	}
}

// JudgeHeader finds a changed header that is accepted, and says whether the
// replay filter would stop it.
func JudgeHeader(b *lab.Bench, j *Journey, hop int, packet []byte) (scheme.Outcome, *reports.Finding) {
	out, honest := j.Process(b, hop, packet), j.Outs[hop]
	if out.Kind == scheme.Drop {
		return out, nil
	}
	f := &reports.Finding{Kind: fault.Header, Fix: FixHeader, Text: "it accepts the changed header"}
	switch {
	case len(honest.ReplayTag) == 0:
		f.Signature, f.Text = Untagged, f.Text+"; with no replay tag given, whether the filter stops the copy is unknown"
	case !bytes.Equal(out.ReplayTag, honest.ReplayTag):
		f.Signature, f.Text = NewTag, f.Text+" with a new replay tag, so the copy passes the filter and links the onion"
	case bytes.Equal(out.Packet, honest.Packet):
		f.Signature, f.Text = SameTag, f.Text+"; the replay tag and the output stay the same, so this loses the paper's game but need link nothing (try -rules replay-tag)"
	default:
		f.Signature, f.Text = SameTag, f.Text+"; the replay tag stays the same, but the change is passed on"
	}
	return out, f
}

// PayloadHunt changes each bit of the payload, and follows it to the end of its
// path. It finds what is still delivered, or can still be read.
func PayloadHunt() Hunt {
	const everyBitAtEnds, beforeTheEnd = 2048, 8
	return Hunt{
		Budget: 256 << 10, Space: func(j *Journey, hop int) int { return len(j.sizes.Payload(j.Layers[hop])) },
		Explore: func(p *Prober) {
			header := p.Sizes.HeaderSize(len(p.Layer()))
			size, atEnd := len(p.Layer())-header, p.Journey.Expected(p.Hop) != scheme.Forward
			for i := range size {
				// A change before the end of a path costs every hop after it.
				sampled := p.Mine(i) && (atEnd || (i/p.stride+p.Hop)%max(1, size/p.stride/beforeTheEnd) == 0) || i == size-1
				if p.Thorough && !(p.Mine(i) && Covers(i, size)) || !p.Thorough && !sampled {
					continue
				}
				for bit := range 8 {
					if p.Thorough && min(i, size-1-i) < everyBitAtEnds && p.Journey.Role(p.Hop) != fault.ReplyRelay || bit == i%8 {
						p.Try(Flip(header+i, bit), JudgePayload)
					}
				}
			}
		},
	}
}

// JudgePayload finds a changed payload that is not destroyed.
func JudgePayload(b *lab.Bench, j *Journey, hop int, packet []byte) (scheme.Outcome, *reports.Finding) {
	out := j.Process(b, hop, packet)
	if out.Kind == scheme.Exit && j.Answers(hop) {
		b.FormReply(j.Relays[hop], packet, j.Reply) // a changed reply block must not crash the replier
	}
	switch end := j.Finish(b, hop, out); {
	case end.Kind == scheme.Exit || end.Kind == scheme.Reply:
		return out, &reports.Finding{Kind: fault.Payload, Signature: Delivered, Fix: FixPayload, Text: "the changed payload is still delivered"}
	case j.Role(hop) == fault.Relay && j.Shape.Contents == shape.Random && (Shares(end.View, j.Message) || Shares(end.View, j.Receiver)):
		return out, &reports.Finding{Kind: fault.Payload, Signature: Readable, Fix: FixPayload, Text: "the exit drops the changed payload, but can still read it"}
	}
	return out, nil
}

// Headers returns the header's scan.
func Headers(l *lab.Lab) Bag {
	Oversize(l, "header bytes", l.Traits.HeaderSize)
	return l.Shared("header scan", func(l *lab.Lab) any { return HeaderHunt().Run(l) }).(Bag)
}

// Payloads returns the payload's scan.
func Payloads(l *lab.Lab) Bag {
	Oversize(l, "payload bytes", l.Traits.PacketSize-l.Traits.HeaderSize)
	return l.Shared("payload scan", func(l *lab.Lab) any { return PayloadHunt().Run(l) }).(Bag)
}

// Select keeps the crashes, and the faults with one of these signatures.
func Select(faults []Fault, signatures ...string) (kept []Fault) {
	for _, f := range faults {
		if slices.Contains(signatures, f.Signature) {
			f.Signature = ""
		} else if !f.IsCrash() {
			continue
		}
		kept = append(kept, f)
	}
	return Gather(kept)
}

// Diagnose makes a change at a site and at the smallest of each role, and
// returns what comes of it. Candidates lists the changes to try, until one shows.
func Diagnose(l *lab.Lab, at Site, judge Judge, candidates ...Change) (f reports.Finding, found bool) {
	var bag Bag
	keys, sites := Keys(l), append(Smallest(l.Sizes), at)
	bag.explore(l, len(sites), func(p *Prober) {
		for _, c := range candidates {
			if _, shown := p.Try(c, judge); shown {
				return
			}
		}
	}, func(i int, b *lab.Bench) []*Prober {
		return []*Prober{{Journey: Travel(b, sites[i].Shape), Hop: sites[i].Hop, stride: 1, keys: keys}}
	})
	for _, fault := range Select(bag.Faults, SameTag, NewTag, Untagged, Delivered, Readable) {
		if !fault.IsCrash() && slices.Contains(fault.Roles, at.Role()) {
			return fault.Finding, true
		}
	}
	return f, false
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
	size := len(p.Layer())
	for cut := 1; cut <= size && p.Thorough; cut++ {
		if p.Mine(cut-1) && Covers(cut, size) {
			p.Try(Resize(-cut), judge)
		}
	}
	for more := 1; more <= 256 && p.Thorough; more++ {
		if p.Mine(more - 1) {
			p.Try(Resize(more), judge)
		}
	}
	edges := []int{1, -1, 16, -16, 1 + p.IntN(size), -1 - p.IntN(size)}
	if p.Thorough {
		edges = []int{size, 1024, 1 << 16}
	}
	for _, by := range edges {
		if p.Once() {
			p.Try(Resize(by), judge)
		}
	}
}
