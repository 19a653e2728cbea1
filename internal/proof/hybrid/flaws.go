package hybrid

// A hop that changes what an ideal primitive hides rests on that primitive and
// on nothing real. These rules spoil it.
const (
	plainPermutations = "plain-permutations"
	zeroPads          = "zero-pads"
)

// Each hop plays its own controls, so those are cheap ones.
const small = "group=toy,message=16,hops=3,"

// A Flaw is one way to break the assumption that a hop rests on.
type Flaw struct {
	Sphinx string // options of the reference Sphinx
	Rules  string
}

// Flaws lists the ways to break step k. It is empty for a step that rests on nothing.
func (c Chain) Flaws(k int) []Flaw {
	before, after := c.after(k), c.after(k+1)
	if before.decoyPayload != after.decoyPayload || before.decoyBlock != after.decoyBlock {
		return []Flaw{{small + "payload=plain", plainPermutations}}
	}
	return map[string][]Flaw{
		KEM:     {{Sphinx: small + "bug=fixed-keys"}, {Sphinx: small + "blinding=off"}, {Sphinx: "group=x25519,message=16,hops=3"}},
		MAC:     {{Sphinx: small + "mac=1"}},
		PRP:     {{Sphinx: small + "payload=plain,reply=plain"}, {Sphinx: small + "payload=stream"}},
		PRG:     {{Sphinx: small + "bug=no-keystream"}},
		OTP:     {{small, zeroPads}},
		Padding: {{Sphinx: small + "padding=zero"}, {Sphinx: small + "bug=keystream-reuse"}},
	}[c.Steps[k].Assumption]
}
