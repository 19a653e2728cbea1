package network

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/internal/sphinx/format"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/trial"
)

// converse sends "hello" through honest relays and has the receiver answer
// "welcome". It returns each event, in order.
func converse(t *testing.T, options string, tamper func(*Event)) (all []Event) {
	s := schemetest.Quick(options)
	require.NoError(t, schemetest.Run(s, "network", func(t *trial.T) bool {
		d, keys := NewDirectory(), t.Secret.Stream()
		join := func() string { return d.Join(t.KeyGen(keys.Seed()), true, "") }
		p, sender, size := New(t, d, keys.Seed(), Slips{}), join(), t.Info.MessageSize
		if NeedsNymserver(s) {
			p.AddNymserver()
			size -= format.PseudonymSize
		}
		padded := func(text string, size int) []byte { return append([]byte(text), make([]byte, size-len(text))...) }
		all = p.Send(sender, Letter{padded("hello", size), "sixteen byte box", []string{join(), join()}, []string{join(), sender}})
		for i := 0; i < len(all); i++ {
			switch e := all[i]; e.Kind {
			case OnionLink, MessageLink, ReplyLink, LookUpLink:
				tamper(&e)
				all = append(all, p.Deliver(e)...)
				if e.Kind == OnionLink {
					all = append(all, p.Deliver(e)...) // a replay
				}
			case GotOnion:
				all = append(all, p.Forward(e.To, e.ID)...)
			case Prepared:
				all = append(all, p.Forward(e.From, e.ID)...)
			case GotMessage:
				all = append(all, p.Answer(e.To, e.From, e.ID, padded("welcome", t.Info.ReplySize))...)
			}
		}
		return false
	}).Err)
	return all
}

func read(events []Event) (texts []string) {
	for _, e := range events {
		if e.Kind == GotMessage || e.Kind == GotReply {
			texts = append(texts, string(bytes.TrimRight(e.Data, "\x00")))
		}
	}
	return texts
}

func TestAMessageAndItsReplyArriveOnce(t *testing.T) {
	for _, options := range []string{"", "replies=nymserver"} {
		assert.Equal(t, []string{"hello", "welcome"}, read(converse(t, options, func(*Event) {})), options)
	}
}

func TestAReplyNeedsItsIDAndItsPseudonym(t *testing.T) {
	assert.Equal(t, []string{"hello"}, read(converse(t, "", func(e *Event) {
		if e.Kind == ReplyLink {
			e.ID++
		}
	})))
	assert.Equal(t, []string{"hello"}, read(converse(t, "replies=nymserver", func(e *Event) {
		if e.Kind == LookUpLink {
			e.Data[0]++
		}
	})))
}

func TestATaggedOnionDeliversNothing(t *testing.T) {
	assert.Empty(t, read(converse(t, "", func(e *Event) { e.Data[len(e.Data)-1] ^= 1 })))
}
