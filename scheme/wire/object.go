package wire

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math"
	"slices"
)

// An object is a JSON object being read. Its methods return zero values once
// one has failed, and err names the first field at fault.
type object struct {
	fields map[string]json.RawMessage
	path   string // how a nested object was reached
	err    *error
}

func parseObject(line []byte) (object, error) {
	o := object{err: new(error)}
	if json.Unmarshal(line, &o.fields) != nil || o.fields == nil {
		return o, fmt.Errorf("%s is not a JSON object on one line", excerpt(line))
	}
	return o, nil
}

func (o object) failf(format string, args ...any) {
	if *o.err == nil {
		*o.err = fmt.Errorf(format, args...)
	}
}

// has treats null as absent.
func (o object) has(name string) bool {
	raw, present := o.fields[name]
	return present && string(raw) != "null"
}

// need fails unless all the named fields are there.
func (o object) need(names ...string) object {
	for _, name := range names {
		if !o.has(name) {
			o.failf("the field %q is missing", o.path+name)
		}
	}
	return o
}

func (o object) decode(name, kind string, into any) {
	if o.has(name) && json.Unmarshal(o.fields[name], into) != nil {
		o.failf("the field %q is %s, which is not %s", o.path+name, excerpt(o.fields[name]), kind)
	}
}

func (o object) text(name string) (text string) {
	o.decode(name, "a string", &text)
	return text
}

func (o object) texts(name string) (texts []string) {
	o.decode(name, "a list of strings", &texts)
	return texts
}

func (o object) number(name string) int {
	var x float64
	o.decode(name, "a number", &x)
	if x != math.Trunc(x) || math.Abs(x) > math.MaxInt32 {
		o.failf("the field %q is %s, which is no plausible size", o.path+name, o.fields[name])
		return 0
	}
	return int(x)
}

// bytes returns nil only for an absent field.
func (o object) bytes(name string) []byte {
	if !o.has(name) {
		return nil
	}
	// Most of the protocol's bytes are here, and plain hex needs no unquoting.
	if raw := o.fields[name]; raw[0] == '"' {
		if b, err := hex.AppendDecode([]byte{}, raw[1:len(raw)-1]); err == nil {
			return slices.Clip(b)
		}
	}
	return o.unhex(name, o.text(name))
}

func (o object) byteStrings(name string) (all [][]byte) {
	for _, text := range o.texts(name) {
		all = append(all, o.unhex(name, text))
	}
	return all
}

func (o object) unhex(name, text string) []byte {
	b, err := hex.DecodeString(text)
	if err != nil {
		o.failf("the field %q is not hex: %s (%w)", o.path+name, excerpt([]byte(text)), err)
	}
	return b
}

func (o object) child(name string) object {
	child := object{path: o.path + name + ".", err: o.err}
	o.decode(name, "an object", &child.fields)
	return child
}

func (o object) children(name string) (children []object) {
	var list []map[string]json.RawMessage
	o.decode(name, "a list of objects", &list)
	for i, fields := range list {
		children = append(children, object{fields, fmt.Sprintf("%s%s[%d].", o.path, name, i), o.err})
	}
	return children
}
