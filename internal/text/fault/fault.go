// Package fault names the kinds of failure and the roles that a finding can hit.
// Reports store these strings.
package fault

import "slices"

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
	Repeat   = "repeat"
	Forged   = "forged"
)

// The roles.
const (
	Relay      = "relay"
	Exit       = "exit"
	ReplyRelay = "reply relay"
	Sender     = "sender"
)

// kinds has the most serious first, each with the assumption that it breaks unless a finding names another.
var kinds = [][2]string{
	{Repeat, Randomness}, {Survives, Unknown}, {Key, KEM}, {Header, MAC}, {Payload, PRP}, {Length, PRP}, {Replay, NoReplay},
	{Forged, None}, {Memory, None}, {Hang, None}, {Crash, None}, {Leak, Unknown},
	{Lost, Correctness}, {Cut, Correctness}, {Disagree, None}, {Marked, None},
}

// Seriousness is lower for a more serious kind.
func Seriousness(kind string) int {
	if i := slices.IndexFunc(kinds, func(k [2]string) bool { return k[0] == kind }); i >= 0 {
		return i
	}
	return len(kinds)
}

// Assumes returns the assumption that a kind of failure breaks.
func Assumes(kind string) string {
	return slices.Concat(kinds, [][2]string{{1: Unknown}})[Seriousness(kind)][1]
}

// IsCrash reports whether a kind is a failure of the scheme's code to return.
func IsCrash(kind string) bool { return kind == Crash || kind == Hang || kind == Memory }
