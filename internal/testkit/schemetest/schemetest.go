// Package schemetest builds odd and faulty schemes for this project's tests.
package schemetest

import (
	"bytes"
	"context"
	"crypto/sha256"
	"io"
	"slices"
	"time"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
	"example.com/sphinxgames/scheme/sphinx"
)

// Sphinx returns a variant of the reference Sphinx, and panics on bad options.
func Sphinx(options string) scheme.Scheme {
	s, err := sphinx.New(options)
	if err != nil {
		panic(err)
	}
	return s
}

// Quick returns a Sphinx in the toy group, for tests that need many trials and
// take no logarithms.
func Quick(options string) scheme.Scheme { return Sphinx("group=toy,message=320," + options) }

// Run plays one trial against s.
func Run(s scheme.Scheme, from string, play func(*trial.T) bool) trial.Record {
	subject, err := trial.NewSubject(context.Background(), s, time.Minute)
	if err != nil {
		return trial.Record{Err: err}
	}
	return subject.Run(context.Background(), seed.FromText(from), play)
}

// A Wrapper changes a scheme through its hooks, all of which are optional. It
// forms only first layers.
type Wrapper struct {
	Inner scheme.Scheme
	// Info edits the description.
	Info func(*scheme.Info)
	// Rand replaces the source of randomness.
	Rand io.Reader
	// Formed edits a new onion's first layer.
	Formed func(rand io.Reader, onion scheme.Onion, packet []byte) []byte
	// Relay stands around Inner's Process.
	Relay func(packet []byte, process func([]byte) scheme.Outcome) scheme.Outcome
	// Replied stands around Inner's Reply.
	Replied func(packet, message []byte, reply func([]byte) scheme.Outcome) scheme.Outcome
}

func (w Wrapper) rand(given io.Reader) io.Reader {
	if w.Rand != nil {
		return w.Rand
	}
	return given
}

// Describe implements [scheme.Scheme].
func (w Wrapper) Describe() scheme.Info {
	info := w.Inner.Describe()
	if w.Info != nil {
		w.Info(&info)
	}
	return info
}

// KeyGen implements [scheme.Scheme].
func (w Wrapper) KeyGen(rand io.Reader) (scheme.Relay, error) { return w.Inner.KeyGen(w.rand(rand)) }

// Form implements [scheme.Scheme].
func (w Wrapper) Form(rand io.Reader, onion scheme.Onion) (packet, state []byte, err error) {
	if packet, state, err = w.Inner.Form(w.rand(rand), onion); err == nil && w.Formed != nil {
		packet = w.Formed(rand, onion, packet)
	}
	return packet, state, err
}

// Process implements [scheme.Scheme].
func (w Wrapper) Process(relay scheme.Relay, packet []byte, pending [][]byte) (out scheme.Outcome, err error) {
	process := func(p []byte) (o scheme.Outcome) {
		o, err = w.Inner.Process(relay, p, pending)
		return o
	}
	if w.Relay == nil {
		out = process(packet)
	} else {
		out = w.Relay(packet, process)
	}
	return out, err
}

// WithReplies returns the wrapper as a [scheme.Replier].
func (w Wrapper) WithReplies() scheme.Scheme { return replier{w} }

type replier struct{ Wrapper }

func (w replier) Reply(rand io.Reader, exit scheme.Relay, packet, message []byte) (out scheme.Outcome, err error) {
	reply := func(p []byte) (o scheme.Outcome) {
		o, err = w.Inner.(scheme.Replier).Reply(rand, exit, p, message)
		return o
	}
	if w.Replied == nil {
		out = reply(packet)
	} else {
		out = w.Replied(packet, message, reply)
	}
	return out, err
}

// FirstLayersOnly hides FormOnion(i) and RecognizeOnion.
func FirstLayersOnly(s scheme.Scheme) scheme.Scheme { return Wrapper{Inner: s}.WithReplies() }

// Prefixed puts size more header bytes before each packet. First chooses them
// for a new onion, and next for the layer after one that had them; next may
// return nil to drop it.
func Prefixed(
	s scheme.Scheme, size int,
	first func(rand io.Reader, onion scheme.Onion, packet []byte) []byte,
	next func(prefix, in, out []byte) []byte,
) Wrapper {
	return Wrapper{
		Inner: s,
		Info:  func(info *scheme.Info) { info.HeaderSize, info.Fields = info.HeaderSize+size, nil },
		Formed: func(rand io.Reader, onion scheme.Onion, packet []byte) []byte {
			return slices.Concat(first(rand, onion, packet), packet)
		},
		Relay: func(packet []byte, process func([]byte) scheme.Outcome) scheme.Outcome {
			if len(packet) < size {
				return scheme.Outcome{}
			}
			out := process(packet[size:])
			prefix := next(packet[:size], packet[size:], out.Packet)
			if prefix == nil {
				return scheme.Outcome{}
			}
			out.Packet = slices.Concat(prefix, out.Packet)
			return out
		},
	}
}

// CheckedPayload has every relay drop a changed payload, as a MAC over the
// whole packet would. It has no replies.
func CheckedPayload(s scheme.Scheme) scheme.Scheme {
	sum := func(packet []byte) []byte {
		digest := sha256.Sum256(packet)
		return digest[:]
	}
	return Prefixed(s, sha256.Size,
		func(_ io.Reader, _ scheme.Onion, packet []byte) []byte { return sum(packet) },
		func(prefix, in, out []byte) []byte {
			if !bytes.Equal(prefix, sum(in)) {
				return nil
			}
			return sum(out)
		})
}

// WithoutView hides what relays decrypt.
func WithoutView(s scheme.Scheme) scheme.Scheme {
	return Wrapper{Inner: s, Relay: func(packet []byte, process func([]byte) scheme.Outcome) scheme.Outcome {
		out := process(packet)
		out.View = nil
		return out
	}}.WithReplies()
}

// Crashing is a small Sphinx that fails on one or two ranges of packet lengths, each in its own way.
func Crashing(ranges ...int) scheme.Scheme {
	return Wrapper{Inner: Sphinx("group=toy,hops=2,message=200"),
		Relay: func(packet []byte, process func([]byte) scheme.Outcome) scheme.Outcome {
			if ranges[0] <= len(packet) && len(packet) <= ranges[1] {
				panic("the first fault")
			}
			if len(ranges) > 2 && ranges[2] <= len(packet) && len(packet) <= ranges[3] {
				panic("the second fault")
			}
			return process(packet)
		}}.WithReplies()
}

// Failing is a scheme with failure onions and no other addition. A test embeds it, and replaces a method.
type Failing struct {
	scheme.Scheme
	scheme.Failer
	scheme.Extender
}

// WithFailures returns a small Sphinx with one of its formats of failure.
func WithFailures(format string) Failing {
	s := Sphinx("group=toy,hops=4,message=16,failures=" + format)
	return Failing{s, s.(scheme.Failer), s.(scheme.Extender)}
}

// A TrustingSender reads a length from a failure whose code has one, once the MAC has
// passed. It is here because the fuzzer sees no coverage of an external test package.
type TrustingSender struct{ Failing }

// Blame implements [scheme.Failer].
func (s TrustingSender) Blame(trace, failure []byte) (int, []byte, error) {
	hop, message, err := s.Failing.Blame(trace, failure)
	if len(message) > 2 && message[0] == 0x10 {
		if message[1] == 7 {
			message = slices.Clip(message)[:message[2]]
		}
	}
	return hop, message, err
}
