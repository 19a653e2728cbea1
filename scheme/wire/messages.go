package wire

import (
	"slices"

	"example.com/sphinxgames/scheme"
)

// This file has each message of the protocol, written and read.

const protocolVersion = 1

func writeInfo(info scheme.Info, features []string) message {
	m := message{
		"protocol": protocolVersion, "name": info.Name, "features": features,
		"min_path": info.MinPath, "max_path": info.MaxPath, "header_size": info.HeaderSize,
		"receiver_size": info.ReceiverSize, "message_size": info.MessageSize, "reply_size": info.ReplySize,
	}
	if info.MaxBack > 0 {
		m["max_back"] = info.MaxBack
	}
	if len(info.Fields) > 0 {
		m["fields"] = info.Fields
	}
	return m
}

func readInfo(o object) (info scheme.Info, replies bool) {
	if version := o.need("protocol").number("protocol"); version != protocolVersion {
		o.failf("the program speaks protocol %d, and this release speaks %d", version, protocolVersion)
	}
	o.need("name", "max_path", "receiver_size", "message_size", "header_size")
	info = scheme.Info{
		Name: o.text("name"), MinPath: o.number("min_path"), MaxPath: o.number("max_path"), MaxBack: o.number("max_back"),
		ReceiverSize: o.number("receiver_size"), MessageSize: o.number("message_size"),
		ReplySize: o.number("reply_size"), HeaderSize: o.number("header_size"),
	}
	for _, field := range list(o, "fields", o.asObject) {
		field.need("name", "offset", "size")
		info.Fields = append(info.Fields, scheme.Field{Name: field.text("name"), Offset: field.number("offset"), Size: field.number("size")})
	}
	return info, slices.Contains(list(o, "features", o.asText), "replies")
}

func writeRelay(r scheme.Relay) message {
	return message{"name": r.Name, "public": r.Public, "secret": r.Secret}
}

func readRelay(o object) scheme.Relay {
	o.need("name", "public", "secret")
	return scheme.Relay{Name: o.bytes("name"), Public: o.bytes("public"), Secret: o.bytes("secret")}
}

func writeHops(path []scheme.Hop) []message {
	hops := make([]message, len(path))
	for i, hop := range path {
		hops[i] = message{"name": hop.Name, "public": hop.Public}
	}
	return hops
}

func readHops(o object, name string) (path []scheme.Hop) {
	for _, hop := range list(o, name, o.asObject) {
		hop.need("name", "public")
		path = append(path, scheme.Hop{Name: hop.bytes("name"), Public: hop.bytes("public")})
	}
	return path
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
	return m.optional("view", out.View).optional("replay_tag", out.ReplayTag)
}

func readOutcome(o object, hasReceivers bool) scheme.Outcome {
	out := scheme.Outcome{View: o.bytes("view"), ReplayTag: o.bytes("replay_tag")}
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
