package scheme

// Info states a format's sizes, in bytes, and its limits. No size may exceed
// 1 MiB, and no path 256 relays.
type Info struct {
	// Name appears in reports. Adversaries are not shown it.
	Name string

	MinPath int // the shortest path, forward and, as far as MaxBack allows, back; 0 means 1
	MaxPath int // the longest forward path
	MaxBack int // the longest reply path, the sender included; 0 means MaxPath

	ReceiverSize int // may be 0
	MessageSize  int
	ReplySize    int // 0 means MessageSize

	// HeaderSize splits a packet. What follows the header, perhaps nothing,
	// is the payload.
	HeaderSize int

	// Fields optionally name parts of a packet for reports. Attacks that need
	// the layout look for "alpha", "beta" and "gamma".
	Fields []Field
}

// A Field is a named range of a packet's bytes.
type Field struct {
	Name   string `json:"name"`
	Offset int    `json:"offset"`
	Size   int    `json:"size"`
}
