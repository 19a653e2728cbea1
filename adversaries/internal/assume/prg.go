package assume

import (
	"bytes"

	"example.com/sphinxgames/adversaries/internal/curve"
	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/reports"
)

// HiddenRouting checks that a header shows nothing of what its keystream should hide.
func HiddenRouting(l game.Checks) game.Check {
	keys := probe.Keys(l.Lab)
	busy := busyBytes(l.Lab)
	check := func(k *lab.Kit, at shape.Layer) []search.Own {
		return append(shownInHeader(k, keys, at), blankInHeader(k, busy, at)...)
	}
	l.Reach = "in every header of every shape, it looked for later names, data and contents, for the next header, and for zeros"
	untried(l, true, "a keystream with a small bias, or that can be predicted", "")
	return search.Check(l.Lab, everyLayer(l.Lab, search.Found{}, check), anyLayer(check))
}

func shownInHeader(k *lab.Kit, keys []curve.Key, at shape.Layer) []search.Own {
	header, onion := k.Header(at.Packet), at.Onion
	report := func(code reports.Code, what string, offset, size int) []search.Own {
		found := witness(at, code, "the header for %s shows %s", at.Name(), what)
		found[0].Spots = []reports.Spot{{Offset: offset, Size: size}}
		return found
	}
	type secret struct {
		what  string
		bytes []byte
	}
	var hidden []secret
	for hop := at.Hop; hop < at.End(); hop++ {
		if hop > at.Hop {
			hidden = append(hidden, secret{"the name of " + onion.At(hop).Name(), onion.Relay(hop + 1).Name})
		}
		if onion.Shape.Contents == shape.Random {
			hidden = append(hidden, secret{"the data for " + onion.At(hop).Name(), k.Sizes.DataFor(onion.Choice, hop+1)})
		}
	}
	if onion.Shape.Contents == shape.Random {
		hidden = append(hidden, secret{"the message", onion.Message}, secret{"the receiver", onion.Receiver})
	}
	// A name may have a part that all share, or be that of the header's own relay too.
	for _, s := range hidden {
		if offset, shown := common(header, s.bytes, at.Relay.Name); shown {
			return report(reports.CodeHeaderInClear, s.what, bytes.Index(header, s.bytes[offset:][:pieceSize]), pieceSize)
		}
	}
	// A key that stays the same is the KEM's fault, and a constant is none.
	next := bytes.Clone(k.Header(at.Out.Packet))
	for _, key := range keys {
		clear(next[min(key.Offset, len(next)):min(key.Offset+key.Size, len(next))])
	}
	if _, shown := common(header, next); shown {
		other := k.Header(at.Site().Reach(k).Out.Packet)
		if offset, shown := common(header, next, other); shown {
			return report(reports.CodeHeaderSentOn, "a part of the header that it sends on",
				bytes.Index(header, next[offset:][:pieceSize]), pieceSize)
		}
	}
	return nil
}

// busyBytes returns the header of a first layer on the longest path, which leaves least room for
// padding. It is nil if headers differ in their layout by design.
func busyBytes(l *lab.Lab) (header []byte) {
	if l.Extras.Layered || l.Extras.VariableHeaders || l.Traits.SizedByContents {
		return nil
	}
	l.Own(1, func(_ int, k *lab.Kit) {
		packet, _ := k.Form(shape.Of(l.Info.MaxPath, 0).Own(k.Kit))
		header = k.Header(packet)
	})
	return header
}

// blankInHeader looks for zeros where another header looks random. Anyone can tell the two apart.
func blankInHeader(k *lab.Kit, busy []byte, at shape.Layer) []search.Own {
	const shortest = 2 * pieceSize
	header, run := k.Header(at.Packet), 0
	for i := range min(len(header), len(busy)) {
		if run++; header[i] != 0 {
			run = 0
		} else if from := i + 1 - shortest; run >= shortest && varied(busy[from:i+1]) {
			const text = "the header for %s has zeros from byte %d on, where other headers look random"
			found := witness(at, reports.CodeHeaderBlank, text, at.Name(), from)
			found[0].Spots = []reports.Spot{{Offset: from, Size: len(header[from:]) - len(bytes.TrimLeft(header[from:], "\x00"))}}
			return found
		}
	}
	return nil
}
