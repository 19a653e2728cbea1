package schemetest

import (
	"bytes"
	"crypto/sha256"
	"crypto/subtle"
	"io"
	"slices"
	"strconv"
	"strings"

	"example.com/sphinxgames/scheme"
)

// Flawed returns a small Sphinx with the faults that some words name. Each is an option of Sphinx,
// or a flaw of a frame around it, which the word "frame" asks for. The frame is sound without them:
//
//	open=N         no relay checks byte N of the frame
//	shows=N        that byte holds the path's length
//	crash=N        a relay fails on a packet of N bytes, with words of its own for an odd N
//	in-payload     the last byte of the payload holds the path's length
//	in-reply-view  so do two bytes that a reply relay sees
//	ones-at-exit   the exit sees more bytes of 0xff after a shorter path
//	ones-in-reply  so does a reply relay
func Flawed(words string) scheme.Scheme {
	options, f := map[string]string{"group": "toy", "hops": "2", "message": "16"}, frame{}
	for word := range strings.FieldsSeq(words) {
		key, value, _ := strings.Cut(word, "=")
		if n, _ := strconv.Atoi(value); value == "" || slices.Contains([]string{"open", "shows", "crash"}, key) {
			f[key] = append(f[key], n)
		} else {
			options[key] = value
		}
	}
	var list []string
	for key, value := range options {
		list = append(list, key+"="+value)
	}
	if inner := Sphinx(strings.Join(list, ",")); f.has("frame") {
		return f.around(inner)
	} else if len(f) == 0 {
		return inner
	}
	panic("flaws without a frame: " + words)
}

// A frame has the numbers of each of its flaws.
type frame map[string][]int

// Before a packet, a frame has a token that hides where the onion is, and then zeros.
const tokenSize, frameSize, trailerSize = 8, 64, 4

// A whereabouts is the length of an onion's path, and whether it is on its way back.
type whereabouts [2]byte

func (f frame) has(flaw string) bool { return f[flaw] != nil }

func noise(label string, inner []byte) []byte {
	sum := sha256.Sum256(slices.Concat([]byte(label), inner[:min(len(inner), 8)]))
	return sum[:]
}

func (f frame) wrap(at whereabouts, inner []byte) []byte {
	before, after := make([]byte, frameSize), noise("trailer", inner)[:trailerSize]
	subtle.XORBytes(before[:tokenSize], slices.Concat(at[:], noise(string(at[:]), inner)), noise("token", inner)[:tokenSize])
	for _, offset := range f["shows"] {
		before[offset] = at[0]
	}
	if f.has("in-payload") {
		after[trailerSize-1] = at[0]
	}
	return slices.Concat(before, inner, after)
}

// unwrap returns no packet if the frame has been changed.
func (f frame) unwrap(packet []byte) (at whereabouts, inner []byte) {
	if len(packet) < frameSize+trailerSize {
		return at, nil
	}
	inner = packet[frameSize : len(packet)-trailerSize]
	subtle.XORBytes(at[:], packet[:len(at)], noise("token", inner))
	want := f.wrap(at, inner)
	for _, offset := range f["open"] {
		want[offset] = packet[offset]
	}
	if !bytes.Equal(want, packet) {
		return at, nil
	}
	return at, inner
}

func (f frame) relay(packet []byte, process func([]byte) scheme.Outcome) scheme.Outcome {
	if crashes := slices.Contains(f["crash"], len(packet)); crashes && len(packet)%2 == 0 {
		panic("an even length")
	} else if crashes {
		panic("an odd length")
	}
	at, inner := f.unwrap(packet)
	if inner == nil {
		return scheme.Outcome{}
	}
	out := process(inner)
	seen := sha256.Sum256(out.View)
	if out.Kind == scheme.Drop {
		return out
	}
	inReply := out.Kind == scheme.Forward && at[1] == 1
	if out.Kind == scheme.Exit && f.has("ones-at-exit") || inReply && f.has("ones-in-reply") {
		copy(seen[8:], bytes.Repeat([]byte{0xff}, max(0, 3-int(at[0]))*12))
	}
	if inReply && f.has("in-reply-view") {
		seen[0], seen[1] = at[0], at[0]
	}
	if out.View = append(out.View, seen[:]...); out.Kind == scheme.Forward {
		out.Packet = f.wrap(at, out.Packet)
	}
	return out
}

func (f frame) around(inner scheme.Scheme) scheme.Scheme {
	return Wrapper{
		Inner: inner, Relay: f.relay,
		Info: func(info *scheme.Info) { info.HeaderSize, info.Fields = info.HeaderSize+frameSize, nil },
		Formed: func(_ io.Reader, onion scheme.Onion, packet []byte) []byte {
			return f.wrap(whereabouts{byte(len(onion.Path))}, packet)
		},
		Replied: func(packet, _ []byte, reply func([]byte) scheme.Outcome) (out scheme.Outcome) {
			if at, inner := f.unwrap(packet); inner != nil {
				if out = reply(inner); out.Kind == scheme.Forward {
					out.Packet = f.wrap(whereabouts{at[0], 1}, out.Packet)
				}
			}
			return out
		},
	}.WithReplies()
}
