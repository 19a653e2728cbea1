package fault

// An Addition is something more that an adapter could give, to let a run look for
// more. Reports store these strings.
type Addition string

// The additions.
const (
	View           Addition = "view"
	WholeView      Addition = "whole-view"
	DropView       Addition = "drop-view"
	ReplayTag      Addition = "replay-tag"
	Seal           Addition = "seal"
	SealOrSeeded   Addition = "seal-or-seeded"
	Secrets        Addition = "secrets"
	DropSecrets    Addition = "drop-secrets"
	WrongSecret    Addition = "wrong-secret"
	Replies        Addition = "replies"
	Filter         Addition = "filter"
	Failures       Addition = "failures"
	Refusals       Addition = "refusals"
	Alpha          Addition = "alpha"
	Beta           Addition = "beta"
	MessageLengths Addition = "message-lengths"
	HopData        Addition = "hop-data"
	SmallerPacket  Addition = "smaller-packet"
)

// Needs says what the adapter must do.
func (a Addition) Needs() string {
	return map[Addition]string{
		View:           "a view",
		WholeView:      "a view of the whole routing block",
		DropView:       "a view, with a drop too",
		ReplayTag:      "a replay_tag",
		Seal:           "seal",
		SealOrSeeded:   "seal, or the feature seeded",
		Secrets:        "secrets",
		DropSecrets:    "secrets, with a drop too",
		WrongSecret:    "a process that takes a secret which does not belong to the public key",
		Replies:        "replies, if the format has them",
		Filter:         "filter",
		Failures:       "failures, if the format has them",
		Refusals:       "refusals",
		Alpha:          "the field alpha",
		Beta:           "the field beta",
		MessageLengths: "min_message_size, if the format has them",
		HopData:        "data_size, if the format has it",
		SmallerPacket:  "a smaller packet",
	}[a]
}
