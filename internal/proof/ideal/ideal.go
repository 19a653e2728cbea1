// Package ideal is the ideal functionality F_RSOR. It has no cryptography: an
// onion is a record that it keeps, and the adversary sees only random IDs.
//
// The functionality is reached through two ports. The simulator is given the
// [Adversary] port and the leaks, and can get at nothing else.
package ideal

import (
	"example.com/sphinxgames/internal/network"
	"example.com/sphinxgames/internal/seed"
)

// An ID is a session ID, a temporary ID or a reply ID.
type ID = network.ID

// Config fixes one instance of the functionality.
type Config struct {
	// Honest is the complement of the set Bad.
	Honest  func(party string) bool
	MaxPath int // N
	// NoTagging leaves out the Tag message, as the older functionalities do.
	NoTagging bool
	Slips     network.Slips
}

// An onion is the tuple O.
type onion struct {
	sid        ID
	sender     string // who sent this onion: for a reply, the exit
	receiver   string // R, or for a reply P_r
	message    []byte // nil is ⊥
	path, back []string
	i          int  // how far it has come
	reply      bool // d = b
}

// at is P_{o_k}.
func (o onion) at(k int) string {
	if k == 0 {
		return o.sender
	}
	return o.path[k-1]
}

type inFlight struct {
	onion
	j int // the next honest position
}

// A held is an entry that belongs to one relay.
type held struct {
	relay string
	id    ID
}

type heldReply struct {
	message []byte
	tid     ID
}

type functionality struct {
	Config
	rand *seed.Stream

	onLinks   map[ID]inFlight    // L_o
	buffers   map[held]onion     // B_i
	replies   map[held]heldReply // B^r_i
	tagged    map[ID]bool        // L_tag, by session, since O changes on its way
	back      map[ID]onion       // Back: the forward onion that a tid can answer
	forwardID map[ID]ID          // ID_fwd
	replyIDs  map[held]ID        // Rep_i

	outputs []network.Event
	leaks   []Leak
}

// New returns the two ports of a new functionality.
func New(c Config, coins seed.Seed) (Environment, Adversary) {
	f := &functionality{
		Config: c, rand: coins.Stream(),
		onLinks: map[ID]inFlight{}, buffers: map[held]onion{}, replies: map[held]heldReply{}, tagged: map[ID]bool{},
		back: map[ID]onion{}, forwardID: map[ID]ID{}, replyIDs: map[held]ID{},
	}
	return Environment{f}, Adversary{f}
}

func (f *functionality) newID() ID { return network.NewID(f.rand) }

// tell is Send to a party. What a corrupt one is told, the simulator knows already.
func (f *functionality) tell(party string, e network.Event) {
	if f.Honest(party) {
		f.outputs = append(f.outputs, e)
	}
}

func (f *functionality) takeLeaks() []Leak {
	leaks := f.leaks
	f.leaks = nil
	return leaks
}
