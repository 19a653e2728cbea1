package wire

import (
	"encoding/binary"
	"encoding/hex"
	"slices"
)

// Nearly all of a line is hex. These functions take eight digits at a time,
// where encoding/hex takes two, and leave it what remains.

const eachByte = 0x0101010101010101

func appendHex(line, b []byte) []byte {
	line = slices.Grow(line, 2*len(b))
	for ; len(b) >= 4; b = b[4:] {
		x := uint64(binary.BigEndian.Uint32(b))
		x = (x | x<<16) & 0x0000ffff0000ffff
		x = (x | x<<8) & 0x00ff00ff00ff00ff
		x = (x | x<<4) & (0x0f * eachByte)
		line = binary.BigEndian.AppendUint64(line, digits(x))
	}
	return hex.AppendEncode(line, b)
}

// digits turns each byte from 0 to 15 into its digit, in lower case.
func digits(x uint64) uint64 {
	letters := (x + 6*eachByte) >> 4 & eachByte
	return x + '0'*eachByte + letters*('a'-'9'-1)
}

func decodeHex(text []byte) ([]byte, error) {
	b := make([]byte, 0, len(text)/2)
	for ; len(text) >= 8; text = text[8:] {
		written := binary.BigEndian.Uint64(text)
		x := (written&(0x0f*eachByte) + written>>6&eachByte*9) & (0x0f * eachByte)
		if digits(x) != written {
			break // upper case, or no hex
		}
		x = (x | x>>4) & 0x00ff00ff00ff00ff
		x = (x | x>>8) & 0x0000ffff0000ffff
		b = binary.BigEndian.AppendUint32(b, uint32(x|x>>16))
	}
	return hex.AppendDecode(b, text)
}
