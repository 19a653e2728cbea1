package scheme

import "strconv"

// A Kind says what a relay did with a packet.
type Kind int

// The kinds of outcome.
const (
	Drop    Kind = iota // the packet was rejected
	Forward             // Packet goes on to the relay Next
	Exit                // Message leaves the network for Receiver
	Reply               // Message is a reply that has reached its sender
)

// String returns the kind's name in the wire protocol.
func (k Kind) String() string {
	switch k {
	case Drop:
		return "drop"
	case Forward:
		return "relay"
	case Exit:
		return "exit"
	case Reply:
		return "reply"
	}
	return "kind " + strconv.Itoa(int(k))
}

// An Outcome is a relay's answer to a packet. The zero value is a drop.
type Outcome struct {
	Kind Kind

	Next, Packet      []byte
	Receiver, Message []byte

	// Reason optionally explains a drop.
	Reason string

	// View is optional: all that the relay decrypted, starting with the routing
	// block and including what it normally throws away. A corrupt relay reads
	// it even for a packet that it drops. Attacks on padding need it.
	View []byte

	// ReplayTag is optional: what the relay's own replay filter would store.
	ReplayTag []byte

	// Data is what this relay was sent, if [Extras.DataSize] is set.
	Data []byte
}
