package reports

import "encoding/json"

// A Finding says what an adversary saw, and where.
type Finding struct {
	// Code is absent in reports of earlier releases. Kind, Assumption and Fix follow from it.
	Code Code `json:"code,omitempty"`
	// Text and Fix are for people, and may be worded otherwise in any release.
	Text string `json:"text,omitempty"`
	Fix  string `json:"fix,omitempty"`

	Assumption string `json:"assumption,omitempty"`
	Kind       string `json:"kind,omitempty"`

	// Signature tells faults of one code apart: it is a key's name, or the words of a crash.
	Signature string `json:"signature,omitempty"`
	// Site is the file and line of a crash, if known. It then counts in place of Signature.
	Site string `json:"site,omitempty"`
	// Part is the part of a packet, or the kind of input, that the fault is in.
	Part string `json:"part,omitempty"`
	// Roles and Spots say how far the fault reaches.
	Roles []string `json:"roles,omitempty"`
	Spots []Spot   `json:"spots,omitempty"`

	Example *Example `json:"example,omitempty"`
	Witness *Witness `json:"witness,omitempty"`
	// Stored is what a recheck plays again, if it needs no search. Later releases read it, and users should not.
	Stored json.RawMessage `json:"stored,omitempty"`
	// Sporadic says that the fault shows by chance, so another seed may find it in other roles and bytes.
	Sporadic bool `json:"sporadic,omitempty"`
	// Rare says that most onions of its shape do not show it.
	Rare bool `json:"rare,omitempty"`
	// Diagnosis says that a direct check found it, which was played to explain the row's own findings.
	Diagnosis bool `json:"diagnosis,omitempty"`
	// Undiagnosed says that such a check could not be played, so the finding's cause may be of any assumption.
	Undiagnosed bool `json:"undiagnosed,omitempty"`
	// Bias says that the best clue is one of frequency: it holds more often in one world.
	Bias bool `json:"bias,omitempty"`
	// Searched says that the witness is a trial of the search, and none of those that are counted.
	Searched bool `json:"searched,omitempty"`
}

// namesAFault is false for the finding of an error, which may hold only a transcript.
func (f Finding) namesAFault() bool { return f.Code != "" || f.Kind != "" }

// An Example is the smallest input that shows a finding, with all that a unit
// test needs. Bytes are in hex.
type Example struct {
	Shape  string `json:"shape"`
	Role   string `json:"role,omitempty"`
	Change string `json:"change,omitempty"`

	// The relay that gets the packet, and the state that it holds as a sender.
	Name    string `json:"name,omitempty"`
	Public  string `json:"public,omitempty"`
	Secret  string `json:"secret,omitempty"`
	Pending string `json:"pending,omitempty"`

	// Original is the packet before the change, if there is one.
	Original string `json:"original,omitempty"`
	Packet   string `json:"packet,omitempty"`
	// Input is what the sender or a relay was given, as a request of the wire protocol.
	Input string `json:"input,omitempty"`

	Answer     string `json:"answer,omitempty"`
	PeerAnswer string `json:"peer_answer,omitempty"`
}

// Shapes says which onions a search tried: path lengths, positions and contents.
type Shapes struct {
	Tried int `json:"tried"`
	// Partial says that not every combination was among them.
	Partial bool `json:"partial,omitempty"`
	// Measured is the worst one, if one stood out. Otherwise each measured trial
	// draws one of Drawn shapes, and the interval is on their average.
	Measured string `json:"measured,omitempty"`
	Drawn    int    `json:"drawn,omitempty"`
	// Rarest is set if long paths are drawn less often than short ones. The rarest
	// shape then comes once in so many trials, and the average is weighted.
	Rarest int `json:"rarest,omitempty"`
	// Hidden bounds how often the adversary can win in any one of those.
	Hidden float64 `json:"hidden,omitempty"`
}

// An Untried is a kind of fault that a run could not look for. If it is
// about one assumption, Kind starts with that and a colon.
type Untried struct {
	Kind string `json:"kind"`
	// Needs is the one addition that would allow it. It is empty if none would.
	Needs string `json:"needs,omitempty"`
	// Addition names that, if it is a part of the protocol that the adapter does not give.
	Addition string `json:"addition,omitempty"`
}

// A Spot is a range of weak bytes.
type Spot struct {
	// View names the relay's view that the range is in. It is empty for a packet.
	View string `json:"view,omitempty"`
	// ViewSize is the length of that view.
	ViewSize int `json:"view_size,omitempty"`
	Offset   int `json:"offset"`
	Size     int `json:"size"`
}

// A Witness is one trial, as it was played.
type Witness struct {
	World string `json:"world,omitempty"` // empty in a game with one world
	Trial int    `json:"trial"`
	// Note is what the adversary said of it.
	Note       string  `json:"note,omitempty"`
	Transcript []Event `json:"transcript"`
}

// An Event is a line of a transcript. Data is the packet, view or message
// concerned, in hex.
type Event struct {
	Text string `json:"text"`
	Data string `json:"data,omitempty"`
}
