package adversaries

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func differential() lab.Adversary {
	return lab.Adversary{
		Name:    "differential",
		Summary: "gives both implementations the same packets, changed outside the MAC and sealed behind it, and compares their answers",
		Matches: game.Interop.By(compareAnswers, smallPeer("bug=unchecked-reply"), game.Refusals),
	}
}

func compareAnswers(l game.Checks) game.Check {
	probe.Oversize(l.Lab, "bytes", l.Traits.PacketSize)
	scan := probe.Scan{Budget: 4 << 10, ReadsReplyBlock: true, Changes: compareAt}
	scan.Space = func(_ *trial.Sizes, at shape.Layer) int { return len(at.Packet) }
	result := scan.Run(l.Lab)
	if l.Reach = fmt.Sprintf("it compared the answers to %d packets", result.Changes); !l.CanSeal {
		l.Reach += ", none of them changed behind the MAC, since neither side can seal"
	}
	return search.Check(l.Lab, result.Found, scan.Sample(l.Lab))
}

func judgeAnswers(traits trial.Traits) probe.Judge {
	return func(k *lab.Kit, at shape.Layer, packet []byte) (scheme.Outcome, *reports.Finding) {
		return compare(traits, answerOf(k, at, packet), answerOf(k.Peer(), at, packet))
	}
}

func compareAt(p *probe.Prober) {
	layer, judge := p.At.Packet, judgeAnswers(p.Lab.Traits)
	// A sender's state is its own business, so the peer need not be able to read it.
	if p.At.Role() == fault.Sender && answerOf(p.Peer(), p.At, layer).Kind != scheme.Reply {
		return
	}
	if _, differ := p.Try(search.Replace("an honest packet", layer), judge); differ {
		return // every change would only say so again
	}
	header := len(p.Header(layer))
	for offset := range layer {
		for bit := 0; bit < 8 && p.Takes(offset) && probe.Covers(offset, len(layer)); bit++ {
			// Spare bits are in keys and versions, at the start of a header.
			if bit == offset%8 || p.Thorough && (offset < min(header, 72) || offset == header-1) {
				p.Try(search.Flip(offset, bit), judge)
			}
		}
	}
	for i, c := range slices.Concat(probe.KeyChanges(p.Keys), probe.BadElements(p.Keys)) {
		if p.Takes(i) {
			p.Try(c, judge)
		}
	}
	if probe.Lengths(p, judge); p.Lab.CanSeal {
		probe.Sealed(p, judge)
	}
}

// An answer is all that one side makes of a packet.
type answer struct {
	scheme.Outcome
	reply scheme.Outcome // from an exit that can
	crash error
	text  string
}

func answerOf(k *lab.Kit, at shape.Layer, packet []byte) (a answer) {
	a.crash = k.Attempt(func() {
		if a.Outcome = at.Process(k, packet); a.Kind == scheme.Exit {
			a.reply = at.Answer(k, packet)
		}
	})
	if a.text = trial.Answer(a.Outcome).String(); a.crash != nil {
		a.text = "fails: " + a.crash.Error()
	} else if len(a.Data) > 0 && a.Kind != scheme.Drop {
		a.text += fmt.Sprintf(", with data %.64x", a.Data)
	}
	return a
}

// compare leaves out reasons, views and replay tags, which no other party sees.
func compare(traits trial.Traits, ours, theirs answer) (scheme.Outcome, *reports.Finding) {
	var f reports.Finding
	switch of, what := difference(traits, ours, theirs); {
	case ours.crash != nil || theirs.crash != nil:
		f = lab.Crash(cmp.Or(theirs.crash, ours.crash))
	case what == "":
		ours.Reason = fmt.Sprint(ours.reply.Kind) // tells which bytes are read
		return ours.Outcome, nil
	default:
		f = reports.CodeDisagree.Finding(what)
		f.Signature = of
	}
	f.Example = &reports.Example{Answer: ours.text, PeerAnswer: theirs.text}
	return ours.Outcome, &f
}

func difference(traits trial.Traits, a, b answer) (of, what string) {
	differ := func(x, y []byte) bool { return !bytes.Equal(x, y) }
	switch {
	case a.Kind == scheme.Drop && b.Kind == scheme.Drop:
	case a.Kind == scheme.Drop:
		return fault.PeerAccepts, "the scheme drops it, and the peer accepts it"
	case b.Kind == scheme.Drop:
		return fault.PeerDrops, "the scheme accepts it, and the peer drops it"
	case a.Kind != b.Kind:
		return fault.OtherKind, "the two take it for different kinds of packet"
	case differ(a.Next, b.Next) && a.Kind == scheme.Forward:
		return fault.OtherNext, "the two read different next hops"
	case differ(a.Data, b.Data):
		return fault.OtherData, "the two read different data"
	case a.Kind != scheme.Forward && differ(a.Message, b.Message) || a.Kind == scheme.Exit && differ(a.Receiver, b.Receiver):
		return fault.OtherMessage, "the two deliver different things"
	case a.Kind == scheme.Forward && (len(a.Packet) != len(b.Packet) || !traits.RandomRelays && differ(a.Packet, b.Packet)):
		return fault.OtherPacket, "the two send on different packets"
	case a.reply.Kind != b.reply.Kind || differ(a.reply.Next, b.reply.Next) || len(a.reply.Packet) != len(b.reply.Packet):
		return fault.OtherReply, "the two reply differently"
	}
	return "", ""
}
