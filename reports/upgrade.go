package reports

import "example.com/sphinxgames/internal/text/fault"

// This file gives the reports of earlier releases what later ones hold as data. It
// is the only one that reads a report's sentences. They are frozen here as they were released.

var releasedNeeds = map[string]fault.Addition{
	"a view": fault.View, "a view of the whole routing block": fault.WholeView, "a view, with a drop too": fault.DropView,
	"a replay_tag": fault.ReplayTag, "seal": fault.Seal, "seal, or the feature seeded": fault.SealOrSeeded,
	"secrets": fault.Secrets, "secrets, with a drop too": fault.DropSecrets, "replies, if the format has them": fault.Replies,
	"a process that takes a secret which does not belong to the public key": fault.WrongSecret,
	"filter": fault.Filter, "failures, if the format has them": fault.Failures, "refusals": fault.Refusals,
	"the field alpha": fault.Alpha, "the field beta": fault.Beta, "min_message_size, if the format has them": fault.MessageLengths,
	"data_size, if the format has it": fault.HopData, "a smaller packet": fault.SmallerPacket,
}

func (u Untried) addition() fault.Addition {
	if u.Addition != "" {
		return fault.Addition(u.Addition)
	}
	return releasedNeeds[u.Needs]
}
