package wire

import (
	"io"
	"slices"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/scheme"
)

// This file has the parts of requests and answers, written and read.

func readSeed(request object) io.Reader {
	var s seed.Seed
	if b := request.need("seed").bytes("seed"); copy(s[:], b) != len(s) || len(b) > len(s) {
		request.failf("the seed has %d bytes, not %d", len(b), len(s))
	}
	return s.Reader()
}

func readRelay(o object) scheme.Relay {
	o.need("name", "public", "secret")
	return scheme.Relay{Name: o.bytes("name"), Public: o.bytes("public"), Secret: o.bytes("secret")}
}

func writeHops(path []scheme.Hop, data [][]byte) []message {
	hops := make([]message, len(path))
	for i, hop := range path {
		hops[i] = message{"name": hop.Name, "public": hop.Public}
		if i < len(data) {
			hops[i]["data"] = data[i]
		}
	}
	return hops
}

func readHops(o object, name string) (path []scheme.Hop, data [][]byte) {
	for _, hop := range list(o, name, o.asObject) {
		hop.need("name", "public")
		path = append(path, scheme.Hop{Name: hop.bytes("name"), Public: hop.bytes("public")})
		data = append(data, hop.bytes("data"))
	}
	if !slices.ContainsFunc(data, func(d []byte) bool { return d != nil }) {
		data = nil
	}
	return path, data
}

func writeOutcome(out scheme.Outcome) message {
	m := message{"kind": out.Kind.String()}
	switch out.Kind {
	case scheme.Forward:
		m["next"], m["packet"] = out.Next, out.Packet
	case scheme.Exit:
		m["receiver"], m["message"] = out.Receiver, out.Message
	case scheme.Reply:
		m["message"] = out.Message
	case scheme.Drop:
		m["reason"] = out.Reason
	}
	return m.optional("view", out.View).optional("replay_tag", out.ReplayTag).optional("data", out.Data)
}

func readOutcome(o object, hasReceivers bool) scheme.Outcome {
	out := scheme.Outcome{View: o.bytes("view"), ReplayTag: o.bytes("replay_tag"), Data: o.bytes("data")}
	switch kind := o.need("kind").text("kind"); kind {
	case "relay":
		o.need("next", "packet")
		out.Kind, out.Next, out.Packet = scheme.Forward, o.bytes("next"), o.bytes("packet")
	case "exit":
		if o.need("message"); hasReceivers {
			o.need("receiver")
		}
		out.Kind, out.Receiver, out.Message = scheme.Exit, o.bytes("receiver"), o.bytes("message")
	case "reply":
		out.Kind, out.Message = scheme.Reply, o.need("message").bytes("message")
	case "drop":
		out.Reason = o.text("reason")
	default:
		o.failf(`the kind %s is none of "relay", "exit", "reply" and "drop"`, excerpt([]byte(kind)))
	}
	return out
}

func writeSecrets(secrets map[string][]byte) message {
	m := message{}
	for name, key := range secrets {
		m[name] = key
	}
	return m
}

func readSecrets(o object) map[string][]byte {
	given, secrets := o.child("secrets"), map[string][]byte{}
	for _, f := range slices.Backward(given.fields) { // looking each name up would take quadratic time
		if _, repeated := secrets[f.name]; !repeated {
			secrets[f.name] = given.asBytes(f.name, f.value)
		}
	}
	return secrets
}
