package runner

import (
	"slices"
	"strings"

	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial/operation"
	"example.com/sphinxgames/reports"
)

// A partial adapter says which parts of its library it leaves out.
type partial interface{ Unplayed() string }

// untried lists the kinds of fault that a run could not look for.
func untried(t *target, chosen selection, results []reports.Result) (list []reports.Untried) {
	add := func(missing bool, kind string, needs fault.Addition) {
		sameNeed := func(u reports.Untried) bool { return needs != "" && u.Addition == string(needs) }
		if missing && !slices.ContainsFunc(list, sameNeed) {
			list = append(list, lab.Lacking(kind, needs))
		}
	}
	if adapter, ok := t.subject.Scheme.(partial); ok {
		list = append(list, reports.Untried{Kind: adapter.Unplayed(), Needs: "a fuller adapter"})
	}
	for _, result := range results {
		list = append(list, result.Untried...)
		if result.Assumption != "" && result.Hop == "" && result.Verdict == reports.NotApplicable {
			list = append(list, reports.Untried{Kind: result.Assumption + ": all of it, because " + result.Reason})
		}
	}
	if s, traits := t.subject, t.traits; traits.PacketSize > 0 {
		_, named := (&lab.Lab{Sizes: &s.Sizes, Traits: traits}).Field("beta")
		add(!traits.View, "leaks in the padding", fault.View)
		add(traits.ShortView, "leaks in the padding", fault.WholeView)
		add(!traits.ReplayTag, "replays that pass the filter", fault.ReplayTag)
		for _, missing := range operation.Untried(s, traits) {
			add(true, missing.Kind, missing.Needs)
		}
		add(!s.Extras.Refusals, "senders that crash on, or cut, bad input", fault.Refusals)
		add(!named, "forgeries aimed at the routing block", fault.Beta)
		add(!s.Extras.VariableMessages, "faults at other message lengths", fault.MessageLengths)
		add(s.Extras.DataSize == 0, "faults in data for each hop", fault.HopData)
		add(s.Extras.Layered, "what the end of a path shows of the rest", "")
	}
	var blind []string
	for _, result := range results {
		if result.Blind != "" && result.Hop == "" && !(t.traits.ShortView && result.Game != game.Robustness.Name) {
			blind = append(blind, result.Key.String())
		}
	}
	add(len(blind) > 0, "all that "+strings.Join(blind, ", ")+" did not cover", fault.SmallerPacket)
	if chosen.game != "" || chosen.adversary != "" {
		const kind = "all that the games and adversaries not selected look for"
		list = append(list, reports.Untried{Kind: kind, Needs: "a run of the whole suite"})
	}
	add(true, "timing and other side channels", "")
	add(true, "relay state other than the replay filter", "")
	return list
}
