package lab

import (
	"encoding/json"

	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// Stored is what it takes to show a finding again, with no search and no seed. At most one field
// is set. Reports and baselines hold it, so its fields keep their meaning in later releases.
type Stored struct {
	Layer  *StoredLayer `json:"layer,omitempty"`
	Call   *StoredCall  `json:"call,omitempty"`
	Frozen *Frozen      `json:"frozen,omitempty"`
}

// A StoredLayer is the onion around the two packets of the finding's example.
type StoredLayer struct {
	trial.Route
	Hop      int `json:"hop"`
	Contents int `json:"contents"`
}

// A StoredCall is one request on which the scheme failed.
type StoredCall struct {
	Op      string        `json:"op"`
	Peer    bool          `json:"peer,omitempty"`
	Choice  *trial.Choice `json:"choice,omitempty"`
	Relay   scheme.Relay  `json:"relay,omitzero"`
	Packet  []byte        `json:"packet,omitempty"`
	Pending [][]byte      `json:"pending,omitempty"`
}

// Frozen is a strategy that an adversary has learnt, and the advantage that it had.
type Frozen struct {
	Advantage float64         `json:"advantage"`
	Strategy  json.RawMessage `json:"strategy"`
}

// JSON is for a finding. All that is stored is bytes and finite numbers, so it cannot fail.
func (s Stored) JSON() json.RawMessage {
	text, _ := json.Marshal(s)
	return text
}

// A Resent is what came of sending a finding's stored requests again.
type Resent struct {
	// Shows says what went wrong, if anything did.
	Shows string
	// Misfit says why the requests are not of this format, if they are not.
	Misfit string
}
