package wire

import (
	"encoding/json"
	"slices"
)

// A message is a JSON object being written. A []byte in it travels as hex.
type message map[string]any

// These are room for the fields of a usual line, and of an object within it.
const usualFields, nestedFields = 8, 3

// optional adds bytes that are left out when there are none.
func (m message) optional(name string, b []byte) message {
	if len(b) > 0 {
		m[name] = b
	}
	return m
}

// appendLine writes the structure and the hex itself, because encoding/json
// would search all that hex for characters to escape.
func (m message) appendLine(line []byte) []byte { return append(appendValue(line, m), '\n') }

func appendValue(line []byte, value any) []byte {
	switch value := value.(type) {
	case []byte:
		return append(appendHex(append(line, '"'), value), '"')
	case string:
		return appendText(line, value)
	case [][]byte:
		return appendList(line, value)
	case []message:
		return appendList(line, value)
	case message:
		line = append(line, '{')
		names := make([]string, 0, usualFields)
		for name := range value {
			names = append(names, name)
		}
		slices.Sort(names)
		for i, name := range names {
			if i > 0 {
				line = append(line, ',')
			}
			line = appendValue(append(appendText(line, name), ':'), value[name])
		}
		return append(line, '}')
	}
	encoded, _ := json.Marshal(value) // what remains is numbers and the description's lists
	return append(line, encoded...)
}

// appendText spares plain words, which nearly all are, the search for escapes.
func appendText(line []byte, text string) []byte {
	for _, c := range []byte(text) {
		if c < ' ' || c > '~' || c == '"' || c == '\\' {
			encoded, _ := json.Marshal(text) // any string can be
			return append(line, encoded...)
		}
	}
	return append(append(append(line, '"'), text...), '"')
}

func appendList[T any](line []byte, items []T) []byte {
	line = append(line, '[')
	for i, item := range items {
		if i > 0 {
			line = append(line, ',')
		}
		line = appendValue(line, item)
	}
	return append(line, ']')
}
