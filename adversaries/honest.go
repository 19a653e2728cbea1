package adversaries

import (
	"bytes"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
)

func honest() lab.Adversary {
	return lab.Adversary{
		Name:    "honest",
		Summary: "sends honest onions and replies over paths of every length, with awkward messages",
		Found:   "an honest onion or its reply does not arrive as it was sent",
		Matches: in(lab.Correctness, variant("bug=trimmed-message")),
		Check: func(k *challenger.Kit, index int) bool {
			info := k.Info()
			n := edgeFirst(k, index, info.MinPath, info.MaxPath)
			back := 0
			if info.MaxBack > 0 && index%5 != 4 {
				back = edgeFirst(k, index/2, min(info.MinPath, info.MaxBack), info.MaxBack)
			}
			c := ownOnion(k, n, back)
			c.Message = awkward(k, info.MessageSize)
			// Formats reserve some addresses, so a receiver only gets awkward ends.
			if size := len(c.Receiver); size >= 8 && k.IntN(4) == 0 {
				c.Receiver[k.IntN(2)*(size-1)] = byte(0xff * k.IntN(2))
			}
			if back > 0 && k.IntN(4) == 0 {
				c.Back[k.IntN(back)] = c.Path[k.IntN(n)] // one relay may serve on both paths
			}
			err := k.RoundTrip(c, awkward(k, info.ReplySize))
			if err != nil {
				k.Notef("%v", err)
			}
			return err != nil
		},
	}
}

// edgeFirst gives the first trials the extremes, so that even a few try both.
func edgeFirst(k *challenger.Kit, index, lowest, highest int) int {
	if index < 4 {
		return [...]int{highest, lowest}[index%2]
	}
	return lowest + k.IntN(highest-lowest+1)
}

// awkward returns random bytes half the time, and otherwise ones that careless
// padding or parsing trips over.
func awkward(k *challenger.Kit, size int) []byte {
	b := k.Random(size)
	switch cut := k.IntN(size); k.IntN(12) {
	case 0:
		clear(b)
	case 1:
		b = bytes.Repeat([]byte{0xff}, size)
	case 2:
		clear(b[cut:])
	case 3:
		clear(b[:cut+1])
	case 4:
		clear(b[cut:])
		b[cut] = [...]byte{0x01, 0x80}[k.IntN(2)]
	case 5:
		b = bytes.Repeat(b[:1], size)
	}
	return b
}
