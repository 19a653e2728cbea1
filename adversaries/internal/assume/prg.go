package assume

import (
	"bytes"

	"example.com/sphinxgames/adversaries/internal/curve"
	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/reports"
)

// HiddenRouting checks that a header shows nothing of what its keystream should hide.
func HiddenRouting(l game.Checks) game.Check {
	keys := probe.Keys(l.Lab)
	check := func(k *lab.Kit, at shape.Layer) []search.Own { return shownInHeader(k, keys, at) }
	l.Reach = "at every layer of every shape, it looked in the header for later names, data and contents, and for the next header"
	untried(l, true, "a keystream with a small bias, or that can be predicted", "")
	return search.Check(l.Lab, everyLayer(l.Lab, search.Found{}, check), anyLayer(check))
}

func shownInHeader(k *lab.Kit, keys []curve.Key, at shape.Layer) []search.Own {
	header, onion := k.Header(at.Packet), at.Onion
	report := func(what string, offset, size int) []search.Own {
		found := witness(at, fault.PRG, fault.Leak, fault.InTheClear, "the header for %s shows %s", at.Name(), what)
		found[0].Spots, found[0].Region = []reports.Spot{{Offset: offset, Size: size}}, search.Everywhere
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
			return report(s.what, bytes.Index(header, s.bytes[offset:][:pieceSize]), pieceSize)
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
			return report(fault.HeaderSentOn, bytes.Index(header, next[offset:][:pieceSize]), pieceSize)
		}
	}
	return nil
}
