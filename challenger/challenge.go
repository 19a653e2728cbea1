package challenger

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

// A Challenge is what the adversary submits in step 3. Positions count from 1.
// Corrupt relays come with their secret keys, unless the scheme is a
// [scheme.Layerer].
type Challenge struct {
	Message, Receiver []byte
	// Path ends at the exit. Back ends at [Oracles.Sender]; except in SLU, it
	// may be empty.
	Path, Back []scheme.Relay

	// J is the honest relay's place on Path, in TLU, LU and STI. In STI it is
	// not the exit, and 0 stands for the sender.
	J int
	// JBack is the honest relay's place on Back. In SLU that is
	// [Oracles.Honest], and 0 makes it the exit. In STI it is
	// [Oracles.HonestBack], or the sender if JBack is the last place.
	JBack int

	// PathData and BackData have an entry for each hop, if the scheme has data
	// for hops. Left nil, each hop gets zeros of the least size.
	PathData, BackData [][]byte
}

func (c Challenge) choice() trial.Choice {
	return trial.Choice{Message: c.Message, Receiver: c.Receiver, Path: c.Path, Back: c.Back, PathData: c.PathData, BackData: c.BackData}
}

// Challenge submits the adversary's choice, once, and returns the challenge
// packet. In STI that is the layer after position J, and otherwise the first.
func (o *Oracles) Challenge(c Challenge) []byte {
	game := onionGames[o.setup.Game]
	if o.challenged != nil {
		o.t.Abortf("the challenge is refused: there is only one")
	}
	// Step 4.
	err := cmp.Or(o.checkSizes(c), o.checkRelays(c))
	if err == nil {
		var played string
		if played, err = game.position(o, c); err == nil && o.setup.Case != "" && played != o.setup.Case {
			err = fmt.Errorf("it is for the case %s, but %s is being measured", played, o.setup.Case)
		}
	}
	if err != nil {
		o.t.Abortf("the challenge is refused: %w", err)
	}

	// Steps 5 and 6.
	choice := trial.Choice{Message: own(c.Message), Receiver: own(c.Receiver), Path: o.withKeys(c.Path), Back: o.withKeys(c.Back)}
	choice.PathData, choice.BackData = ownAll(c.PathData), ownAll(c.BackData)
	stage := world.NewStage(o.t, choice, c.J, c.JBack)
	if o.setup.Hybrid != nil {
		o.challenged = o.setup.Hybrid(stage)
	} else {
		o.challenged = game.world(stage, o.setup)
	}
	first := own(o.challenged.First())
	o.t.Log(first, "Challenge: %s, j=%d, j←=%d; the challenger returns %d bytes", choice, c.J, c.JBack, len(first))
	return first
}

var onionGames = map[string]struct {
	// position checks where the honest relays are, and names the case.
	position func(*Oracles, Challenge) (string, error)
	world    func(*world.Stage, world.Setup) world.World
}{
	world.TLU: {tluPosition, newTLU},
	world.LU:  {tluPosition, newTLU},
	world.SLU: {sluPosition, newSLU},
	world.STI: {stiPosition, newSTI},
}

func (o *Oracles) checkSizes(c Challenge) error {
	info := o.t.Info
	switch err := cmp.Or(
		trial.CheckSize("the message", c.Message, o.t.Shortest(info.MessageSize), info.MessageSize),
		trial.CheckSize("the receiver", c.Receiver, info.ReceiverSize, info.ReceiverSize),
		o.checkData(c.PathData, len(c.Path)), o.checkData(c.BackData, len(c.Back)),
	); {
	case err != nil:
		return err
	case len(c.Back) == 0:
		return o.checkLength("the path", len(c.Path), info.MaxPath)
	case !o.t.CanReply():
		return errors.New("it has a reply path, but the scheme has no replies")
	case !holds(c.Back, len(c.Back), o.Sender()):
		return errors.New("the reply path does not end at the sender")
	}
	return cmp.Or(o.checkLength("the path", len(c.Path), info.MaxPath), o.checkLength("the reply path", len(c.Back), info.MaxBack))
}

func (o *Oracles) checkData(data [][]byte, hops int) (err error) {
	if data != nil && len(data) != hops {
		return fmt.Errorf("a path of %d relays has data for %d", hops, len(data))
	}
	for _, d := range data {
		err = cmp.Or(err, trial.CheckSize("a hop's data", d, o.t.Extras.MinDataSize, o.t.Extras.DataSize))
	}
	return err
}

func ownAll(data [][]byte) (copied [][]byte) {
	for _, d := range data {
		copied = append(copied, own(d))
	}
	return copied
}

func (o *Oracles) checkLength(what string, length, longest int) error {
	if shortest := min(o.t.Info.MinPath, longest); length < shortest || length > longest {
		return fmt.Errorf("%s has %d relays, but the scheme allows %d to %d", what, length, shortest, longest)
	}
	return nil
}

// checkRelays leaves to the scheme's Form what only it can know: whether a key
// is valid, and whether a name is reserved.
func (o *Oracles) checkRelays(c Challenge) error {
	known := []scheme.Relay{o.honest, o.honestBack, *o.sender}
	for _, path := range [...][]scheme.Relay{c.Path, c.Back} {
		for i, relay := range path {
			name := trial.Brief(relay.Name)
			if name == "" {
				return errors.New("a relay has no name")
			}
			if slices.ContainsFunc(path[:i], func(r scheme.Relay) bool { return bytes.Equal(r.Name, relay.Name) }) {
				return fmt.Errorf("a path has a cycle through relay %s", name)
			}
			for _, other := range known {
				if other.Name == nil {
					continue // this game has no such relay
				}
				sameName, sameKey := bytes.Equal(other.Name, relay.Name), bytes.Equal(other.Public, relay.Public)
				if sameName && !sameKey {
					return fmt.Errorf("relay %s has two public keys", name)
				}
				if sameKey && !sameName && len(relay.Public) > 0 {
					return fmt.Errorf("relays %s and %s share a public key", trial.Brief(other.Name), name)
				}
			}
			known = append(known, relay)
		}
	}
	return nil
}

// withKeys copies a path, and gives the honest relays their secret keys.
func (o *Oracles) withKeys(path []scheme.Relay) []scheme.Relay {
	copied := make([]scheme.Relay, len(path))
	for i, relay := range path {
		var honest bool
		if copied[i], honest = o.lookUp(relay.Name); !honest {
			copied[i] = public(relay)
			copied[i].Secret = bytes.Clone(relay.Secret)
		}
	}
	return copied
}

// holds reports whether relay is at position j of path.
func holds(path []scheme.Relay, j int, relay scheme.Relay) bool {
	return 1 <= j && j <= len(path) && bytes.Equal(path[j-1].Name, relay.Name)
}
