package format

import (
	"bytes"
	"fmt"
	"slices"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/scheme"
)

// Coins is all the randomness in one onion.
type Coins struct {
	X, Padding         seed.Seed // of the forward header
	BackX, BackPadding seed.Seed // of the reply header
	ID                 label     // I, by which the sender knows the reply
	Key                seed.Seed // k̃, which encrypts the reply
}

// NewCoins expands a seed.
func NewCoins(s seed.Seed) Coins {
	r := s.Stream()
	return Coins{r.Seed(), r.Seed(), r.Seed(), r.Seed(), label(r.Bytes(Kappa)), r.Seed()}
}

// ReplyEnding tells the relay named sender that a reply has come home.
func (c Coins) ReplyEnding(sender []byte) Ending {
	return Ending{Address: label(sender), ID: c.ID, Padding: c.BackPadding}
}

// An Onion holds every layer of one onion. It implements [scheme.Layers].
type Onion struct {
	Hops []Hop // of the forward path

	format            *Format
	headers, payloads [][]byte
	back              *Return
}

// Build forms an onion.
func (f *Format) Build(coins Coins, choice scheme.Onion) (*Onion, error) {
	choice.Message = f.Accept(choice.Message, f.MessageSize)
	if err := f.checkMessage(choice.Message); err != nil {
		return nil, err
	}
	if len(choice.Receiver) != f.ReceiverSize {
		return nil, refusal("a receiver has %d bytes, not %d", f.ReceiverSize, len(choice.Receiver))
	}
	if f.Nymserver && len(choice.Back) > 0 {
		return nil, refusal("this payload has no room for a reply header: it goes to the nymserver")
	}
	hops, err := f.Hops(coins.X, choice.Path, nil)
	if err != nil {
		return nil, fmt.Errorf("forward path: %w", err)
	}
	back, err := f.BuildReturn(coins, choice.Back)
	if err != nil {
		return nil, err
	}
	return &Onion{
		Hops:     hops,
		format:   f,
		headers:  f.Headers(hops, nil, Ending{Padding: coins.Padding}),
		payloads: Payloads(hops, f.Contents(choice.Receiver, back.Block(), choice.Message)),
		back:     back,
	}, nil
}

// BuildReturn prepares the way back. It is nil for an empty path.
func (f *Format) BuildReturn(coins Coins, path []scheme.Hop) (*Return, error) {
	if len(path) == 0 {
		return nil, nil
	}
	hops, err := f.Hops(coins.BackX, path, nil)
	if err != nil {
		return nil, fmt.Errorf("reply path: %w", err)
	}
	return f.NewReturn(hops, coins), nil
}

// header returns nil for a layer that the onion does not have.
func (o *Onion) header(i int) []byte {
	switch n := len(o.headers); {
	case 1 <= i && i <= n:
		return o.headers[i-1]
	case o.back != nil && n < i && i <= n+len(o.back.Headers):
		return o.back.Headers[i-n-1]
	}
	return nil
}

// FormOnion is the paper's FormOnion(i).
func (o *Onion) FormOnion(i int, reply []byte) ([]byte, error) {
	header, n := o.header(i), len(o.headers)
	if header == nil {
		return nil, fmt.Errorf("the onion has no layer %d", i)
	}
	if i <= n {
		return slices.Concat(header, o.payloads[i-1]), nil
	}
	if err := o.format.checkMessage(reply); err != nil {
		return nil, err
	}
	packet := o.format.UseBlock(o.back.Block(), reply).Packet
	payload := packet[copy(packet, header):]
	for _, hop := range o.back.Hops[:i-n-1] {
		hop.PRP.Decrypt(payload)
	}
	return packet, nil
}

// RecognizeOnion is the paper's algorithm of that name.
func (o *Onion) RecognizeOnion(i int, packet []byte) bool {
	header := o.header(i)
	return header != nil && bytes.HasPrefix(packet, header)
}

// State is what the sender needs to read the reply.
func (o *Onion) State() []byte { return o.back.State() }
