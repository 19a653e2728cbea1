package adversaries

import (
	"bytes"
	"encoding/hex"
	"slices"
	"strings"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
)

func malformed() lab.Adversary {
	return lab.Adversary{
		Name:    "malformed",
		Summary: "sends empty, short, long, constant and random packets and bad group elements; none may cause a crash or a hang",
		Found:   "a malformed packet makes the implementation fail, where it should drop it",
		Fix:     "check every length before slicing, and turn each decoding error into a drop",
		Matches: in(lab.Robustness, variant("bug=short-panic")),
		Check: func(k *challenger.Kit, index int) bool {
			j := newJourney(k)
			i := k.IntN(len(j.relays))
			for _, packet := range malformations(k, index, j.layers[i]) {
				j.finish(i, packet)
				if len(j.Back) > 0 && i == j.exit() {
					k.FormReply(j.relays[i], packet, randomReply(k))
				}
			}
			return false // a crash or a hang ends the trial as a failure
		},
	}
}

func malformations(k *challenger.Kit, index int, packet []byte) [][]byte {
	size := len(packet)
	spoiled := [][]byte{
		flipped(packet, k.IntN(size), byte(1+k.IntN(255))),
		[...][]byte{
			nil, packet[:size-1], packet[:k.Info().HeaderSize%(size+1)],
			slices.Concat(packet, k.Random(1)), slices.Concat(packet, k.Random(1+k.IntN(size))), bytes.Repeat(packet, 1+(1<<16)/size),
			make([]byte, size), bytes.Repeat([]byte{0xff}, size), k.Random(size), k.Random(k.IntN(2 * size)),
		}[index%10],
	}
	for _, length := range strided(k, index, size) {
		spoiled = append(spoiled, packet[:length])
	}
	// Without a layout, the element is most likely first, or after a version byte.
	offsets := []int{0, 1}
	alpha, named := findField(k.Info(), "alpha")
	if named {
		offsets = []int{alpha.Offset}
	} else {
		alpha.Size = 32
	}
	elements := badElements(alpha.Size)
	for _, offset := range offsets {
		withElement := bytes.Clone(packet)
		copy(withElement[min(offset, size):], elements[index%len(elements)])
		spoiled = append(spoiled, withElement)
	}
	return spoiled
}

// badElements lists encodings of the identity, of points of low order, and of
// numbers out of range, for the usual groups.
func badElements(size int) [][]byte {
	padded := func(prefix ...byte) []byte { return append(prefix, make([]byte, size-1)...) }
	elements := [][]byte{
		padded(0), padded(1), padded(2), padded(3), padded(4), padded(0xc0),
		append(make([]byte, size-1), 1), bytes.Repeat([]byte{0xff}, size), append([]byte{2}, bytes.Repeat([]byte{0xff}, size-1)...),
	}
	if size != 32 {
		return elements
	}
	nearPrime := strings.Repeat("ff", 30) + "7f"
	for _, lowOrder := range []string{ // on Curve25519: p-1, p, p+1, and the two of order 8
		"ec" + nearPrime, "ed" + nearPrime, "ee" + nearPrime,
		"e0eb7a7c3b41b8ae1656e3faf19fc46ada098deb9c32b1fd866205165f49b800",
		"5f9c95bca3508c24b1d0b1559c83ef5b04445cc4581c8e86d8224eddd09f1157",
	} {
		element, _ := hex.DecodeString(lowOrder) // the constants are hex
		elements = append(elements, element)
	}
	return elements
}
