// Package world is the seam between an onion game's oracles and what lies
// behind them after the challenge: b=0, b=1, or a hybrid in between.
package world

import (
	"bytes"
	"crypto/subtle"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// The onion games.
const (
	TLU = "tlu"
	SLU = "slu"
	STI = "sti"
	LU  = "lu"
)

// The cases into which the proofs split them. Baselines match on these strings.
const (
	MiddleRelay = "j<n"
	ExitRelay   = "j=n"
	ReplyStart  = "j←=0"
	ReplyRelay  = "j←>0"
	Tail        = "tail"
)

// The rules that they can be played by.
const (
	Repaired     = "repaired"
	Printed      = "printed"
	NoReplayList = "no-replay-list"
	ReplayTag    = "replay-tag"
)

// These rules are flawed on purpose, and only controls are played by them.
const (
	// Unchecked has TLU answer for a known header without asking the relay.
	Unchecked = "unchecked"
	// LoadedCoins lets b into the adversary's randomness.
	LoadedCoins = "loaded-coins"
)

// A World answers the requests that have passed the η-, O- and replied lists.
type World interface {
	// First is the packet that the challenge returns.
	First() []byte
	Proc(relay scheme.Relay, packet []byte) scheme.Outcome
	Reply(relay scheme.Relay, packet, message []byte) scheme.Outcome
}

// A Setup says what is played. Case may be empty, to allow any position.
type Setup struct {
	Game, Case, Rules string
	B                 int
	// Hybrid, if set, builds the world in place of B.
	Hybrid func(*Stage) World
}

// A Stage is an accepted challenge, with the honest secret keys filled in.
type Stage struct {
	*trial.T
	trial.Choice
	J, JBack int

	// Real and Replacement seed the two onions.
	Real, Replacement seed.Seed
	// Tags supplies the random payloads that stand for tagged ones.
	Tags *seed.Stream
}

// NewStage draws the challenger's randomness.
func NewStage(t *trial.T, c trial.Choice, j, jBack int) *Stage {
	t.ProcessLayersOnce()
	return &Stage{t, c, j, jBack, t.Secret.Derive("real"), t.Secret.Derive("replacement"), t.Secret.Derive("tags").Stream()}
}

// At reports whether relay is the one that receives layer i of the real onion.
func (s *Stage) At(relay scheme.Relay, i int) bool {
	return i <= len(s.Path)+len(s.Back) && bytes.Equal(relay.Name, s.Relay(i).Name)
}

// Onward is the outcome that sends packet to the relay of layer i.
func (s *Stage) Onward(i int, packet []byte) scheme.Outcome {
	return scheme.Outcome{Kind: scheme.Forward, Next: s.Relay(i).Name, Packet: packet}
}

// Delivered is the outcome of the real onion at its exit.
func (s *Stage) Delivered() scheme.Outcome {
	return scheme.Outcome{Kind: scheme.Exit, Message: s.Message, Receiver: s.Receiver}
}

// Honest is the oracles of step 2, which every world falls back on. The relay
// named Owner is waiting for the reply that State opens.
type Honest struct {
	T            *trial.T
	Owner, State []byte
}

// Awaiting returns the oracles for when the last relay of back holds state.
func Awaiting(t *trial.T, back []scheme.Relay, state []byte) Honest {
	if len(back) == 0 {
		return Honest{T: t}
	}
	return Honest{t, back[len(back)-1].Name, state}
}

// Pending returns the states that relay holds.
func (h Honest) Pending(relay scheme.Relay) [][]byte {
	if bytes.Equal(relay.Name, h.Owner) {
		return [][]byte{h.State}
	}
	return nil
}

// Proc is ProcOnion.
func (h Honest) Proc(relay scheme.Relay, packet []byte) scheme.Outcome {
	return h.T.Process(relay, packet, h.Pending(relay)...)
}

// Reply is FormReply.
func (h Honest) Reply(relay scheme.Relay, packet, message []byte) scheme.Outcome {
	return h.T.Reply(h.T.Secret.Derive("reply "+string(packet)+string(message)), relay, packet, message)
}

// Transplant makes to target the change that turned original into changed:
// target ⊕ changed ⊕ original, at the length of changed.
func Transplant(original, changed, target []byte) []byte {
	result := bytes.Clone(changed)
	subtle.XORBytes(result, result, original)
	subtle.XORBytes(result, result, target)
	return result
}
