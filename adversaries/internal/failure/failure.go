// Package failure attacks failure onions. It knows nothing of their layout.
package failure

import (
	"bytes"
	"encoding/hex"
	"fmt"

	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/operation"
	"example.com/sphinxgames/reports"
)

// need skips the row unless the scheme has failure onions.
func need(l *lab.Lab) {
	if !l.Offers(operation.Fail) {
		l.Skip(operation.Fail.Absent)
	}
}

// message returns a failure's message. Text is the shortest, and random ones have any length.
func message(k *lab.Kit, c shape.Contents) []byte {
	least, most := k.Extras().MinFailureSize, k.Extras().FailureSize
	switch c {
	case shape.Random:
		return k.Random(least + k.IntN(most-least+1))
	case shape.Zeros:
		return make([]byte, most)
	case shape.Ones:
		return bytes.Repeat([]byte{0xff}, most)
	}
	return text(least)
}

// messageLengths lists each length that a message may have or, of many, the shortest and the longest.
func messageLengths(l *lab.Lab) (lengths []int) {
	const shortest, longest = 1024, 64
	for size := l.Extras.MinFailureSize; size <= l.Extras.FailureSize; size++ {
		if size < l.Extras.MinFailureSize+shortest || size > l.Extras.FailureSize-longest {
			lengths = append(lengths, size)
		}
	}
	return lengths
}

func text(size int) []byte { return bytes.Repeat([]byte("it failed."), size/10+1)[:size] }

// send has the adversary's own onion processed up to a site.
func send(k *lab.Kit, at shape.Site) trial.Traced {
	sent := k.SendTraced(lab.Choice(at.Own(k.Kit)), at.Hop+1)
	shape.Must(k.Kit, sent.Walk)
	return sent
}

// example holds the request to the sender, or to a relay, that shows a finding.
func example(at shape.Site, sent trial.Traced, failure []byte, answer string) *reports.Example {
	request := fmt.Sprintf(`{"op":"blame","trace":"%x","failure":"%x"}`, sent.Trace, failure)
	return &reports.Example{Shape: at.Shape.String(), Role: "at the sender", Input: request, Answer: answer}
}

func relayExample(at shape.Site, step trial.Step, failure []byte, answer string) *reports.Example {
	const wrap = `{"op":"wrap","relay":{"name":"%x","public":"%x","secret":"%x"},"packet":"%s","failure":"%x"}`
	request := fmt.Sprintf(wrap, step.Relay.Name, step.Relay.Public, step.Relay.Secret, hex.EncodeToString(step.Packet), failure)
	return &reports.Example{Shape: at.Shape.String(), Role: "at " + step.Name(), Input: request, Answer: answer}
}
