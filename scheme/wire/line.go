package wire

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
)

// maxLine fits the largest packet and its view, in hex, several times over.
const maxLine = 32 << 20

var errLongLine = fmt.Errorf("a line is longer than the limit of %d MiB", maxLine>>20)

func newLineReader(r io.Reader) *bufio.Reader { return bufio.NewReaderSize(r, 64<<10) }

// readLine returns the next line that is not blank, without a byte-order mark
// or surrounding space. It is valid until the next read.
func readLine(r *bufio.Reader) ([]byte, error) {
	line, _, err := nextLine(r)
	return line, err
}

// readUncutLine takes half an object at the very end for no line. A program that
// buffers its output may die over one request in the middle of an earlier answer.
func readUncutLine(r *bufio.Reader) ([]byte, error) {
	line, ended, err := nextLine(r)
	if err != nil || ended {
		return line, err
	}
	if _, err := parseObject(line); err != nil {
		return nil, io.EOF
	}
	return line, nil
}

func nextLine(r *bufio.Reader) (line []byte, ended bool, err error) {
	for {
		line, err := r.ReadSlice('\n')
		var long []byte
		for errors.Is(err, bufio.ErrBufferFull) && len(long) <= maxLine {
			long = append(long, line...)
			line, err = r.ReadSlice('\n')
		}
		if long != nil {
			line = append(long, line...)
		}
		if len(line) > maxLine {
			return nil, false, errLongLine
		}
		line = bytes.TrimSpace(bytes.TrimPrefix(line, []byte("\ufeff")))
		if len(line) > 0 && (err == nil || err == io.EOF) {
			return line, err == nil, nil
		}
		if err != nil {
			return nil, false, err
		}
	}
}

// excerpt quotes the start of a line for an error.
func excerpt(line []byte) string {
	const shown = 80
	if len(line) > shown {
		return fmt.Sprintf("%q…", line[:shown])
	}
	return fmt.Sprintf("%q", line)
}
