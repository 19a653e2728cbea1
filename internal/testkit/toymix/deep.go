package toymix

import "example.com/sphinxgames/scheme"

// DeepFault has a parser that crashes only on a record whose type and length are
// both right, which changing one byte at a time never reaches. It is here because
// Go does not measure the coverage of an external test package.
type DeepFault struct{ Mix }

// Process implements [scheme.Scheme].
func (d DeepFault) Process(relay scheme.Relay, packet []byte, pending [][]byte) (scheme.Outcome, error) {
	out, err := d.Mix.Process(relay, packet, pending)
	if record := out.Data; out.Kind == scheme.Exit && len(record) >= 2 && record[0]>>4 == 0xd {
		if record[1] >= 0xe0 {
			out.Data = record[2:record[1]]
		}
	}
	return out, err
}
