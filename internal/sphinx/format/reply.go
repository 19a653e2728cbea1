package format

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/scheme"
)

// A Return is the way back that a sender prepares.
type Return struct {
	Hops    []Hop
	Headers [][]byte
	Coins   Coins
}

// NewReturn prepares the way back over hops, the last of which is the sender.
func (f *Format) NewReturn(hops []Hop, coins Coins) *Return {
	return &Return{hops, f.Headers(hops, nil, coins.ReplyEnding(hops[len(hops)-1].Name)), coins}
}

// Block is what the exit needs: the first hop's name, η_0 and the key k̃. It
// is nil for a nil Return.
func (r *Return) Block() []byte {
	if r == nil {
		return nil
	}
	return slices.Concat(r.Hops[0].Name, r.Headers[0], r.Coins.Key[:])
}

// State is what the sender keeps: I, k̃ and the payload key of each relay
// before it. It is nil for a nil Return.
func (r *Return) State() []byte {
	if r == nil {
		return nil
	}
	state := slices.Concat(r.Coins.ID[:], r.Coins.Key[:])
	for _, hop := range r.Hops[:len(r.Hops)-1] {
		state = append(state, hop.Keys.Pi[:]...)
	}
	return state
}

// UseBlock builds the first layer of a reply, as the exit or a nymserver does.
func (f *Format) UseBlock(block, message []byte) scheme.Outcome {
	if len(block) != f.ReplyBlockSize() || label(block) == (label{}) {
		return drop("the onion is not repliable")
	}
	header, key := block[Kappa:len(block)-keySize], block[len(block)-keySize:]
	payload := f.Contents(nil, nil, message)
	f.ReplyPRP([keySize]byte(key)).Encrypt(payload)
	return scheme.Outcome{Kind: scheme.Forward, Next: bytes.Clone(block[:Kappa]), Packet: slices.Concat(header, payload)}
}

// ReplyTo answers a packet, given the outcome of processing it.
func (f *Format) ReplyTo(processed scheme.Outcome, message []byte) scheme.Outcome {
	if processed.Kind != scheme.Exit {
		return drop("the packet does not leave the network here")
	}
	payload := processed.View[f.StreamSize():]
	return f.UseBlock(payload[f.blockOffset():f.messageOffset()], message)
}

// FormReply is the paper's algorithm of that name.
func (f *Format) FormReply(exit scheme.Relay, packet, message []byte) (scheme.Outcome, error) {
	if err := f.checkMessage(message); err != nil {
		return scheme.Outcome{}, err
	}
	processed, err := f.Process(exit, packet, nil)
	if err != nil {
		return scheme.Outcome{}, err
	}
	return f.ReplyTo(processed, message), nil
}

// replyKeys returns k̃ and the relays' payload keys, if a routing block ends a
// reply that the relay of this name is waiting for.
func (f *Format) replyKeys(name, routing []byte, pending [][]byte) [][]byte {
	i := slices.IndexFunc(pending, func(state []byte) bool {
		return len(state) > Kappa && len(state)%keySize == Kappa && bytes.Equal(state[:Kappa], routing[Kappa:2*Kappa])
	})
	if i < 0 || !bytes.Equal(routing[:Kappa], name) {
		return nil
	}
	return slices.Collect(slices.Chunk(pending[i][Kappa:], keySize))
}

// decryptReply undoes the relays' decryptions, then the exit's encryption.
func (f *Format) decryptReply(payload []byte, keys [][]byte) {
	for _, key := range slices.Backward(keys[1:]) {
		f.PRP([keySize]byte(key)).Encrypt(payload)
	}
	f.ReplyPRP([keySize]byte(keys[0])).Decrypt(payload)
}

// openReply is the sender's part of processing.
func (f *Format) openReply(payload []byte) scheme.Outcome {
	if !f.ReplyIntact(payload) {
		return drop("the reply fails the integrity check")
	}
	return scheme.Outcome{Kind: scheme.Reply, Message: f.Deliver(payload[f.messageOffset():])}
}
