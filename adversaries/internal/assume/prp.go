package assume

import (
	"bytes"
	"fmt"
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

// PayloadIntegrity checks that a payload looks random, and that a change destroys
// all of it and is noticed. Its requests do not grow in number with the payload.
func PayloadIntegrity(l game.Checks) game.Check {
	if l.Traits.PacketSize <= l.Traits.HeaderSize {
		l.Skip("the scheme has no payload: its packets are all header")
	}
	scan := probe.Scan{Changes: func(p *probe.Prober) {
		p.Keep(shownInPayload(p.Kit, p.At))
		for _, c := range payloadChanges(p) {
			if p.Try(c, probe.JudgePayload); p.At.Expected() == scheme.Forward && p.Thorough {
				p.Try(c, JudgeUndo)
			}
		}
	}}
	found, sample := scan.Run(l.Lab), scan.Sample(l.Lab)
	found.Witnesses = inOrder(found.Witnesses)
	l.Reach = fmt.Sprintf("it followed %d changes to payloads to the end, and looked at every layer for contents and equal blocks",
		found.Changes)
	untried(l, !l.Traits.View, "what an exit can still read of a payload that it drops", fault.DropView)
	return search.Check(l.Lab, found.Found, func(k *lab.Kit, s shape.Shape) []search.Own { return inOrder(sample(k, s)) })
}

// inOrder puts first what is wrong with the cipher itself.
func inOrder(all []search.Own) []search.Own {
	effects, ofCipher := probe.Select(all, probe.Harms...)
	for i := range effects {
		effects[i].Sporadic = true // this check takes a sample of the bytes, and tamper takes all
	}
	return append(ofCipher, effects...)
}

func payloadChanges(p *probe.Prober) (changes []search.Change) {
	const places, block = 96, 16
	header := len(p.Header(p.At.Packet))
	size := len(p.At.Packet) - header
	if size == 0 {
		return nil
	} else if !p.Thorough { // a change before the end of a path costs every hop after it
		if p.At.Hop == 0 || p.At.Hop >= p.At.End()-2 || p.Takes(0) {
			changes = append(changes, search.Flip(header+p.IntN(size), p.IntN(8)))
		}
		return changes
	}
	for i := range places {
		if at := header + i*(size-1)/(places-1); p.Takes(i) {
			changes = append(changes, search.Flip(at, i%8))
			if at -= (at - header) % block; i%3 == 0 && at+2*block <= len(p.At.Packet) {
				name := fmt.Sprintf("the two blocks at byte %d swapped", at)
				swap := search.Rewrite(name, at, 2*block, func(b []byte) { copy(b, slices.Concat(b[block:], b[:block])) })
				swap.Scattered, changes = true, append(changes, swap)
			}
		}
	}
	return changes
}

// JudgeUndo finds a change that stays in its place across a relay, so that the next can take it out again.
func JudgeUndo(k *lab.Kit, at shape.Layer, packet []byte) (scheme.Outcome, *reports.Finding) {
	out := at.Process(k, packet)
	got, want, same := k.Sizes.Payload(out.Packet), k.Sizes.Payload(at.Out.Packet), 0
	for i := range min(len(got), len(want)) {
		if got[i] == want[i] {
			same++
		}
	}
	if out.Kind != scheme.Forward || same < 2*pieceSize+len(want)/8 || bytes.Equal(got, want) { // a change that is ignored is no mark
		return out, nil
	}
	const text = "most of the payload that it sends on stays as it was, so the change is a mark that can be found and removed"
	return out, new(reports.CodePayloadMalleable.Finding(text))
}

// shownInPayload looks at an honest payload on a link.
func shownInPayload(k *lab.Kit, at shape.Layer) []search.Own {
	payload, message, what := k.Sizes.Payload(at.Packet), at.Onion.Message, ""
	code := reports.CodePayloadInClear
	if at.Hop >= at.N {
		message, code = at.Onion.Reply, reports.CodeReplyInClear
	}
	_, passesOn := common(k.Sizes.Payload(at.Out.Packet), payload)
	switch random := at.Onion.Shape.Contents == shape.Random; {
	case random && (contains(payload, message) || contains(payload, at.Onion.Receiver)):
		what = "shows the message or the receiver"
	case passesOn && !isConstant(k, at):
		what = "is passed on with a part unchanged"
	case !random && repeatsItself(payload):
		what = "has equal blocks where the message has"
	default:
		return nil
	}
	found := witness(at, code, "the payload for %s %s", at.Name(), what)
	found[0].Spots = []reports.Spot{{Offset: len(at.Packet) - len(payload), Size: len(payload)}}
	return found
}

func contains(seen, secret []byte) bool {
	_, found := common(seen, secret)
	return found
}

// isConstant reports whether all that a relay passes on unchanged is in every payload.
func isConstant(k *lab.Kit, at shape.Layer) bool {
	other := at.Site()
	other.Contents = shape.Random
	_, varies := common(k.Sizes.Payload(at.Out.Packet), k.Sizes.Payload(at.Packet), other.Reach(k).Packet)
	return !varies
}

func repeatsItself(payload []byte) bool {
	const most = 4096 // bytes, at each end
	if len(payload) > 2*most {
		payload = slices.Concat(payload[:most], payload[len(payload)-most:])
	}
	// Equal blocks of a message with a short period stand side by side.
	for _, block := range []int{8, 16, 32, 64} {
		for at := 0; at+block+pieceSize <= len(payload); at++ {
			if piece := payload[at:][:pieceSize]; payload[at] == payload[at+block] && bytes.HasPrefix(payload[at+block:], piece) &&
				varied(piece) {
				return true
			}
		}
	}
	return false
}
