// Package wire connects the games to a packet format in any language, through
// one JSON object a line on standard input and output. The protocol is
// described in docs/protocol.md.
package wire

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/scheme"
)

// A Program is a scheme that runs in child processes, one for each concurrent
// call. It is a [scheme.Replier] if it has the feature "replies", a
// [scheme.Sealer] if it has "seal", and always a [scheme.Extender] and a
// [scheme.Revealer]. Close ends every child.
type Program interface {
	scheme.Scheme
	io.Closer
}

// Start runs argv, without a shell, and asks it to describe itself; ctx applies
// to that alone. A request that outlasts timeout, and does so again
// on a new child, is a hang.
func Start(ctx context.Context, argv []string, timeout time.Duration) (Program, error) {
	if len(argv) == 0 || timeout <= 0 {
		return nil, errors.New("a program needs a command and a time limit above 0")
	}
	p := &program{pool: &pool{argv: argv, limit: timeout, children: map[*child]bool{}}}
	stop := context.AfterFunc(ctx, func() { p.Close() })
	err := p.ask(message{"op": "describe"}, func(o object) { p.description = readDescription(o) })
	if !stop() {
		err = context.Cause(ctx)
	}
	switch {
	case err != nil:
		return nil, errors.Join(fmt.Errorf("describe: %w", err), p.Close())
	case p.has("replies") && p.has("seal"):
		return struct {
			replyingProgram
			sealer
		}{replyingProgram{p}, sealer{p.pool}}, nil
	case p.has("replies"):
		return replyingProgram{p}, nil
	case p.has("seal"):
		return struct {
			*program
			sealer
		}{p, sealer{p.pool}}, nil
	}
	return p, nil
}

type program struct {
	*pool
	description
}

func (p *program) Describe() scheme.Info { return p.info }

func (p *program) Extras() scheme.Extras { return p.extras }

// Features implements [trial.Process].
func (p *program) Features() []string { return p.features }

func (p *program) askSeeded(rand io.Reader, request message, read func(object)) error {
	s, err := seed.Read(rand)
	if err != nil {
		return err
	}
	request["seed"] = s[:]
	return p.ask(request, read)
}

func (p *program) KeyGen(rand io.Reader) (relay scheme.Relay, err error) {
	err = p.askSeeded(rand, message{"op": "keygen"}, func(o object) { relay = readRelay(o) })
	return relay, err
}

func (p *program) Form(rand io.Reader, onion scheme.Onion) (packet, state []byte, err error) {
	request := message{
		"op": "form", "message": onion.Message, "receiver": onion.Receiver,
		"path": writeHops(onion.Path, onion.PathData), "back": writeHops(onion.Back, onion.BackData),
	}
	err = p.askSeeded(rand, request, func(o object) { packet, state = o.need("packet").bytes("packet"), o.bytes("state") })
	return packet, state, err
}

func (p *program) Process(relay scheme.Relay, packet []byte, pending [][]byte) (out scheme.Outcome, err error) {
	err = p.ask(atRelay("process", relay, packet, pending), func(o object) { out = readOutcome(o, p.info.ReceiverSize > 0) })
	return out, err
}

func (p *program) Secrets(relay scheme.Relay, packet []byte, pending [][]byte) (secrets map[string][]byte, err error) {
	err = p.ask(atRelay("process", relay, packet, pending), func(o object) { secrets = readSecrets(o) })
	return secrets, err
}

func atRelay(op string, relay scheme.Relay, packet []byte, pending [][]byte) message {
	return message{"op": op, "relay": writeRelay(relay), "packet": packet, "pending": pending}
}

type sealer struct{ children *pool }

func (s sealer) Seal(relay scheme.Relay, packet, view []byte, pending [][]byte) (sealed []byte, err error) {
	request := atRelay("seal", relay, packet, pending)
	request["view"] = view
	err = s.children.ask(request, func(o object) { sealed = o.need("packet").bytes("packet") })
	if !bytes.Equal(sealed, packet) {
		s.children.weighing.Store(true)
	}
	return sealed, err
}

type replyingProgram struct{ *program }

func (p replyingProgram) Reply(rand io.Reader, exit scheme.Relay, packet, reply []byte) (out scheme.Outcome, err error) {
	request := message{"op": "reply", "relay": writeRelay(exit), "packet": packet, "message": reply}
	err = p.askSeeded(rand, request, func(o object) { out = readOutcome(o, false) })
	return out, err
}
