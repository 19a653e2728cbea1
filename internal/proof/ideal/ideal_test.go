package ideal

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/internal/network"
	"example.com/sphinxgames/internal/seed"
)

// Parties named in upper case are honest.
func open() (Environment, Adversary) {
	return New(Config{Honest: func(party string) bool { return "A" <= party && party <= "Z" }, MaxPath: 5}, seed.FromText("ideal"))
}

var letter = network.Letter{
	Message: []byte("secret"), Receiver: "receiver",
	Path: []string{"a", "H", "b", "e"}, Back: []string{"c", "K", "d", "S"},
}

// only returns the one leak, with its random ID set apart.
func only(t *testing.T, leaks []Leak) (l Leak, tid ID) {
	require.Len(t, leaks, 1)
	l, tid = leaks[0], leaks[0].TID
	l.TID = 0
	return l, tid
}

func TestAnHonestOnionLeaksOnlyItsStretches(t *testing.T) {
	for _, tag := range []bool{false, true} {
		honest, adversary := open()
		l, first := only(t, honest.ProcessNewOnion("S", letter))
		assert.Equal(t, Leak{Kind: Hop, From: "S", To: "H", Via: []string{"a"}}, l)

		want := Leak{
			Kind: Message, From: "H", To: "receiver", Message: []byte("secret"),
			Via: []string{"b", "e"}, ReplyVia: []string{"c", "K"},
		}
		if tag {
			adversary.Tag(first)
			want = Leak{Kind: Tagged, From: "H", Via: []string{"b", "e"}}
		}
		adversary.DeliverOnion(first, "a")
		outputs := honest.Outputs()
		l, second := only(t, honest.ForwardOnion("H", outputs[len(outputs)-1].ID))
		assert.Equal(t, want, l)
		assert.NotEqual(t, first, second)
	}
}

func TestTheAdversaryCannotActForAnHonestParty(t *testing.T) {
	honest, adversary := open()
	assert.Empty(t, adversary.ProcessNewOnion("S", letter))
	assert.Empty(t, adversary.BypassReply("e", nil, 7))
	adversary.DeliverOnion(7, "a")
	assert.Empty(t, honest.Outputs())
}
