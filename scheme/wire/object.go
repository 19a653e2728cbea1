package wire

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/tidwall/gjson"

	"example.com/sphinxgames/internal/trial/operation"
)

// maxBrackets bounds nesting, which the JSON library follows by recursion.
const maxBrackets = 100_000

// An object is a JSON object being read. Its methods return zero values for
// what is absent or wrong, and err names the first field at fault.
//
// Lines are mostly hex, over which encoding/json takes as long as a scheme
// takes over its cryptography. Hence gjson.
type object struct {
	fields []field
	path   string // how a nested object was reached
	blobs  []blob
	err    *error
}

func parseObject(line []byte) (object, error) {
	var room [1024]byte
	short, blobs := takeBlobs(room[:0], line)
	tooDeep := len(short) > maxBrackets && bytes.Count(short, []byte("["))+bytes.Count(short, []byte("{")) > maxBrackets
	if !bytes.HasPrefix(short, []byte("{")) || tooDeep || !gjson.ValidBytes(short) {
		return object{}, fmt.Errorf("%s is not a JSON object on one line", excerpt(line))
	}
	return object{fields: fieldsOf(gjson.ParseBytes(short), usualFields), blobs: blobs, err: new(error)}, nil
}

type field struct {
	name  string
	value gjson.Result
}

func fieldsOf(value gjson.Result, room int) []field {
	fields := make([]field, 0, room)
	value.ForEach(func(name, value gjson.Result) bool {
		fields = append(fields, field{name.Str, value})
		return true
	})
	return fields
}

// get lets the last of a repeated name stand, as most JSON readers do.
func (o object) get(name string) gjson.Result {
	for i := range slices.Backward(o.fields) {
		if o.fields[i].name == name {
			return o.fields[i].value
		}
	}
	return gjson.Result{}
}

func (o object) failf(format string, args ...any) {
	if *o.err == nil {
		*o.err = fmt.Errorf(format, args...)
	}
}

// has treats null as absent.
func (o object) has(name string) bool { return o.get(name).Type != gjson.Null }

// need fails unless all the named fields are there.
func (o object) need(names ...string) object {
	for _, name := range names {
		if !o.has(name) {
			o.failf("the field %q is missing", o.path+name)
		}
	}
	return o
}

// expect returns value, or nothing if it is not of the right kind.
func (o object) expect(name string, value gjson.Result, right bool, kind string) gjson.Result {
	if !right && value.Type != gjson.Null {
		o.failf("the field %q is %s, which is not %s", o.path+name, excerpt([]byte(value.Raw)), kind)
		return gjson.Result{}
	}
	return value
}

func (o object) asText(name string, value gjson.Result) string {
	if b, isBlob := o.blob(value.Str); isBlob {
		return string(b.text)
	}
	return o.expect(name, value, value.Type == gjson.String, "a string").Str
}

func (o object) asBool(name string, value gjson.Result) bool {
	if !value.IsBool() { // null too: it would read as a drop
		o.failf("the field %q is %s, which is not true or false", o.path+name, excerpt([]byte(value.Raw)))
	}
	return value.Bool()
}

func (o object) asBytes(name string, value gjson.Result) []byte {
	if b, isBlob := o.blob(value.Str); isBlob {
		return b.decoded
	}
	text := o.asText(name, value)
	b, err := decodeHex([]byte(text))
	if err != nil {
		o.failf("the field %q is not hex: %s (%w)", o.path+name, excerpt([]byte(text)), err)
	}
	return slices.Clip(b)
}

func (o object) asObject(name string, value gjson.Result) object {
	value = o.expect(name, value, value.IsObject(), "an object")
	return object{fieldsOf(value, nestedFields), o.path + name + ".", o.blobs, o.err}
}

func (o object) text(name string) string { return o.asText(name, o.get(name)) }

// bytes returns nil only for an absent field.
func (o object) bytes(name string) []byte {
	if !o.has(name) {
		return nil
	}
	return o.asBytes(name, o.get(name))
}

func (o object) child(name string) object {
	if name == operation.Whole {
		return o
	}
	return o.asObject(name, o.get(name))
}

func (o object) fraction(name string) float64 {
	return o.expect(name, o.get(name), o.get(name).Type == gjson.Number, "a number").Num
}

func (o object) number(name string) int {
	value := o.fraction(name)
	if value != math.Trunc(value) || math.Abs(value) > math.MaxInt32 {
		o.failf("the field %q is %.40s, which is no plausible size", o.path+name, o.get(name).Raw)
		return 0
	}
	return int(value)
}

// list reads each item of a list with one of the methods that begin with "as".
func list[T any](o object, name string, as func(string, gjson.Result) T) (items []T) {
	for i, item := range o.expect(name, o.get(name), o.get(name).IsArray(), "a list").Array() {
		items = append(items, as(name+"["+strconv.Itoa(i)+"]", item))
	}
	return items
}
