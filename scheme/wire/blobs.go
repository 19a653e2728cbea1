package wire

import (
	"bytes"
	"strconv"
	"strings"
)

// A blob is a long string of hex, and what it stands for.
type blob struct{ text, decoded []byte }

const (
	keptOfBlob = 84     // more than an error quotes
	blobMark   = "\x7f" // rare, and needs no escape
)

// takeBlobs decodes a line's long values of hex, which a JSON parser would crawl
// through twice. Each leaves its start, a mark and its number. No other string can
// have that mark, since a line with one, or with any escape, is left whole.
// What is left of the line is appended to short.
func takeBlobs(short, line []byte) (_ []byte, blobs []blob) {
	if bytes.Contains(line, []byte(`\`)) || bytes.Contains(line, []byte(blobMark)) {
		return line, nil
	}
	copied := 0
	for end := 0; ; end++ {
		start := end + bytes.IndexByte(line[end:], '"') + 1
		size := bytes.IndexByte(line[start:], '"')
		if size < 0 {
			return append(short, line[copied:]...), blobs
		}
		if end = start + size; size <= 2*keptOfBlob || bytes.HasPrefix(bytes.TrimSpace(line[end+1:]), []byte(":")) {
			continue
		}
		if decoded, err := decodeHex(line[start:end]); err == nil {
			short = append(short, line[copied:start+keptOfBlob]...)
			short = strconv.AppendInt(append(short, blobMark...), int64(len(blobs)), 10)
			blobs, copied = append(blobs, blob{line[start:end], decoded}), end
		}
	}
}

// blob returns the one that a string was left for, if any.
func (o object) blob(text string) (blob, bool) {
	_, number, isBlob := strings.Cut(text, blobMark)
	if !isBlob || o.blobs == nil {
		return blob{}, false
	}
	i, _ := strconv.Atoi(number) // takeBlobs wrote it
	return o.blobs[i], true
}
