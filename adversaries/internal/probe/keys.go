package probe

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"strings"

	"example.com/sphinxgames/adversaries/internal/curve"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/trial"
)

// Keys returns the group elements of a header: those that probing finds, and
// else the field named alpha.
func Keys(l *lab.Lab) []curve.Key {
	return l.Shared("keys", func(l *lab.Lab) any {
		const searched = 2048 // a long header is searched only where it is said to have a key
		headers := make([][]byte, curve.Samples)
		l.Own(len(headers), func(i int, k *lab.Kit) {
			packet, _ := k.Form(shape.Shape{N: l.Info.MinPath}.Own(k.Kit))
			headers[i] = k.Header(packet)
		})
		var keys []curve.Key
		alpha, named := l.Field("alpha")
		if named {
			keys = curve.Locate(headers, alpha.Offset, alpha.Offset+min(alpha.Size, searched))
		}
		if size := len(headers[0]); len(keys) == 0 && (!named || size <= searched) {
			keys = curve.Locate(headers, 0, min(size, searched))
			if size > searched {
				keys = append(keys, curve.Locate(headers, max(searched-64, size-searched/4), size)...)
			}
		}
		if len(keys) == 0 && named {
			keys = append(keys, curve.Unknown(alpha.Offset, alpha.Size))
		}
		return keys
	}).([]curve.Key)
}

// KeyChanges lists each variant of each key.
func KeyChanges(keys []curve.Key) (changes []search.Change) {
	for _, key := range keys {
		for _, v := range key.Variants {
			name := strings.TrimSuffix(fmt.Sprintf("the key at byte %d (%s)", key.Offset, key.Group), " ()") + " " + v.Name
			changes = append(changes, search.Rewrite(name, key.Offset, key.Size, v.Rewrite))
		}
	}
	return changes
}

// BadElements puts the identity, points of low order and numbers out of range
// where the keys are. Without any, an element is most likely first, or after a version.
func BadElements(keys []curve.Key) (changes []search.Change) {
	if len(keys) == 0 {
		keys = []curve.Key{{Size: 32}, {Offset: 1, Size: 32}}
	}
	for _, key := range keys {
		for _, element := range BadKeys(key.Size) {
			name := fmt.Sprintf("the key %s at byte %d", trial.Brief(element), key.Offset)
			changes = append(changes, search.Rewrite(name, key.Offset, key.Size, func(b []byte) { copy(b, element) }))
		}
	}
	return changes
}

// BadKeys lists encodings of a size that the usual groups refuse, or should.
func BadKeys(size int) [][]byte {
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
