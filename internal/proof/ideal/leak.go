package ideal

// A LeakKind says which of F_RSOR's messages to the simulator a [Leak] is.
type LeakKind int

// The kinds of leak.
const (
	// Start: a corrupt sender's onion, or a reply to one, has been created.
	Start LeakKind = iota
	// Hop: From sends TID to the honest relay To, via the corrupt relays Via.
	Hop
	// Message: From sends Message to the receiver To, via the corrupt relays Via.
	// If Via is empty, a repliable one has the reply ID RID. Otherwise it can be
	// answered with TID, and its reply path begins with ReplyVia.
	Message
	// Reply: From sends the reply Message to the corrupt sender To, via Via.
	Reply
	// Tagged: From sends a tagged onion via the corrupt relays Via.
	Tagged
	// ReceiverReply: the receiver From answers RID with Message, via the exit To.
	ReceiverReply
)

// A Leak is all that the simulator learns of one step.
type Leak struct {
	Kind          LeakKind
	From, To      string
	Via, ReplyVia []string
	TID, RID      ID
	Message       []byte
	// SID is set for the first hop of a reply.
	SID ID
	// Own is set if the onion, or the one that it answers, is a corrupt sender's.
	Own *Own
}

// Own is what OutputCorruptSender adds. The paths, which it also gives, are
// the simulator's own choice and so are left out.
type Own struct {
	SID      ID
	Message  []byte
	Answered ID // for a reply, the session of the forward onion
}
