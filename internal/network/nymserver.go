package network

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/internal/sphinx/format"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// A Nymserver holds reply headers under pseudonyms, as in the original Sphinx.
// It is the last relay of the onions that bring them.
type Nymserver struct {
	Name   string
	p      *Protocol
	f      *format.Format
	blocks map[string][]byte
}

// NeedsNymserver reports whether a scheme's replies go through one.
func NeedsNymserver(s scheme.Scheme) bool {
	holder, ok := s.(format.Holder)
	return ok && holder.Blocks().Nymserver
}

// AddNymserver starts a nymserver, for a scheme that needs one. From then on,
// a message is shorter than the scheme's by a pseudonym.
func (p *Protocol) AddNymserver() *Nymserver {
	name := p.directory.Join(p.t.KeyGen(p.rand.Seed()), true, "the nymserver")
	p.nymserver = &Nymserver{name, p, p.t.Scheme.(format.Holder).Blocks(), map[string][]byte{}}
	return p.nymserver
}

// SplitPseudonym takes apart what an exit finds in a forward payload.
func SplitPseudonym(message []byte) (pseudonym, rest []byte) {
	size := min(format.PseudonymSize, len(message))
	return message[:size], message[size:]
}

// send puts a pseudonym in the forward onion, and sends the reply header in a
// second one. The order is random.
func (n *Nymserver) send(sender string, l Letter) []Event {
	p, pseudonym := n.p, make([]byte, format.PseudonymSize)
	var letters []Letter
	if len(l.Back) > 0 {
		pseudonym = p.rand.Bytes(format.PseudonymSize)
		back, err := n.f.BuildReturn(format.NewCoins(p.rand.Seed()), trial.Hops(p.directory.Choice(l).Back))
		if err != nil {
			p.t.Abortf("forming a reply header: %w", err)
		}
		r, deposit := p.relay(sender), make([]byte, n.f.MessageSize)
		r.pending = append(r.pending, back.State())
		copy(deposit, slices.Concat(pseudonym, back.Block()))
		toServer := slices.Concat(l.Path[:len(l.Path)-1], []string{n.Name})
		letters = append(letters, Letter{deposit, string(make([]byte, n.f.ReceiverSize)), toServer, nil})
	}
	letters = append(letters, Letter{slices.Concat(pseudonym, l.Message), l.Receiver, l.Path, nil})

	var events []Event
	for _, i := range p.rand.Perm(len(letters)) {
		events = append(events, p.send(sender, letters[i])...)
	}
	return events
}

func (n *Nymserver) store(deposit []byte) {
	pseudonym, block := SplitPseudonym(deposit)
	n.blocks[string(pseudonym)] = block[:min(len(block), n.f.ReplyBlockSize())]
}

// Knows is for whoever runs the nymserver.
func (n *Nymserver) Knows(pseudonym []byte) bool { return n.blocks[string(pseudonym)] != nil }

// atExit returns the message for the receiver and, if it has a pseudonym, how
// the exit passes a reply on.
func (n *Nymserver) atExit(exit string, payload []byte) (message []byte, reply func([]byte) []Event) {
	pseudonym, message := SplitPseudonym(payload)
	if bytes.Count(pseudonym, []byte{0}) == len(pseudonym) {
		return message, nil
	}
	return message, func(answer []byte) []Event {
		return []Event{{Kind: LookUpLink, From: exit, To: n.Name, Data: slices.Concat(pseudonym, answer)}}
	}
}

// lookUp uses a reply header up. For an unknown pseudonym nothing comes out.
func (n *Nymserver) lookUp(request []byte) []Event {
	pseudonym, reply := SplitPseudonym(request)
	out := n.f.UseBlock(n.blocks[string(pseudonym)], reply)
	delete(n.blocks, string(pseudonym))
	if out.Kind == scheme.Drop {
		return nil
	}
	return sendOnion(n.Name, string(out.Next), out.Packet)
}
