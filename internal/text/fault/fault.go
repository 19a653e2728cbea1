// Package fault names the kinds of failure and the roles that a finding can hit.
// Reports store these strings.
package fault

// The kinds of failure.
const (
	Crash    = "crash"
	Hang     = "hang"
	Memory   = "memory"
	Key      = "key"
	Survives = "survives"
	Header   = "header"
	Payload  = "payload"
	Length   = "length"
	Replay   = "replay"
	Leak     = "leak"
	Lost     = "lost"
	Cut      = "cut"
	Disagree = "disagree"
	Marked   = "marked"
)

// The roles.
const (
	Relay      = "relay"
	Exit       = "exit"
	ReplyRelay = "reply relay"
	Sender     = "sender"
)

// A Meaning is what a kind of failure is, and where it breaks the paper's proof.
type Meaning struct{ Kind, Step string }

// Meanings lists the kinds, the most serious first.
func Meanings() []Meaning {
	const outside = "none: the proof assumes that every algorithm returns"
	return []Meaning{
		{Survives, "the hops that rest on kem: after an honest relay, alpha must be as good as new"},
		{Key, "the hops that rest on kem: each layer's keys must be secret, random and independent"},
		{Header, "the hops that rest on mac: a relay must drop every header but the one that was sent"},
		{Payload, "the hops that rest on prp: a change must destroy the whole payload, and be noticed at the end"},
		{Length, "the hops that rest on prp and prg, which hide contents only among packets of one length"},
		{Replay, "the η-lists of every game: a relay must answer each onion once"},
		{Memory, outside},
		{Hang, outside},
		{Crash, outside},
		{Leak, "the hops that rest on padding, prg and prp: all that a relay need not read must look random"},
		{Lost, "RSOR-Correctness, which every other property assumes"},
		{Cut, "RSOR-Correctness: what FormOnion accepts must arrive"},
		{Disagree, "none: the proof assumes that all parties run one algorithm"},
		{Marked, "none: the proof assumes that all senders run one algorithm"},
	}
}

// IsCrash reports whether a kind is a failure of the scheme's code to return.
func IsCrash(kind string) bool { return kind == Crash || kind == Hang || kind == Memory }
