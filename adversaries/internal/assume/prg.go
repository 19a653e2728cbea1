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
	"example.com/sphinxgames/scheme"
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
			return report("a part of the header that it sends on", bytes.Index(header, next[offset:][:pieceSize]), pieceSize)
		}
	}
	return nil
}

// isSpent reports whether the next relay has no use for a key that a relay passes on.
func isSpent(k *lab.Kit, key curve.Key, at shape.Layer) (unread bool) {
	next := func(packet []byte) scheme.Outcome {
		return at.Onion.Route.Walk(k, at.Hop+1, at.Hop+2, packet).Last().Out
	}
	_ = k.Attempt(func() { // the run keeps a crash by itself
		want, got := next(at.Out.Packet), next(search.Flip(key.Offset+key.Size/2, 0).Apply(at.Out.Packet))
		unread = got.Kind != scheme.Drop && bytes.Equal(got.Next, want.Next) && bytes.Equal(got.Message, want.Message)
	})
	return unread
}

func spent(key curve.Key, at shape.Layer) []search.Own {
	const text = "%s sends on a key unchanged that the next relay does not read, which links the two layers"
	found := witness(at, fault.PRG, fault.Survives, fault.Spent, text, at.Name())
	found[0].Spots = []reports.Spot{{Offset: key.Offset, Size: key.Size}}
	found[0].Fix = "have each relay remove the part of the header that it has used, before it sends the packet on"
	return found
}
