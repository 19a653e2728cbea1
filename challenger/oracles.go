package challenger

import (
	"bytes"
	"maps"

	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

// Oracles is the adversary's side of one onion game.
type Oracles struct {
	*Kit

	setup              world.Setup
	honest, honestBack scheme.Relay  // honestBack only in STI
	sender             *scheme.Relay // made when first asked for
	challenged         world.World   // nil before the challenge

	// The lists change here and nowhere else, so they change alike in every world.
	etaList, onionList, replied map[entry]bool
}

// An entry is a header, a tag or a packet, as one relay saw it.
type entry struct{ relay, bytes string }

// Play runs adversary, which may use fork to copy the oracles with their lists.
//
// Deprecated: It is exported for the runner, which alone can supply a trial. Use games.Options.Custom.
func Play(t *trial.T, setup world.Setup, adversary func(o *Oracles, fork func() *Oracles) bool) bool {
	t.ByTag = setup.Rules == world.ReplayTag
	for setup.Rules == world.LoadedCoins && t.Coins.Stream().IntN(2) != setup.B {
		t.Coins = t.Coins.Derive("loaded")
	}
	// Step 1.
	o := &Oracles{
		Kit: NewKit(t), setup: setup,
		honest: t.KeyGen(t.Secret.Derive("P_H")), sender: new(scheme.Relay),
		etaList: map[entry]bool{}, onionList: map[entry]bool{}, replied: map[entry]bool{},
	}
	t.Log(nil, "the honest relay is %s", trial.Brief(o.honest.Name))
	if setup.Game == world.STI {
		o.honestBack = t.KeyGen(t.Secret.Derive("P_H back"))
		t.Log(nil, "the honest relay of the reply path is %s", trial.Brief(o.honestBack.Name))
	}
	output := adversary(o, func() *Oracles {
		fork := *o
		fork.etaList, fork.onionList, fork.replied = maps.Clone(o.etaList), maps.Clone(o.onionList), maps.Clone(o.replied)
		return &fork
	})
	if o.challenged == nil {
		t.Abortf("the adversary never asked for the challenge, so it attacked nothing")
	}
	return output
}

// Honest returns P_H, without its secret key.
func (o *Oracles) Honest() scheme.Relay { return public(o.honest) }

// HonestBack returns STI's second honest relay P_H←, without its secret key.
func (o *Oracles) HonestBack() scheme.Relay {
	if o.setup.Game != world.STI {
		o.t.Abortf("only sti has a second honest relay, and this is %s", o.setup.Game)
	}
	return public(o.honestBack)
}

// Sender returns P_S, without its secret key.
func (o *Oracles) Sender() scheme.Relay {
	if o.sender.Name == nil {
		*o.sender = o.t.KeyGen(o.t.Secret.Derive("P_S"))
		o.t.Log(nil, "the sender is %s", trial.Brief(o.sender.Name))
	}
	return public(*o.sender)
}

func public(r scheme.Relay) scheme.Relay {
	return scheme.Relay{Name: bytes.Clone(r.Name), Public: bytes.Clone(r.Public)}
}

// Proc has an honest relay process packet. It drops a header that it has seen.
// No answer has a reason, a view, a replay tag or the relay's data.
func (o *Oracles) Proc(relay scheme.Relay, packet []byte) scheme.Outcome {
	relay = o.mustBeHonest(relay)
	var out scheme.Outcome
	if header, tag := o.identify(relay, packet); !o.etaList[header] && !o.etaList[tag] {
		o.onionList[entry{header.relay, string(packet)}] = true
		if o.challenged == nil {
			out = world.Honest{T: o.t}.Proc(relay, packet)
		} else {
			out = o.challenged.Proc(relay, packet)
		}
		// A real filter stores a tag only for what it accepts.
		if o.setup.Rules != world.NoReplayList && (tag == header || out.Kind != scheme.Drop) {
			o.etaList[header], o.etaList[tag] = true, true
		}
	}
	out = censor(out)
	o.t.Log(packet, "Proc: honest relay %s gets %d bytes and %s", trial.Brief(relay.Name), len(packet), trial.Answer(out))
	return out
}

// Reply has an honest exit answer a packet that it was given through Proc. It
// answers each header once.
func (o *Oracles) Reply(relay scheme.Relay, packet, message []byte) scheme.Outcome {
	relay = o.mustBeHonest(relay)
	o.t.CheckReplySize(message)
	var out scheme.Outcome
	if o.onionList[entry{string(relay.Name), string(packet)}] {
		_, tag := o.identify(relay, packet)
		again := o.replied[tag]
		o.replied[tag] = true
		switch {
		case again && o.setup.Rules != world.Printed: // repair 3
		case again || o.challenged == nil:
			out = world.Honest{T: o.t}.Reply(relay, packet, message)
		default:
			out = o.challenged.Reply(relay, packet, message)
		}
	}
	out = censor(out)
	o.t.Log(message, "Reply: honest relay %s is asked to reply %s and %s", trial.Brief(relay.Name), trial.Brief(message), trial.Answer(out))
	return out
}

// identify returns the entries by which a relay knows a packet. They are the
// same, unless the rules go by replay tags and the scheme gives one.
func (o *Oracles) identify(relay scheme.Relay, packet []byte) (header, tag entry) {
	header = entry{string(relay.Name), "header " + string(o.t.Header(packet))}
	if o.t.ByTag {
		if given := o.t.Process(relay, packet).ReplayTag; len(given) > 0 {
			return header, entry{header.relay, "tag " + string(given)}
		}
	}
	return header, header
}

// censor keeps only what the paper's oracles output.
func censor(out scheme.Outcome) scheme.Outcome {
	switch out.Kind {
	case scheme.Forward:
		return scheme.Outcome{Kind: out.Kind, Next: own(out.Next), Packet: own(out.Packet)}
	case scheme.Exit:
		return scheme.Outcome{Kind: out.Kind, Receiver: own(out.Receiver), Message: own(out.Message)}
	case scheme.Reply:
		return scheme.Outcome{Kind: out.Kind, Message: own(out.Message)}
	}
	return scheme.Outcome{}
}

// own copies b so that neither nil nor spare capacity shows where it came from.
func own(b []byte) []byte { return append(make([]byte, 0, len(b)), b...) }

// lookUp returns the honest relay of this name, with its secret key.
func (o *Oracles) lookUp(name []byte) (scheme.Relay, bool) {
	for _, relay := range [...]scheme.Relay{o.honest, o.honestBack, *o.sender} {
		if len(name) > 0 && bytes.Equal(relay.Name, name) {
			return relay, true
		}
	}
	return scheme.Relay{}, false
}

func (o *Oracles) mustBeHonest(relay scheme.Relay) scheme.Relay {
	honest, ok := o.lookUp(relay.Name)
	if !ok {
		o.t.Abortf("the adversary asked an oracle about relay %s, which is not honest", trial.Brief(relay.Name))
	}
	return honest
}
