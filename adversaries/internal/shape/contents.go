package shape

import (
	"bytes"
	"fmt"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/seed"
)

// Contents is a kind of message, with the reply and the hops' data to match.
type Contents int

// The kinds of contents. Where sizes may vary, each kind has others. Reports store these numbers.
const (
	Random Contents = iota // of full size, and data of unequal sizes
	Text                   // a short period, of middling size; data long and short by turns
	Zeros                  // all as long as can be
	Ones                   // all as short as can be
	Kinds           = iota

	// Noise is Random, with the same bytes in every trial.
	Noise Contents = Kinds
)

func (c Contents) String() string {
	return [...]string{"a random message", "a message of text", "a message of zeros", "the shortest message, of 0xff"}[c%Kinds]
}

func (c Contents) fill(k *challenger.Kit, into *challenger.Challenge) {
	info, extras := k.Info(), k.Extras()
	into.Message, into.Receiver = c.message(k, "forward message.", info.MessageSize), k.Random(info.ReceiverSize)
	if c != Random { // formats reserve some addresses, such as all zeros
		into.Receiver = Text.bytes(k, "the receiver", info.ReceiverSize)
	}
	if extras.DataSize == 0 {
		return
	}
	span := extras.DataSize - extras.MinDataSize
	data := make([][]byte, len(into.Path)+len(into.Back))
	for i := range data {
		more := [...]int{Random: span - (1+i*(i+1)/2)%(span+1), Text: span * (1 - i%2), Zeros: span, Ones: 0}[c%Kinds]
		data[i] = c.bytes(k, fmt.Sprint(i, "'s data"), extras.MinDataSize+more)
	}
	if into.PathData = data[:len(into.Path):len(into.Path)]; len(into.Back) > 0 {
		into.BackData = data[len(into.Path):]
	}
}

// Reply returns a reply of this kind.
func (c Contents) Reply(k *challenger.Kit) []byte {
	return c.message(k, "this is a reply!", k.Info().ReplySize)
}

func (c Contents) message(k *challenger.Kit, text string, size int) []byte {
	if extras := k.Extras(); extras.VariableMessages {
		least := min(extras.MinMessageSize, size)
		size = [...]int{Random: size, Text: (least + size + 1) / 2, Zeros: size, Ones: least}[c%Kinds]
	}
	return c.bytes(k, text, size)
}

func (c Contents) bytes(k *challenger.Kit, text string, size int) []byte {
	switch c {
	case Random:
		return k.Random(size)
	case Noise:
		return seed.FromText(text).Bytes(size)
	}
	pattern := [...]string{Text: text, Zeros: "\x00", Ones: "\xff"}[c]
	return bytes.Repeat([]byte(pattern), size/len(pattern)+1)[:size]
}
