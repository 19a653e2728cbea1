// Package kemworld is the seam between the KEM game's oracles and what lies
// behind them: the real challenger, or a reduction that simulates it.
package kemworld

import (
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/internal/sphinx/rokem"
	"example.com/sphinxgames/internal/trial"
)

// A Challenge is a world's answer in steps 6 and 7.
type Challenge struct {
	First, Alpha []byte
	Layers       []rokem.Secrets
}

// A World is asked only what has passed the game's checks.
type World interface {
	PublicKey() []byte
	// Decapsulate reports false for what is no group element.
	Decapsulate(alpha []byte) (rokem.Secrets, bool)
	HashStar(shared []byte) rokem.Keys
	HashB(alpha, shared []byte) seed.Seed
	// Challenge gets all n keys, with PK at position j.
	Challenge(keys [][]byte, j int) Challenge
}

// A Table is the state of one trial.
type Table struct {
	*trial.T
	Group      group.Group
	World      World
	Rand       *seed.Stream // the adversary's
	Challenged []byte       // α_j
	// Decoded saves work: in a pairing group, decoding costs a pairing.
	Decoded map[string]group.Element
}

// A Seat hides a Table. The public oracles are defined as one, so that this
// module can make them and their package need export no way to.
type Seat struct{ table *Table }

// Behind returns the table of a seat.
func Behind(s Seat) *Table { return s.table }

// Play runs an adversary, whose output is step 9.
func Play[Oracles ~struct{ table *Table }](t *trial.T, g group.Group, w World, adversary func(*Oracles) bool) bool {
	table := &Table{T: t, Group: g, World: w, Rand: t.Coins.Stream(), Decoded: map[string]group.Element{}}
	t.Log(w.PublicKey(), "the public key is %s", trial.Brief(w.PublicKey()))
	output := adversary(&Oracles{table})
	if table.Challenged == nil {
		t.Abortf("the adversary never asked for the challenge, so it attacked nothing")
	}
	return output
}
