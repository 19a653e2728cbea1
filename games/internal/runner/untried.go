package runner

import (
	"slices"
	"strings"

	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/trial/operation"
	"example.com/sphinxgames/reports"
)

// untried lists the kinds of fault that a run could not look for.
func untried(t *target, chosen selection, results []reports.Result) (list []reports.Untried) {
	add := func(missing bool, kind, needs string) {
		if missing && !slices.ContainsFunc(list, func(u reports.Untried) bool { return strings.HasSuffix(u.Kind, kind) }) {
			list = append(list, reports.Untried{Kind: kind, Needs: needs})
		}
	}
	for _, result := range results {
		list = append(list, result.Untried...)
		if result.Assumption != "" && result.Hop == "" && result.Verdict == reports.NotApplicable {
			list = append(list, reports.Untried{Kind: result.Assumption + ": all of it, because " + result.Reason})
		}
	}
	if s, traits := t.subject, t.traits; traits.PacketSize > 0 {
		_, named := (&lab.Lab{Sizes: &s.Sizes, Traits: traits}).Field("beta")
		add(!traits.View, "leaks in the padding", "a view")
		add(traits.ShortView, "leaks in the padding", "a view of the whole routing block")
		add(!traits.ReplayTag, "replays that pass the filter", "a replay_tag")
		for _, missing := range operation.Untried(s, traits) {
			add(true, missing.Kind, missing.Needs)
		}
		add(!s.Extras.Refusals, "senders that crash on, or cut, bad input", "refusals")
		add(!named, "forgeries aimed at the routing block", "the field beta")
		add(!s.Extras.VariableMessages, "faults at other message lengths", "min_message_size, if the format has them")
		add(s.Extras.DataSize == 0, "faults in data for each hop", "data_size, if the format has it")
		add(s.Extras.Layered, "what the end of a path shows of the rest", "")
	}
	var blind []string
	for _, result := range results {
		if result.Blind != "" && result.Hop == "" && !(t.traits.ShortView && result.Game != game.Robustness.Name) {
			blind = append(blind, result.Key.String())
		}
	}
	add(len(blind) > 0, "all that "+strings.Join(blind, ", ")+" did not cover", "a smaller packet")
	add(chosen.game != "" || chosen.adversary != "", "all that the games and adversaries not selected look for", "a run of the whole suite")
	add(true, "timing and other side channels", "")
	add(true, "relay state other than the replay filter", "")
	return list
}
