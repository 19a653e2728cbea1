package wire

import (
	"context"
	"math"
	"slices"
	"time"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/operation"
	"example.com/sphinxgames/scheme"
)

const protocolVersion = 1

// A description is the answer to "describe".
type description struct {
	info     scheme.Info
	extras   scheme.Extras
	features []string
}

func (d description) has(feature string) bool { return slices.Contains(d.features, feature) }

func (d description) write() message {
	info, extras := d.info, d.extras
	m := message{
		"protocol": protocolVersion, "name": info.Name, "features": d.features,
		"min_path": info.MinPath, "max_path": info.MaxPath,
		"receiver_size": info.ReceiverSize, "message_size": info.MessageSize, "reply_size": info.ReplySize,
	}
	if extras.VariableHeaders {
		m["payload_size"] = extras.PayloadSize
	} else {
		m["header_size"] = info.HeaderSize
	}
	if info.MaxBack > 0 {
		m["max_back"] = info.MaxBack
	}
	if len(info.Fields) > 0 {
		m["fields"] = info.Fields
	}
	if extras.VariableMessages {
		m["min_message_size"] = extras.MinMessageSize
	}
	if extras.DataSize > 0 {
		m["data_size"], m["min_data_size"] = extras.DataSize, extras.MinDataSize
	}
	if d.has("filter") && extras.FilterCapacity > 0 {
		m["filter_capacity"] = min(extras.FilterCapacity, math.MaxInt32)
	}
	if d.has("filter") && extras.FilterDropRate > 0 {
		m["filter_drop_rate"] = extras.FilterDropRate
	}
	if d.has("failures") {
		m["failure_size"], m["min_failure_size"] = extras.FailureSize, extras.MinFailureSize
	}
	return m
}

func readDescription(o object) (d description) {
	if version := o.need("protocol").number("protocol"); version != protocolVersion {
		o.failf("the program speaks protocol %d, and this release speaks %d", version, protocolVersion)
	}
	o.need("name", "max_path", "receiver_size", "message_size")
	if !o.has("payload_size") {
		o.need("header_size")
	}
	d.info = scheme.Info{
		Name: o.text("name"), MinPath: o.number("min_path"), MaxPath: o.number("max_path"), MaxBack: o.number("max_back"),
		ReceiverSize: o.number("receiver_size"), MessageSize: o.number("message_size"),
		ReplySize: o.number("reply_size"), HeaderSize: o.number("header_size"),
	}
	for _, field := range list(o, "fields", o.asObject) {
		field.need("name", "offset", "size")
		f := scheme.Field{Name: field.text("name"), Offset: field.number("offset"), Size: field.number("size")}
		d.info.Fields = append(d.info.Fields, f)
	}
	d.features = list(o, "features", o.asText)
	d.extras = scheme.Extras{
		VariableMessages: o.has("min_message_size"), MinMessageSize: o.number("min_message_size"),
		DataSize: o.number("data_size"), MinDataSize: o.number("data_size"),
		// Beside header_size, payload_size is an unknown field that always was ignored.
		VariableHeaders: !o.has("header_size"),
		Layered:         d.has("layered"), Refusals: d.has("refusals"),
	}
	if d.extras.VariableHeaders {
		d.extras.PayloadSize = o.number("payload_size")
	}
	if o.has("min_data_size") {
		d.extras.MinDataSize = o.number("min_data_size")
	}
	if d.has("filter") { // without it, these are unknown fields
		// No run fills even this much.
		d.extras.FilterCapacity = int(min(o.fraction("filter_capacity"), math.MaxInt32))
		d.extras.FilterDropRate = o.fraction("filter_drop_rate")
		if o.has("filter_capacity") && d.extras.FilterCapacity < 1 {
			o.failf(`the field "filter_capacity" is below 1; leave it out if the relay remembers all packets`)
		}
	}
	if d.has("failures") {
		d.extras.FailureSize = o.need("failure_size").number("failure_size")
		if d.extras.MinFailureSize = d.extras.FailureSize; o.has("min_failure_size") {
			d.extras.MinFailureSize = o.number("min_failure_size")
		}
	}
	return d
}

// describe tries a scheme out, to say which features it has.
func describe(s scheme.Scheme) (message, error) {
	subject, err := trial.NewSubject(context.Background(), s, time.Minute)
	if err != nil {
		return nil, err
	}
	traits, err := subject.Traits(context.Background(), seed.Seed{})
	has := map[string]bool{
		"view": traits.View, "seeded": !traits.Unseeded, "layered": subject.Extras.Layered, "refusals": subject.Extras.Refusals,
	}
	names := []string{"replies", "view", "seeded", "layered", "seal", "refusals"} // the order in which they were released
	for _, op := range operation.All {
		if has[op.Feature] = op.Feature != "" && op.OfferedBy(s); !slices.Contains(names, op.Feature) {
			names = append(names, op.Feature)
		}
	}
	d := description{subject.Info, subject.Extras, slices.DeleteFunc(names, func(name string) bool { return !has[name] })}
	return d.write(), err
}
