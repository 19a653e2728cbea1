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

// The parts of a packet that a finding can be in.
const (
	InLength  = "length"
	InKey     = "key"
	InHeader  = "header"
	InPayload = "payload"
	InView    = "view"
)

// The ways in which two implementations can differ, or an honest onion go wrong.
const (
	PeerAccepts  = "peer-accepts"
	PeerDrops    = "peer-drops"
	OtherKind    = "kind"
	OtherNext    = "next"
	OtherData    = "data"
	OtherMessage = "message"
	OtherPacket  = "packet"
	OtherFailure = "failure"
	OtherReply   = "reply"
)

// IsCrash reports whether a kind is a failure of the scheme's code to return.
func IsCrash(kind string) bool { return kind == Crash || kind == Hang || kind == Memory }
