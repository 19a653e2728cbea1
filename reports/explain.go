package reports

import (
	"cmp"
	"slices"
	"strings"

	"example.com/sphinxgames/internal/text/fault"
)

// This file says which findings are effects of another. A finding of a game with
// two worlds is a symptom: it shows what a fault costs, and seldom which it is.

// assumption is the finding's own, or else that of its kind.
func (f Finding) assumption() string { return cmp.Or(f.Assumption, fault.Assumes(f.Kind)) }

func (s sighting) isSymptom() bool {
	return len(s.of.Trials) == 2 && s.Kind != fault.Header && s.Signature == ""
}

// depth orders findings so that each comes before those that it can explain.
func (s sighting) depth() int {
	switch {
	case s.Signature == fault.KeysWithoutSecret:
		return 0
	case s.assumption() == fault.Randomness && !s.isSymptom(), s.Signature == fault.FewKeys:
		return 1
	case s.of.Game == "assumptions":
		return 2
	case !s.isSymptom():
		return 3
	case s.assumption() != fault.Unknown && !s.showsZerosInHeader():
		return 4
	}
	return 5
}

// explains reports whether the fault behind one finding accounts for another.
func (s sighting) explains(effect sighting) bool {
	cause, broken := s.assumption(), effect.assumption()
	outside := []string{fault.None, fault.Correctness}
	switch {
	case s.overrunsShortPacket() && effect.overrunsShortPacket(): // one check of the length mends every such line
		return true
	case effect.of.Game == "failures" && !fault.IsCrash(effect.Kind) && effect.Kind != fault.Lost: // they use the onion's keys
		return s.Signature == fault.KeysWithoutSecret || s.depth() == 1
	case slices.Contains(outside, cause) || slices.Contains(outside, broken):
		return cause == broken && s.isSymptom() && effect.isSymptom() && s.Kind == effect.Kind
	case s.Signature == fault.KeysWithoutSecret: // no other assumption means anything then
		return broken != fault.Padding || effect.isSymptom() && effect.of.Adversary != "zero-padding"
	case s.Signature == fault.Spent: // all that a relay has used comes out as it went in
		return effect.isSymptom() && effect.Kind == fault.Survives || strings.HasSuffix(effect.Text, fault.HeaderSentOn)
	case strings.HasSuffix(s.Text, fault.ReceiverReadable) && effect.Kind == fault.Length: // the cipher is not at fault
		return false
	case effect.isSymptom():
		return s.explainsSymptom(effect)
	case cause == fault.Randomness || s.Signature == fault.FewKeys: // keys and tags repeat with the coins that they come from
		repeats := strings.HasPrefix(effect.Signature, "recurs ") || strings.HasPrefix(effect.Signature, "weak ")
		return effect.Kind == fault.Repeat || repeats || effect.Signature == fault.SharedTag
	case effect.Signature == fault.ChangedHeader: // a relay that drops the copy leaves its filter nothing to do
		return s.Kind == fault.Header
	case cause == fault.KEM && broken == cause: // both name one key
		return s.key() != "" && s.key() == effect.key()
	}
	// One payload has one cipher, so its faults are told apart only by the check at each end.
	sawAll := s.of.Game == "assumptions" || effect.beside && effect.of == s.of
	return cause == broken && (s.Signature == fault.InTheClear || cause == fault.PRP && sawAll && s.sharesRole(effect))
}

func (s sighting) explainsSymptom(effect sighting) bool {
	switch cause, broken := s.assumption(), effect.assumption(); {
	case broken == cause:
		return true
	case broken == fault.Unknown:
		return cause != fault.MAC && cause != fault.NoReplay
	case s.depth() == 1: // so few keys make so few keystreams that their bits are biased
		return effect.Kind == fault.Leak && effect.Bias
	case cause == fault.Padding: // a keystream that is used as padding cancels itself
		return effect.showsZerosInHeader()
	case s.Signature == fault.InTheClear: // zeros and repeats show through
		inView := len(effect.Spots) > 0 && effect.Spots[0].View != ""
		return broken == fault.Padding && (cause == fault.PRG || !inView) || broken == fault.Randomness
	}
	return false
}

func (f Finding) showsZerosInHeader() bool {
	return f.assumption() == fault.PRG && strings.Contains(f.Text, " zero only when ")
}

// overrunsShortPacket reports whether Go's own bounds check failed on a packet that was cut.
func (f Finding) overrunsShortPacket() bool {
	message := f.crashMessage()
	overrun := strings.HasPrefix(message, "runtime error:") && strings.Contains(message, "out of range")
	return overrun && f.Example != nil && len(f.Example.Packet) < len(f.Example.Original)
}

// key is the name of the key that a finding is about, if it is about one.
func (f Finding) key() string {
	_, name, _ := strings.Cut(f.Signature, " ")
	return name
}

func (s sighting) sharesRole(other sighting) bool {
	shared := func(role string) bool { return slices.Contains(other.Roles, role) }
	return len(s.Roles) == 0 || len(other.Roles) == 0 || slices.ContainsFunc(s.Roles, shared)
}

// explain joins each group of findings to an earlier one that accounts for it.
func explain(groups [][]sighting) (roots [][]sighting) {
	for _, group := range groups {
		slices.SortStableFunc(group, func(a, b sighting) int { return a.depth() - b.depth() })
	}
	rank := func(group []sighting) int {
		if group[0].beside {
			return 2*group[0].depth() + 1
		}
		return 2 * group[0].depth()
	}
	slices.SortStableFunc(groups, func(a, b []sighting) int { return rank(a) - rank(b) })
	for _, group := range groups {
		// A cause of the same assumption is the likeliest.
		i := slices.IndexFunc(roots, func(root []sighting) bool {
			return root[0].assumption() == group[0].assumption() && root[0].explains(group[0])
		})
		if i < 0 {
			i = slices.IndexFunc(roots, func(root []sighting) bool { return root[0].explains(group[0]) })
		}
		if i < 0 {
			roots = append(roots, group)
			continue
		}
		for _, effect := range group {
			effect.explained = true
			roots[i] = append(roots[i], effect)
		}
	}
	return roots
}
