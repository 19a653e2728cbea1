package adversaries

import (
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/scheme"
)

// stride spreads an exhaustive check over trials: trial i takes every item that
// is i modulo stride. So even a short run covers all.
const stride = 128

// strided returns the share of 0 to n-1 that falls to a trial, up to a limit
// beyond which it is a random sample.
func strided(k *challenger.Kit, index, n int) (items []int) {
	const limit = 96
	for i := index % stride; i < n && len(items) < limit; i += stride {
		if n > stride*limit {
			items = append(items, k.IntN(n))
		} else {
			items = append(items, i)
		}
	}
	return items
}

// A journey is one honest onion and its reply, layer by layer, over relays whose
// keys the adversary has. The robustness checks start from one.
type journey struct {
	challenger.Challenge
	k      *challenger.Kit
	relays []scheme.Relay // of both paths
	layers [][]byte
	state  []byte
}

func newJourney(k *challenger.Kit) journey {
	info := k.Info()
	length := func(longest int) int { return min(info.MinPath+k.IntN(2), longest) }
	c := ownOnion(k, length(info.MaxPath), length(info.MaxBack))
	packet, state := k.Form(c)
	j := journey{c, k, append(c.Path[:len(c.Path):len(c.Path)], c.Back...), [][]byte{packet}, state}
	for i, relay := range allButLast(j.relays) {
		var out scheme.Outcome
		if i == j.exit() {
			out = k.FormReply(relay, packet, randomReply(k))
		} else {
			out = k.Process(relay, packet)
		}
		packet = must(k, out, scheme.Forward).Packet
		j.layers = append(j.layers, packet)
	}
	return j
}

func (j journey) exit() int { return len(j.Path) - 1 }

// process hands a packet to the relay at index i. Only the sender holds the state.
func (j journey) process(i int, packet []byte) scheme.Outcome {
	if i > j.exit() && i == len(j.relays)-1 {
		return j.k.Process(j.relays[i], packet, j.state)
	}
	return j.k.Process(j.relays[i], packet)
}

// finish takes a packet from the relay at index i to the end of its path.
func (j journey) finish(i int, packet []byte) scheme.Outcome {
	out := j.process(i, packet)
	for ; out.Kind == scheme.Forward && i != j.exit() && i+1 < len(j.relays); i++ {
		out = j.process(i+1, out.Packet)
	}
	return out
}
