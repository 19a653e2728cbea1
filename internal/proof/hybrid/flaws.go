package hybrid

// A hop that changes what an ideal primitive hides rests on that primitive and
// on nothing real. These rules spoil it.
const (
	plainPermutations = "plain-permutations"
	zeroPads          = "zero-pads"
)

// A Flaw is one way to break the assumption that a hop rests on.
type Flaw struct {
	Sphinx string // options of the reference Sphinx
	Rules  string
}

// Flaws lists the ways to break step k. It is empty for a step that rests on nothing.
func (c Chain) Flaws(k int) []Flaw {
	before, after := c.after(k), c.after(k+1)
	if before.decoyPayload != after.decoyPayload || before.decoyBlock != after.decoyBlock {
		return []Flaw{{"payload=plain", plainPermutations}}
	}
	return map[string][]Flaw{
		KEM:     {{Sphinx: "bug=fixed-keys"}, {Sphinx: "blinding=off"}, {Sphinx: "group=x25519"}},
		MAC:     {{Sphinx: "mac=1"}},
		PRP:     {{Sphinx: "payload=plain,reply=plain"}, {Sphinx: "payload=stream"}},
		PRG:     {{Sphinx: "bug=no-keystream"}},
		OTP:     {{Rules: zeroPads}},
		Padding: {{Sphinx: "padding=zero"}, {Sphinx: "bug=keystream-reuse"}},
	}[c.Steps[k].Assumption]
}
