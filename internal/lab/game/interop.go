package game

import (
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/trial"
)

// The cases of interop. Baselines match on these strings.
const (
	Together = "together"
	Refusals = "refusals"
	Senders  = "senders"
)

// Interop is the cases that have one world.
var Interop = check(lab.Game{
	Name: "interop", NeedsPeer: true,
	Summary: "two implementations work together, refuse the same packets, and cannot be told apart; needs a peer",
})

// A Sender is one trial in which either of two implementations forms an onion.
type Sender struct {
	*challenger.Kit
	// Challenge is answered once, with the first layer. Every relay is corrupt.
	Challenge func(challenger.Challenge) []byte
}

// WhoSends is the case Senders of interop.
var WhoSends = lab.Kind[Sender]{
	Game: Interop.Game, Worlds: []string{"the scheme sends", "the peer sends"},
	Open: func(*lab.Lab, lab.Hidden) lab.Trial[Sender] { return playSender },
}

func playSender(t *trial.T, w int, strategy func(Sender) bool) bool {
	asked, sender := false, [2]*trial.T{t, t.AsPeer()}[w]
	output := strategy(Sender{lab.NewKit(t, nil).Kit, func(c challenger.Challenge) []byte {
		packet, _ := sender.Form(t.Secret, lab.Choice(c))
		t.Log(packet, "Challenge: %s; one of the two forms %d bytes", lab.Choice(c), len(packet))
		asked = true
		return packet
	}})
	if !asked {
		t.Abortf("the adversary never asked for the challenge, so it attacked nothing")
	}
	return output
}
