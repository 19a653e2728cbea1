package reports

import (
	"slices"
	"strings"
)

// hiddenBy says what each known cause could hide. Changes has the standing of each.
func hiddenBy(causes []Cause, changes []CauseChange) (all []Untried) {
	for i, c := range causes {
		if changes[i].Status == statusKnown {
			all = append(all, Untried{Kind: c.Code.hidden() + ", behind the accepted " + c.ID, Needs: "that one to be mended"})
		}
	}
	return all
}

// hidden says what could go unseen behind an accepted fault of this code.
func (c Code) hidden() string {
	var codes []string
	for _, code := range c.hides() {
		codes = append(codes, string(code))
	}
	switch {
	case c.endsASearch():
		return "all that a search would have tried next"
	case c.isCrash():
		return "other faults of the inputs that crash there"
	}
	return "other faults that show only as " + joined(", or as ", string(c)+" in the same place", strings.Join(codes, ", "))
}

// hides lists the codes of the faults that could go unseen behind an accepted one: its effects, and theirs.
func (c Code) hides() []Code {
	reached := []Code{c}
	for i := 0; i < len(reached); i++ {
		m := reached[i].meaning()
		if reached = appendNew(reached, slices.Concat(m.explains, m.skews, m.obscures)...); i > 0 {
			reached = appendNew(reached, m.covers...)
		}
	}
	root := c.Finding("")
	return slices.DeleteFunc(reached[1:], func(effect Code) bool { return effect.Finding("").measures(root) })
}
