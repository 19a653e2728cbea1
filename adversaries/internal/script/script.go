// Package script drives a network from a list of steps that fit any world, and
// records what happens in a form that does not depend on random bytes.
package script

// Relays is how many relays a script has. They are numbered from 0.
const Relays = 5

// A Script says who is corrupt and what is done.
type Script struct {
	Corrupt [Relays]bool
	Steps   []Step
}

// A Step sends a letter, or else takes one waiting thing a step further.
type Step struct {
	Letter *Letter
	// Pick chooses among the things waiting, counting back from the newest.
	Pick  int
	Twist Twist
}

// A Letter is an onion's sender and paths. The sender is added to the end of
// Back if it is repliable. A corrupt sender forms the onion itself.
type Letter struct {
	Sender     int
	Path, Back []int
	Repliable  bool
	// Stray makes a corrupt sender leave itself off Back, so that the reply is unsolicited.
	Stray bool
}

// A Twist is how the adversary interferes with a step. One that does not apply
// to the thing picked does nothing.
type Twist string

// The twists.
const (
	Honestly  Twist = ""
	Drop      Twist = "drop"
	Again     Twist = "again"     // repeat something that is already done
	Tag       Twist = "tag"       // flip the last bit of an onion or a message
	Maul      Twist = "maul"      // flip a bit of an onion's header
	Truncate  Twist = "truncate"  // cut a byte off an onion
	Forge     Twist = "forge"     // claim that it comes from another relay
	Misdirect Twist = "misdirect" // deliver it to another relay
	SwapID    Twist = "swap ID"   // use another reply ID
	Shortcut  Twist = "shortcut"  // the adversary answers in the receiver's place
)

// Draw makes up a script. IntN returns a number from 0 to n-1.
func Draw(intN func(n int) int, steps int) Script {
	// Mostly honest steps on the newest things, or no onion would get far.
	twists := []Twist{Tag, Tag, Tag, Again, Again, Forge, Forge, Drop, Maul, Truncate, Misdirect, SwapID, Shortcut}
	const honestShare, letterEvery = 4, 12

	var s Script
	for i := range s.Corrupt {
		s.Corrupt[i] = intN(5) >= 3
	}
	for i := range steps {
		step := Step{Pick: max(0, intN(8)-4)}
		if i%letterEvery == 0 {
			step.Letter = &Letter{Sender: intN(Relays), Path: drawPath(intN, 1+intN(4)), Back: drawPath(intN, intN(3)),
				Repliable: intN(4) < 3, Stray: intN(4) == 3}
		} else if k := intN((1+honestShare)*len(twists)) - honestShare*len(twists); k >= 0 {
			step.Twist = twists[k]
		}
		s.Steps = append(s.Steps, step)
	}
	return s
}

func drawPath(intN func(int) int, n int) []int {
	order := [Relays]int{0, 1, 2, 3, 4}
	for i := range n {
		k := i + intN(Relays-i)
		order[i], order[k] = order[k], order[i]
	}
	return order[:n]
}
