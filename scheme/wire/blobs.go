package wire

import (
	"bytes"
	"encoding/hex"
	"strconv"
	"strings"
)

// A blob is a long string of hex, and what it stands for.
type blob struct{ text, decoded []byte }

// keptOfBlob is more than an error quotes.
const keptOfBlob = 96

// takeBlobs decodes a line's long values of hex, which a JSON parser would crawl
// through twice. Each leaves its start, a zero and its number. No other string can
// have that zero, since it takes an escape, and a line with one is left whole.
func takeBlobs(line []byte) (short []byte, blobs []blob) {
	if bytes.IndexByte(line, '\\') >= 0 {
		return line, nil
	}
	quote := []byte(`"`)
	for {
		before, inside, _ := bytes.Cut(line, quote)
		text, rest, closed := bytes.Cut(inside, quote)
		if !closed {
			return append(short, line...), blobs
		}
		short, line = append(append(short, before...), '"'), rest
		if isName := bytes.HasPrefix(bytes.TrimSpace(rest), []byte(":")); len(text) > 2*keptOfBlob && !isName {
			if decoded, err := hex.AppendDecode(make([]byte, 0, len(text)/2), text); err == nil {
				short = strconv.AppendInt(append(append(short, text[:keptOfBlob]...), `\u0000`...), int64(len(blobs)), 10)
				blobs, text = append(blobs, blob{text, decoded}), nil
			}
		}
		short = append(append(short, text...), '"')
	}
}

// blob returns the one that a string was left for, if any.
func (o object) blob(text string) (blob, bool) {
	_, number, isBlob := strings.Cut(text, "\x00")
	if !isBlob || o.blobs == nil {
		return blob{}, false
	}
	i, _ := strconv.Atoi(number) // takeBlobs wrote it
	return o.blobs[i], true
}
