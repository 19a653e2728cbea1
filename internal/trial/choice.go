package trial

import (
	"bytes"
	"strings"

	"example.com/sphinxgames/scheme"
)

// A Choice is the inputs of an onion, with whatever secret keys are known.
type Choice struct {
	Message  []byte         `json:"message"`
	Receiver []byte         `json:"receiver"`
	Path     []scheme.Relay `json:"path"`
	Back     []scheme.Relay `json:"back,omitempty"`
	// PathData and BackData have an entry for each hop, or are nil for the least data.
	PathData [][]byte `json:"path_data,omitempty"`
	BackData [][]byte `json:"back_data,omitempty"`
}

// Forward returns the path with its data.
func (c Choice) Forward() Stretch { return Stretch{c.Path, c.PathData} }

// Backward returns the reply path with its data.
func (c Choice) Backward() Stretch { return Stretch{c.Back, c.BackData} }

// Hops returns a copy of a path without the secret keys.
func Hops(path []scheme.Relay) []scheme.Hop {
	var hops []scheme.Hop
	for _, relay := range path {
		hops = append(hops, scheme.Hop{Name: bytes.Clone(relay.Name), Public: bytes.Clone(relay.Public)})
	}
	return hops
}

// Relay returns the relay that receives layer i.
func (c Choice) Relay(i int) scheme.Relay {
	if i <= len(c.Path) {
		return c.Path[i-1]
	}
	return c.Back[i-len(c.Path)-1]
}

// Hops counts the relays of both paths.
func (c Choice) Hops() int { return len(c.Path) + len(c.Back) }

// At returns the place of a hop.
func (c Choice) At(hop int) Place { return Place{len(c.Path), len(c.Back), hop} }

// String describes the choice for a transcript.
func (c Choice) String() string {
	text := "message " + Brief(c.Message).String() + " for receiver " + Brief(c.Receiver).String() + " over " + names(c.Path)
	if len(c.Back) > 0 {
		text += ", back over " + names(c.Back)
	}
	return text
}

func names(path []scheme.Relay) string {
	short := make([]string, len(path))
	for i, relay := range path {
		short[i] = Brief(relay.Name).String()
	}
	return "[" + strings.Join(short, " ") + "]"
}
