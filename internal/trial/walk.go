package trial

import (
	"bytes"
	"fmt"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/scheme"
)

// Relays runs the relays that an onion meets.
type Relays interface {
	Process(relay scheme.Relay, packet []byte, pending ...[]byte) scheme.Outcome
	FormReply(exit scheme.Relay, packet, message []byte) scheme.Outcome
}

// FormReply is Reply with fresh coins. It makes a trial a [Relays].
func (t *T) FormReply(exit scheme.Relay, packet, message []byte) scheme.Outcome {
	t.replies++
	return t.Reply(t.Coins.Derive(fmt.Sprint("reply ", t.replies)), exit, packet, message)
}

// A Route is an onion's choice, with what it takes to bring a reply home.
type Route struct {
	Choice
	// State is the sender's, and Reply is the message with which the exit answers.
	State []byte `json:"state,omitempty"`
	Reply []byte `json:"reply,omitempty"`
}

// Pending returns the states that the relay at a hop holds. Only the sender has one.
func (r Route) Pending(hop int) [][]byte {
	if r.At(hop).Expected() == scheme.Reply {
		return [][]byte{r.State}
	}
	return nil
}

// A Step is what happened at one hop.
type Step struct {
	Place
	Relay  scheme.Relay
	Packet []byte // as it came in
	Out    scheme.Outcome
	// Onward is Out or, at an exit that was asked for one, its reply.
	Onward scheme.Outcome
}

// A Walk is a packet's way along a route, as far as it got.
type Walk struct {
	Route
	Steps []Step
	// Arrived says that every hop did what its role is. Next is then the packet
	// for the hop after the last, if there is one.
	Arrived bool
	Next    []byte
}

// Walk hands packet to the relay at hop from, and carries what comes out to each
// later hop before to. The exit replies if the walk goes on past it.
func (r Route) Walk(relays Relays, from, to int, packet []byte) Walk {
	return r.walk(relays, from, to, packet, to > len(r.Path))
}

// Approach is Walk, up to the packet for hop to, even if that is the exit's reply.
func (r Route) Approach(relays Relays, from, to int, packet []byte) Walk {
	return r.walk(relays, from, to, packet, true)
}

func (r Route) walk(relays Relays, from, to int, packet []byte, replies bool) Walk {
	w := Walk{Route: r, Arrived: true, Next: packet, Steps: make([]Step, 0, max(to-from, 0))}
	for hop := from; hop < to && w.Arrived; hop++ {
		s := Step{Place: r.At(hop), Relay: r.Relay(hop + 1), Packet: w.Next}
		s.Out = relays.Process(s.Relay, s.Packet, r.Pending(hop)...)
		s.Onward, w.Arrived = s.Out, s.Out.Kind == s.Expected()
		if w.Arrived && s.Replies() && replies {
			s.Onward = relays.FormReply(s.Relay, s.Packet, r.Reply)
			w.Arrived = s.Onward.Kind == scheme.Forward
		}
		w.Steps, w.Next = append(w.Steps, s), s.Onward.Packet
	}
	return w
}

// Send forms an onion, and walks it and its reply to the end.
func (t *T) Send(from seed.Seed, c Choice, reply []byte) Walk {
	packet, state := t.Form(from, c)
	return Route{c, state, reply}.Walk(t, 0, c.Hops(), packet)
}

// Last returns the last step, or none if the walk was empty.
func (w Walk) Last() (s Step) {
	if len(w.Steps) > 0 {
		s = w.Steps[len(w.Steps)-1]
	}
	return s
}

// Problem returns the first step at which something is not as the sender chose
// it, and says what. It is empty if all is well.
func (w Walk) Problem(sizes *Sizes) (Step, string) {
	if loss := w.Loss(sizes); loss != nil {
		return loss.Step, loss.Text
	}
	return Step{}, ""
}

// A Loss is a step at which something is not as the sender chose it. Of names that thing.
type Loss struct {
	Step
	Of, Text string
}

func (l *Loss) Error() string { return l.Text }

// Loss returns the first, or nil if all is well.
func (w Walk) Loss(sizes *Sizes) *Loss {
	for _, s := range w.Steps {
		if of, problem := w.problemAt(s, sizes); problem != "" {
			return &Loss{s, of, s.Name() + " " + problem}
		}
	}
	return nil
}

func (w Walk) problemAt(s Step, sizes *Sizes) (of, problem string) {
	message := w.Message
	if s.Out.Kind == scheme.Reply {
		message = w.Reply
	}
	switch {
	case s.Out.Kind != s.Expected():
		return fault.OtherKind, Answer(s.Out).String()
	case sizes.Extras.DataSize > 0 && !bytes.Equal(s.Out.Data, sizes.DataFor(w.Choice, s.Hop+1)):
		return fault.OtherData, "gets the wrong data " + difference(s.Out.Data, sizes.DataFor(w.Choice, s.Hop+1))
	case s.Out.Kind == scheme.Exit && !bytes.Equal(s.Out.Receiver, w.Receiver):
		return fault.OtherMessage, "delivers to the wrong receiver " + difference(s.Out.Receiver, w.Receiver)
	case s.Out.Kind != scheme.Forward && !bytes.Equal(s.Out.Message, message):
		return fault.OtherMessage, "gets the wrong message " + difference(s.Out.Message, message)
	case s.Onward.Kind == scheme.Drop:
		return fault.OtherReply, "is asked to reply, and " + Answer(s.Onward).String()
	case s.Onward.Kind == scheme.Forward && !bytes.Equal(s.Onward.Next, w.Relay(s.Hop+2).Name):
		return fault.OtherNext, fmt.Sprintf("sends it to %s, and not to %s", Brief(s.Onward.Next), Brief(w.Relay(s.Hop+2).Name))
	}
	return "", ""
}

func difference(got, want []byte) string {
	if len(got) != len(want) {
		return fmt.Sprintf("(%d bytes in place of %d)", len(got), len(want))
	}
	i := 0
	for got[i] == want[i] {
		i++
	}
	return fmt.Sprintf("(byte %d is %#02x in place of %#02x)", i, got[i], want[i])
}
