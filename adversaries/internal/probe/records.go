package probe

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"iter"
	"math"
	"slices"
)

// A record is a type, a length and a value. Parsers of such records differ in
// what they make of a well-formed list that is odd, and changing single bytes
// comes upon one only by luck.
type record struct {
	kind  uint64
	value []byte
}

// An integers is one way to write the types and lengths.
type integers struct {
	read  func(b []byte) (n uint64, size int)
	write func(b []byte, n uint64) []byte
}

var integerFormats = []integers{
	{readBigSize, appendBigSize},
	{binary.Uvarint, binary.AppendUvarint},
	{func(b []byte) (uint64, int) { return bigEndian(b, 0, 1) }, func(b []byte, n uint64) []byte { return append(b, byte(n)) }},
	{
		func(b []byte) (uint64, int) { return bigEndian(b, 0, 2) },
		func(b []byte, n uint64) []byte { return binary.BigEndian.AppendUint16(b, uint16(n)) },
	},
}

func bigEndian(b []byte, skip, size int) (n uint64, read int) {
	if len(b) < skip+size {
		return 0, 0
	}
	for _, x := range b[skip:][:size] {
		n = n<<8 | uint64(x)
	}
	return n, skip + size
}

// readBigSize reads Lightning's integers, in which 0xfd to 0xff announce 2, 4 and 8 bytes.
func readBigSize(b []byte) (uint64, int) {
	if len(b) > 0 && b[0] >= 0xfd {
		return bigEndian(b, 1, 2<<(b[0]-0xfd))
	}
	return bigEndian(b, 0, 1)
}

func appendBigSize(b []byte, n uint64) []byte {
	switch {
	case n < 0xfd:
		return append(b, byte(n))
	case n <= math.MaxUint16:
		return binary.BigEndian.AppendUint16(append(b, 0xfd), uint16(n))
	case n <= math.MaxUint32:
		return binary.BigEndian.AppendUint32(append(b, 0xfe), uint32(n))
	}
	return binary.BigEndian.AppendUint64(append(b, 0xff), n)
}

// cut takes a value with its length off the front of b.
func (f integers) cut(b []byte) (value, rest []byte, ok bool) {
	n, size := f.read(b)
	if size <= 0 || n > uint64(len(b)-size) {
		return nil, nil, false
	}
	return b[size:][:n], b[size+int(n):], true
}

// parse reads a length, and records that fill it exactly. It returns none if b does not start so.
func (f integers) parse(b []byte) (records []record, rest []byte) {
	list, rest, ok := f.cut(b)
	for ok && len(list) > 0 {
		kind, size := f.read(list)
		if ok = size > 0; ok {
			records = append(records, record{kind: kind})
			records[len(records)-1].value, list, ok = f.cut(list[size:])
		}
	}
	if !ok {
		return nil, nil
	}
	return records, rest
}

func (f integers) encode(records []record) []byte {
	var list []byte
	for _, r := range records {
		list = append(f.write(f.write(list, r.kind), uint64(len(r.value))), r.value...)
	}
	return append(f.write(nil, uint64(len(list))), list...)
}

// oddLists yields each well-formed list that is one step away from records.
func oddLists(records []record) iter.Seq2[string, []record] {
	const most = 16
	return func(yield func(string, []record) bool) {
		going := true
		replace := func(name string, from, to int, with ...record) {
			going = going && yield(name, slices.Concat(records[:from], with, records[to:]))
		}
		for i, r := range records[:min(len(records), most)] {
			what := fmt.Sprint("record ", r.kind)
			replace(what+" repeated", i, i, r)
			replace(what+" left out", i, i+1)
			replace(what+" empty", i, i+1, record{kind: r.kind})
			replace(what+" a byte longer", i, i+1, record{r.kind, append(slices.Clip(r.value), 1)})
			if i > 0 {
				replace(what+" before the one that it should follow", i-1, i+1, r, records[i-1])
			}
			// An unknown type may matter by its parity, and by whether it is in order.
			for _, step := range []uint64{1, 2, 101, 102} {
				for _, kind := range []uint64{r.kind + step, r.kind - min(step, r.kind)} {
					unknown := record{kind, []byte{1}}
					replace(fmt.Sprint("an unknown record ", kind, " before ", what), i, i, unknown)
					replace(fmt.Sprint("an unknown record ", kind, " after ", what), i+1, i+1, unknown)
					replace(fmt.Sprint("an unknown record ", kind, " twice after ", what), i+1, i+1, unknown, unknown)
				}
			}
		}
	}
}

// records tries odd lists in place of one that starts at offset, and moves the rest along.
func (s *sealer) records(offset int) {
	var tried [][]byte
	for _, format := range integerFormats {
		records, rest := format.parse(s.view[offset:])
		for name, odd := range oddLists(records) {
			if list := format.encode(odd); !slices.ContainsFunc(tried, func(b []byte) bool { return bytes.Equal(b, list) }) {
				name = fmt.Sprintf("a sender's list with %s, at byte %d of the view", name, offset)
				s.Try(s.change(name, offset, 1, func(view []byte) { copy(view[offset:], slices.Concat(list, rest)) }), s.judge)
				tried = append(tried, list)
			}
		}
		if records != nil {
			return // small integers look alike in several formats
		}
	}
}
