package reports

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/sphinxgames/internal/text/fault"
)

// This file words what every format shows beside the verdict.

func (r *Report) explainedCauses() (all []explanation) {
	seen, status := r.notesOfWins(), r.statuses()
	for i, c := range r.causes() {
		title := fmt.Sprintf("Cause %s%s: %s.", cmp.Or(c.ID, strconv.Itoa(i+1)), status[c.ID], strings.TrimSuffix(c.Text, "."))
		e := explanation{Number: i + 1, Title: title, Example: c.Example}
		add := func(label, text string) { e.Details = addDetail(e.Details, label, text) }
		add("assumption", joined("; ", c.Assumption, prefixed("games lost: ", list(c.Games))))
		bytes := prefixed(byteOrBytes(c.Spots), r.spotsText(c.Spots))
		add("place", cmp.Or(joined("; ", bytes, prefixed("at the ", list(c.Roles))), c.Example.place()))
		add("seen", seen[c.Text])
		if c.Rare {
			add("how often", "only now and then, so the example is one of many tries")
		}
		if c.Step != fault.Step(fault.None) {
			add("proof step", c.Step)
		}
		add("advice", c.Fix)
		if x := c.Example; x != nil {
			parts := slices.DeleteFunc([]string{x.Shape, x.Change, x.Role}, func(s string) bool { return s == "" })
			add("smallest case", strings.Join(parts, "; "))
			if x.PeerAnswer != "" {
				add("the scheme", x.Answer)
				add("the peer", x.PeerAnswer)
			}
		}
		add("reproduce", c.Reproduce)
		all = append(all, e)
	}
	return all
}

func byteOrBytes(spots []Spot) string {
	if len(spots) == 1 && spots[0].Size == 1 {
		return "byte "
	}
	return "bytes "
}

func joined(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), separator)
}

func prefixed(prefix, text string) string {
	if text == "" {
		return ""
	}
	return prefix + text
}

// statuses says how each cause stands to the baseline, if the run was compared with one.
func (r *Report) statuses() map[string]string {
	statuses := map[string]string{}
	if r.Baseline != nil {
		for _, change := range r.Baseline.Causes {
			if change.Status != statusGone {
				statuses[change.ID] = " (" + change.Status + ")"
			}
		}
	}
	return statuses
}

// notesOfWins has, for the text of a finding, what the adversary said of a trial that it won, if that adds to it.
func (r *Report) notesOfWins() map[string]string {
	notes := map[string]string{}
	for _, result := range slices.Backward(r.Results) {
		if f := result.evidence(); f.Witness != nil && len(result.Trials) == 2 && !strings.Contains(f.Text, f.Witness.Note) {
			notes[f.Text], _, _ = strings.Cut(f.Witness.Note, "\n")
		}
	}
	return notes
}

func (x *Example) place() string {
	if x == nil {
		return ""
	}
	return joined("; ", x.Shape, x.Role)
}

func (r *Report) spotsText(spots []Spot) string {
	var places []string
	spans := map[string][]string{}
	for _, s := range spots {
		where := cmp.Or(s.View, "the packet")
		for _, field := range r.Scheme.Fields {
			if s.View == "" && field.Offset <= s.Offset && s.Offset+s.Size <= field.Offset+field.Size {
				where += " (" + field.Name + ")"
				break
			}
		}
		span := strconv.Itoa(s.Offset)
		if s.Size > 1 {
			span += fmt.Sprint("–", s.Offset+s.Size-1)
		}
		places, spans[where] = appendNew(places, where), appendNew(spans[where], span)
	}
	for i, where := range places {
		places[i] = list(spans[where]) + " of " + where
	}
	return list(places)
}

// inputs lists what a unit test of the example needs.
func (x *Example) inputs() (lines []detail) {
	if x == nil {
		return nil
	}
	for _, d := range []detail{
		{Label: "relay name", Text: x.Name}, {Label: "public key", Text: x.Public}, {Label: "secret key", Text: x.Secret},
		{Label: "sender's state", Text: x.Pending}, {Label: "request", Text: x.Input}, {Label: "packet", Text: x.Packet},
	} {
		if d.Code = true; d.Text != "" {
			lines = append(lines, d)
		}
	}
	return lines
}

// untriedLines keeps to a few lines: one for what an addition would allow, and
// one for what none would.
func (r *Report) untriedLines() (lines []string) {
	var allowed, beyond []string
	for _, u := range r.untried() {
		if u.Needs == "" {
			beyond = append(beyond, u.Kind)
		} else {
			allowed = append(allowed, fmt.Sprintf("%s (needs %s)", u.Kind, u.Needs))
		}
	}
	const perLine = 2
	for kinds := range slices.Chunk(allowed, perLine) {
		lines = append(lines, strings.Join(kinds, "; "))
	}
	for kinds := range slices.Chunk(beyond, perLine+1) {
		lines = append(lines, strings.Join(kinds, "; ")+" (beyond any adapter)")
	}
	return lines
}

// untried is all that the run could not look for, with what each accepted fault may hide.
func (r *Report) untried() []Untried {
	if r.Baseline == nil {
		return r.Untried
	}
	return slices.Concat(r.Baseline.Untried, r.Untried)
}
