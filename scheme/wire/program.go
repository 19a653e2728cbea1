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

	"example.com/sphinxgames/internal/trial/operation"
	"example.com/sphinxgames/scheme"
)

// A Program is a scheme that runs in child processes, one for each concurrent
// call or, once it has played a game, for each of that run's workers. It is a
// [scheme.Replier] if it has the feature "replies", a [scheme.Sealer] if it has
// "seal", and always a [scheme.Extender] and a [scheme.Revealer]. It has the methods
// of the other optional interfaces too, which return an error unless it has their
// feature. Close ends every child.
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
	err := p.ask(describeRequest, false, func(o object) { p.description = readDescription(o) })
	if !stop() {
		err = context.Cause(ctx)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("describe: %w", err), p.Close())
	}
	return p.typed(), nil
}

// typed is for callers that assert Replier and Sealer, so those two methods need types of
// their own. Any other goes on program, and [operation.Operation.OfferedBy] decides.
func (p *program) typed() Program {
	switch {
	case p.has("replies") && p.has("seal"):
		return struct {
			replyingProgram
			sealer
		}{replyingProgram{p}, sealer{p}}
	case p.has("replies"):
		return replyingProgram{p}
	case p.has("seal"):
		return struct {
			*program
			sealer
		}{p, sealer{p}}
	}
	return p
}

type program struct {
	*pool
	description
	withdrawable bool
}

// Withdrawable implements [trial.Process].
func (p *program) Withdrawable() scheme.Scheme {
	return (&program{p.pool, p.description, true}).typed()
}

func (p *program) Describe() scheme.Info { return p.info }

func (p *program) Extras() scheme.Extras { return p.extras }

// Features implements [trial.Process].
func (p *program) Features() []string { return p.features }

// perform sends the values of a request, and scans the answer into the rest.
func (p *program) perform(op *operation.Operation, values []any, into ...any) error {
	request, err := p.request(op, values)
	if err != nil {
		return err
	}
	return p.ask(request, p.withdrawable, func(answer object) { answer.scan(op.Answer, into) })
}

func (p *program) request(op *operation.Operation, values []any) (message, error) {
	if op.Feature != "" && !p.has(op.Feature) {
		return nil, fmt.Errorf("%w: %s", scheme.ErrAdapter, op.Absent)
	}
	request := message{"op": op.Name}
	return request, request.put(op.Request, values)
}

func (p *program) KeyGen(rand io.Reader) (relay scheme.Relay, err error) {
	err = p.perform(operation.KeyGen, []any{rand}, &relay)
	return relay, err
}

func (p *program) Form(rand io.Reader, o scheme.Onion) (packet, state []byte, err error) {
	err = p.form(rand, o, &packet, &state)
	return packet, state, err
}

func (p *program) form(rand io.Reader, o scheme.Onion, into ...any) error {
	path, back := writeHops(o.Path, o.PathData), writeHops(o.Back, o.BackData)
	return p.perform(operation.Form, []any{rand, o.Message, o.Receiver, path, back}, into...)
}

func (p *program) Process(relay scheme.Relay, packet []byte, pending [][]byte) (out scheme.Outcome, err error) {
	err = p.perform(operation.Process, []any{relay, packet, pending}, outcome{&out, p.info.ReceiverSize > 0})
	return out, err
}

func (p *program) Secrets(relay scheme.Relay, packet []byte, pending [][]byte) (secrets map[string][]byte, err error) {
	_, secrets, err = p.Reveal(relay, packet, pending)
	return secrets, err
}

// Reveal implements [trial.Process].
func (p *program) Reveal(relay scheme.Relay, packet []byte, pending [][]byte) (out scheme.Outcome, secrets map[string][]byte, err error) {
	err = p.perform(operation.Process, []any{relay, packet, pending}, outcome{&out, p.info.ReceiverSize > 0}, &secrets)
	return out, secrets, err
}

type sealer struct{ p *program }

func (s sealer) Seal(relay scheme.Relay, packet, view []byte, pending [][]byte) (sealed []byte, err error) {
	err = s.p.perform(operation.Seal, []any{relay, packet, pending, view}, &sealed)
	if !bytes.Equal(sealed, packet) {
		s.p.weighing.Store(true)
	}
	return sealed, err
}

type replyingProgram struct{ *program }

func (p replyingProgram) Reply(rand io.Reader, exit scheme.Relay, packet, reply []byte) (out scheme.Outcome, err error) {
	err = p.perform(operation.Reply, []any{rand, exit, packet, reply}, outcome{into: &out})
	return out, err
}
