// Package hybrid runs the five hybrid arguments of the paper's appendix.
//
// A hybrid is a value of [settings]. A chain starts from the zero value, which
// is the game's b=0, and each step changes one setting, until it is b=1. The
// worlds build real packets from whatever the settings say.
package hybrid

import (
	"example.com/sphinxgames/internal/sphinx/format"
	"example.com/sphinxgames/internal/trial/world"
)

// What a hop can rest on.
const (
	KEM     = "kem"
	MAC     = "mac"
	PRP     = "prp"
	PRG     = "prg"
	OTP     = "otp"
	Padding = "padding"
	None    = "none" // the two hybrids are distributed alike, or all but
)

// An ideal says how much of one layer has been idealised.
type ideal struct {
	keys   bool // random, in place of h_* and h_b
	strict bool // the relay drops any other header with this alpha
	perm   bool // a random permutation, in place of π
	stream bool // a random string, in place of ρ
}

type settings struct {
	relay  ideal // the honest relay's layer; in STI, that on the reply path
	sender ideal // the last layer of the reply
	prefix ideal // layer j of an onion whose first j layers are never shown

	// What the honest relay does with the challenge packet.
	intactReply    bool // replies only if the payload is the expected one
	comparePayload bool // compares the payload, in place of decrypting it
	fixedHeader    bool // outputs the expected header without computing it

	// The payload.
	decoyPayload    bool // a random message for a random receiver
	decoyBlock      bool // the forward onion carries an unrelated reply header
	randomReplyPerm bool // a random permutation, in place of π(k̃)
	forwardPayload  bool // the reply is encrypted as a forward onion would be

	// The header.
	endsAtRelay bool // the honest relay's beta says that the path ends there
	randomBeta  bool // the honest relay's beta holds random bytes
	exitEnding  bool // the reply's last beta says "exit"
	tailKEM     tailKEM
	tailFiller  tailFiller

	// What is no longer computed.
	noPrefix, noSuffix bool
}

// A tailKEM says where the layers after the honest relay get their keys.
type tailKEM int

const (
	sameKEM     tailKEM = iota // from the onion's own exponent
	freshKEM                   // from a new one
	prefixedKEM                // from a new one, blinded along a new prefix
)

// A tailFiller says what stands for Φ_j in the layers after the honest relay.
type tailFiller int

const (
	ownFiller tailFiller = iota
	randomFiller
	prefixFiller // that of the new prefix
	noFiller     // more padding takes its place
)

// A Step leads from the hybrid before it to the one that it names. A name with
// a letter is a part of the paper's next hybrid.
type Step struct {
	Name, Assumption, Text string
	change                 func(*settings)
}

// A Chain is one hybrid argument. It starts at H0.
type Chain struct {
	Steps []Step
	build func(*engine) world.World
}

// For returns the chain for a case of TLU, SLU or STI.
func For(played string) Chain {
	return map[string]Chain{
		world.ExitRelay:   {tluAtExit, buildTLU},
		world.MiddleRelay: {tluInMiddle, buildTLU},
		world.ReplyStart:  {sluAtExit, buildReplyStart},
		world.ReplyRelay:  {sluInMiddle, buildReplyRelay},
		world.Tail:        {stiSteps, buildSTI},
	}[played]
}

// after returns the hybrid that the first k steps lead to.
func (c Chain) after(k int) (s settings) {
	for _, step := range c.Steps[:k] {
		step.change(&s)
	}
	return s
}

// World returns the builder of the hybrid after k steps, for the variant f.
// Rules are those of a [Flaw], or any others for sound ideal primitives.
func (c Chain) World(f *format.Format, k int, rules string) func(*world.Stage) world.World {
	s := c.after(k)
	return func(stage *world.Stage) world.World {
		own, fresh := format.NewCoins(stage.Real), format.NewCoins(stage.Replacement)
		return c.build(&engine{Stage: stage, settings: s, f: f, rules: rules, own: own, fresh: fresh})
	}
}
