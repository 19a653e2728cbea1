package lab

import (
	"encoding/hex"
	"encoding/json"
	"slices"
	"strings"

	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// RelayExample holds all that it takes to hand a relay a packet without this product.
func RelayExample(relay scheme.Relay, packet []byte, pending ...[]byte) *reports.Example {
	encode := hex.EncodeToString
	return &reports.Example{
		Name: encode(relay.Name), Public: encode(relay.Public), Secret: encode(relay.Secret),
		Pending: encode(slices.Concat(pending...)), Packet: encode(packet),
	}
}

// exampleOf holds the request on which the scheme failed, if the guard knows it whole.
func exampleOf(failure *trial.SchemeError) (x *reports.Example) {
	switch {
	case failure.Choice != nil:
		x = &reports.Example{Shape: failure.Choice.String(), Input: Request(*failure.Choice)}
	case failure.Relay.Secret != nil:
		x = RelayExample(failure.Relay, failure.Input, failure.Pending...)
	default:
		return nil
	}
	x.Role = "in " + failure.Op
	return x
}

// Request writes a choice as the wire protocol's request to form it, with the
// relays' secret keys beside their public ones.
func Request(c trial.Choice) string {
	encode := hex.EncodeToString
	hops := func(path []scheme.Relay, data [][]byte) []map[string]string {
		list := []map[string]string{}
		for i, r := range path {
			list = append(list, map[string]string{"name": encode(r.Name), "public": encode(r.Public), "secret": encode(r.Secret)})
			if i < len(data) {
				list[i]["data"] = encode(data[i])
			}
		}
		return list
	}
	text, _ := json.Marshal(map[string]any{ // maps of strings cannot fail
		"op": "form", "seed": strings.Repeat("01", 32), "message": encode(c.Message), "receiver": encode(c.Receiver),
		"path": hops(c.Path, c.PathData), "back": hops(c.Back, c.BackData),
	})
	return string(text)
}
