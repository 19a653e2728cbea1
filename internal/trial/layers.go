package trial

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/scheme"
)

// An Onion gives the paper's FormOnion(i) and RecognizeOnion for any scheme.
// If the scheme forms only first layers, it gets the others by processing.
type Onion struct {
	Choice
	// State is what the sender needs to read the reply.
	State []byte

	t      *T
	from   seed.Seed
	direct scheme.Layers // nil for the long way round
	layers [][]byte      // the long way's layers so far, with a blank reply
}

// NewOnion forms an onion.
func (t *T) NewOnion(from seed.Seed, c Choice) *Onion {
	o := &Onion{Choice: c, t: t, from: from}
	if layerer, ok := t.Scheme.(scheme.Layerer); ok {
		key := func() request { return requestOf("layers", t.inputs(from[:], c)...) }
		size := func(scheme.Layers) int { return 2 * c.Hops() * (t.Info.HeaderSize + t.Info.MessageSize) } // a guess
		o.direct = recall(t, key, size, func() scheme.Layers {
			t.about.Choice = &c
			return ask(t, "form", c.Message, func() (scheme.Layers, error) { return layerer.FormLayers(from.Reader(), t.onion(c)) })
		})
		o.State = ask(t, "form", c.Message, func() ([]byte, error) { return bytes.Clone(o.direct.State()), nil })
		return o
	}
	first, state := t.Form(from, c)
	o.layers, o.State = [][]byte{first}, state
	return o
}

// Layer returns layer i. A reply layer carries a blank message.
func (o *Onion) Layer(i int) []byte {
	if o.direct != nil {
		return o.formDirectly(i, make([]byte, o.t.Info.ReplySize))
	}
	for k := len(o.layers); k < i; k++ {
		o.layers = append(o.layers, o.next(k, o.layers[k-1], make([]byte, o.t.Info.ReplySize)))
	}
	return bytes.Clone(o.layers[i-1])
}

// ReplyLayer returns the first layer of a reply with this message.
func (o *Onion) ReplyLayer(message []byte) []byte {
	n := len(o.Path)
	if o.direct != nil {
		return o.formDirectly(n+1, message)
	}
	return o.next(n, o.Layer(n), message)
}

// Recognize reports whether packet has the header of layer i or, in a trial
// that goes by tags, its replay tag.
func (o *Onion) Recognize(i int, packet []byte) bool {
	if o.t.ByTag {
		return o.hasTag(i, packet)
	}
	if o.direct == nil {
		return bytes.Equal(o.t.Header(packet), o.t.Header(o.Layer(i)))
	}
	return ask(o.t, "recognize", packet, func() (bool, error) { return o.direct.RecognizeOnion(i, bytes.Clone(packet)), nil })
}

func (o *Onion) hasTag(i int, packet []byte) bool {
	tag := func(p []byte) []byte { return o.t.Process(o.Relay(i), p, o.State).ReplayTag }
	layer, got := o.Layer(i), tag(packet)
	if len(got) == 0 { // an adapter may give none for a payload that it drops
		got = tag(slices.Concat(o.t.Header(packet), o.t.Payload(layer)))
	}
	if want := tag(layer); len(want) > 0 {
		return bytes.Equal(got, want)
	}
	return bytes.Equal(o.t.Header(packet), o.t.Header(layer))
}

func (o *Onion) formDirectly(i int, reply []byte) []byte {
	layer := bytes.Clone(ask(o.t, "form", reply, func() ([]byte, error) { return o.direct.FormOnion(i, bytes.Clone(reply)) }))
	o.t.vouch(layer)
	return layer
}

// next turns layer i into layer i+1.
func (o *Onion) next(i int, packet, reply []byte) []byte {
	relay := o.Relay(i)
	if relay.Secret == nil {
		o.t.Abortf("the challenge is refused: this scheme forms only first layers, so relay %s needs its secret key", Brief(relay.Name))
	}
	var out scheme.Outcome
	if i == len(o.Path) {
		out = o.t.Reply(o.from.Derive("reply"), relay, packet, reply)
	} else {
		out = o.t.Process(relay, packet)
	}
	if out.Kind != scheme.Forward || !bytes.Equal(out.Next, o.Relay(i+1).Name) {
		o.t.Log(packet, "layer %d of %s", i, o.Choice)
		o.t.Abortf("the scheme fails correctness, or a key is invalid: given layer %d of an honest onion, the relay %s", i, Answer(out))
	}
	return out.Packet
}
