package scheme

import "errors"

// Extras is what a format has beyond [Info]. The zero value adds nothing.
type Extras struct {
	// With VariableMessages, messages and replies may have any length from
	// MinMessageSize, which may be 0, up to their size.
	VariableMessages bool
	MinMessageSize   int

	// If DataSize is above 0, each hop carries from MinDataSize to DataSize
	// bytes for that relay alone: see [Onion.PathData] and [Outcome.Data].
	DataSize, MinDataSize int

	// With VariableHeaders, [Info.HeaderSize] is unused, and the payload is the
	// last PayloadSize bytes of a packet, perhaps none.
	VariableHeaders bool
	PayloadSize     int

	// Layered says that a relay's position is public by design, as where headers
	// shrink. Games then compare onions at equal positions, and STI does not apply.
	Layered bool

	// Refusals says that Form and Reply may be given what does not fit, and then
	// return [ErrRefused].
	Refusals bool

	// FilterCapacity is how many packets a [Filterer]'s relay promises to remember
	// under one key; 0 is all. FilterDropRate is the share of fresh packets that it
	// may drop by design, as a Bloom filter does.
	FilterCapacity int
	FilterDropRate float64

	// The message of a [Failer]'s failure has from MinFailureSize to FailureSize bytes.
	FailureSize, MinFailureSize int
}

// An Extender is a [Scheme] with [Extras]. They are not part of [Info], so that
// a wrapper that passes on another scheme's Info promises none of them.
type Extender interface {
	Extras() Extras
}

// A Sealer is a [Scheme] that can act as a malicious sender. It must give
// [Outcome.View].
type Sealer interface {
	// Seal is the inverse of the view. The relay accepts packet, and view is its
	// view with some bytes changed. The result keeps the packet's key material,
	// passes the relay's MAC and decrypts to view, as far as a sender can choose
	// that. For an unchanged view it is packet.
	Seal(relay Relay, packet, view []byte, pending [][]byte) ([]byte, error)
}

// A Revealer is a [Scheme] that shows its keys to the checks of key hygiene. No
// adversary of a game with two worlds can ask for them.
type Revealer interface {
	// Secrets returns each key that the relay derives from packet. The names are
	// the adapter's own, except "shared" for the secret that the others come from.
	Secrets(relay Relay, packet []byte, pending [][]byte) (map[string][]byte, error)
}

// ErrRefused is what Form and Reply wrap for input that does not fit: an empty
// or long path, a bad key or name, a long message or long data. For input that
// fits it is a failure, like any other error.
var ErrRefused = errors.New("refused")
