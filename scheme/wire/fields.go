package wire

import (
	"io"
	"maps"
	"strings"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/trial/operation"
	"example.com/sphinxgames/scheme"
)

// put writes the values of an operation's fields, each as its type says.
func (m message) put(fields []string, values []any) error {
	for i, value := range values {
		name, optional := strings.CutSuffix(fields[i], "?")
		empty := false
		switch v := value.(type) {
		case io.Reader:
			s, err := seed.Read(v)
			if err != nil {
				return err
			}
			value = s[:]
		case scheme.Relay:
			value = message{"name": v.Name, "public": v.Public, "secret": v.Secret}
		case scheme.Outcome:
			value = writeOutcome(v)
		case map[string][]byte:
			value, empty = writeSecrets(v), len(v) == 0
		case []byte:
			empty = len(v) == 0
		}
		if name == operation.Whole {
			maps.Copy(m, value.(message))
		} else if _, request := m["op"]; request || !optional || !empty { // programs may count on a request's every field
			m[name] = value
		}
	}
	return nil
}

// An outcome is where to scan one into, and whether an exit must name its receiver.
type outcome struct {
	into         *scheme.Outcome
	hasReceivers bool
}

// scan reads an operation's fields into variables, and passes over those that are nil.
func (o object) scan(fields []string, into []any) {
	for _, name := range fields {
		if name != operation.Whole && name != "seed" && !strings.HasSuffix(name, "?") { // readSeed asks for its own
			o.need(name)
		}
	}
	for i, variable := range into {
		switch name := strings.TrimSuffix(fields[i], "?"); v := variable.(type) {
		case nil:
		case *io.Reader:
			*v = readSeed(o)
		case *[]byte:
			*v = o.bytes(name)
		case *int:
			*v = o.number(name)
		case *[][]byte:
			*v = list(o, name, o.asBytes)
		case *[]bool:
			*v = list(o, name, o.asBool)
		case *scheme.Relay:
			*v = readRelay(o.child(name))
		case operation.Path:
			*v.Hops, *v.Data = readHops(o, name)
		case outcome:
			*v.into = readOutcome(o, v.hasReceivers)
		case *map[string][]byte:
			*v = readSecrets(o)
		default:
			o.failf("the field %q cannot be read into a %T", name, v)
		}
	}
}
