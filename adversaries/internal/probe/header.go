package probe

import (
	"bytes"
	"math"
	"slices"

	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// JudgeHeader finds a changed header that is accepted, and says what harm that does.
func JudgeHeader(k *lab.Kit, at shape.Layer, packet []byte) (scheme.Outcome, *reports.Finding) {
	const accepts = "it accepts the changed header"
	out, honest := at.Process(k, packet), at.Out
	found := func(code reports.Code, text string) (scheme.Outcome, *reports.Finding) {
		return out, new(code.Finding(accepts + text))
	}
	switch same := actsAlike(out, honest) && bytes.Equal(out.Packet, honest.Packet); {
	case out.Kind == scheme.Drop:
		return out, nil
	case !bytes.Equal(out.ReplayTag, honest.ReplayTag):
		return found(reports.CodeHeaderNewTag, " with a new replay tag, so the copy passes the filter and links the onion")
	case !same && showsChange(k, at, out):
		return found(reports.CodeHeaderMarked, ", and the change shows in what it sends on: a mark that no replay filter stops")
	case !same:
		return found(reports.CodeHeaderUnchecked, "; its output is random in part, and may hide a mark")
	case len(honest.ReplayTag) == 0:
		return found(reports.CodeHeaderUnchecked, "; with no replay tag given, whether the filter stops the copy is unknown")
	}
	return found(reports.CodeHeaderAlias, "; the replay tag and the output stay the same, "+
		"so this loses the paper's game but need link nothing (try -rules replay-tag)")
}

func actsAlike(a, b scheme.Outcome) bool {
	return a.Kind == b.Kind && bytes.Equal(a.Next, b.Next) && bytes.Equal(a.Data, b.Data) &&
		bytes.Equal(a.Receiver, b.Receiver) && bytes.Equal(a.Message, b.Message)
}

// showsChange reports whether an output differs from the honest one where the relay draws nothing at random.
func showsChange(k *lab.Kit, at shape.Layer, out scheme.Outcome) bool {
	const repeats = 6 // a random byte stays the same that often once in 2^48
	honest := at.Out.Packet
	var differing []int
	for i := range min(len(honest), len(out.Packet)) {
		if honest[i] != out.Packet[i] {
			differing = append(differing, i)
		}
	}
	otherLength := len(out.Packet) != len(honest)
	for range repeats {
		again := at.Process(k, at.Packet).Packet
		if bytes.Equal(again, honest) {
			return true
		}
		differing = slices.DeleteFunc(differing, func(i int) bool { return i >= len(again) || again[i] != honest[i] })
		otherLength = otherLength && len(again) == len(honest)
	}
	return len(differing) > 0 || otherLength || !actsAlike(out, at.Out)
}

// Headers returns the header's scan.
func Headers(l *lab.Lab) Scanned {
	Oversize(l, "header bytes", l.Traits.HeaderSize)
	return l.Shared("header scan", func(l *lab.Lab) any { return ByChance(l, HeaderScan.Run(l)) }).(Scanned)
}

// ByChance makes each accepted change again, on other onions. Those that pass on some only are
// all over a header, and show one fault: a MAC that is short, or is compared badly.
func ByChance(l *lab.Lab, s Scanned) Scanned {
	const sample = 16
	var rest, lucky, mixed, ofKeys []search.Own
	for _, w := range s.Witnesses {
		if some := search.Spread(w.Changes, sample); w.IsCrash() || len(alwaysPassing(l, some)) == len(some) {
			rest = append(rest, w)
		} else if sure := alwaysPassing(l, w.Changes); len(sure) > 0 {
			rest, mixed = append(rest, again(l, sure, JudgeHeader)...), append(mixed, w)
		} else if w.Rare, w.Sporadic = true, true; w.Part == fault.InKey && w.Inputs[0].Change.Size > 1 {
			ofKeys = append(ofKeys, w)
		} else {
			lucky = append(lucky, w)
		}
	}
	// Whether another form of a key passes may depend on the relay's secret, whatever the MAC is.
	if len(lucky) == 0 && l.Effort.Changes == math.MaxInt {
		s.Witnesses = search.Merge(rest, ofKeys, mixed)
		return s
	}
	lucky = slices.Concat(lucky, ofKeys, mixed)
	for i, w := range lucky {
		lucky[i] = Recoded(w, reports.CodeMACShort)
		lucky[i].Text = w.Occasion() + ": it accepts the changed header, as happens with some onions only"
		lucky[i].Signature, lucky[i].Part, lucky[i].Rare, lucky[i].Sporadic = "", "", true, true
	}
	slices.SortStableFunc(lucky, func(a, b search.Own) int { return slices.Index(Harms, a.Harm) - slices.Index(Harms, b.Harm) })
	s.Witnesses = search.Merge(rest, lucky)
	return s
}

// alwaysPassing keeps the changes that a relay accepts on a dozen onions.
func alwaysPassing(l *lab.Lab, inputs []search.Input) (sure []search.Input) {
	const onions = 12
	dropped := make([]bool, len(inputs))
	l.Own(len(inputs), func(i int, k *lab.Kit) {
		for n := 0; n < onions && !dropped[i]; n++ {
			at := inputs[i].Reach(k)
			changed := inputs[i].Change.Apply(at.Packet)
			_ = k.Attempt(func() { dropped[i] = at.Process(k, changed).Kind == scheme.Drop }) // the guard keeps a crash
		}
	})
	for i, in := range inputs {
		if !dropped[i] {
			sure = append(sure, in)
		}
	}
	return sure
}

// Recoded gives a witness another code, and keeps its text and its place.
func Recoded(w search.Own, code reports.Code) search.Own {
	named := code.Finding(w.Text)
	w.Code, w.Kind, w.Assumption, w.Fix = code, named.Kind, named.Assumption, named.Fix
	return w
}

// Sampled is for changes that were made once, and so may have passed by luck.
func Sampled(found []search.Own) []search.Own {
	for i, w := range found {
		if w.Kind == fault.Header {
			found[i] = Recoded(w, reports.CodeHeaderForged)
		}
	}
	return found
}
