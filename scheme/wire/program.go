// Package wire connects the games to a packet format in any language, through
// one JSON object a line on standard input and output. The protocol is
// described in docs/protocol.md.
package wire

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/scheme"
)

// A Program is a scheme that runs in child processes, one for each concurrent
// call. It is a [scheme.Replier] if it has the feature "replies". Close ends
// every child.
type Program interface {
	scheme.Scheme
	io.Closer
}

// Start runs argv, without a shell, and asks it to describe itself; ctx applies
// to that alone. A request that takes longer than timeout is a hang.
func Start(ctx context.Context, argv []string, timeout time.Duration) (Program, error) {
	if len(argv) == 0 || timeout <= 0 {
		return nil, errors.New("a program needs a command and a time limit above 0")
	}
	p := &program{pool: &pool{argv: argv, limit: timeout, children: map[*child]bool{}}}
	stop := context.AfterFunc(ctx, func() { p.Close() })
	var replies bool
	err := p.ask(message{"op": "describe"}, func(o object) { p.info, replies = readInfo(o) })
	if !stop() {
		err = context.Cause(ctx)
	}
	switch {
	case err != nil:
		return nil, errors.Join(fmt.Errorf("describe: %w", err), p.Close())
	case replies:
		return replyingProgram{p}, nil
	}
	return p, nil
}

type program struct {
	*pool
	info scheme.Info
}

func (p *program) Describe() scheme.Info { return p.info }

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
		"path": writeHops(onion.Path), "back": writeHops(onion.Back),
	}
	err = p.askSeeded(rand, request, func(o object) { packet, state = o.need("packet").bytes("packet"), o.bytes("state") })
	return packet, state, err
}

func (p *program) Process(relay scheme.Relay, packet []byte, pending [][]byte) (out scheme.Outcome, err error) {
	request := message{"op": "process", "relay": writeRelay(relay), "packet": packet, "pending": pending}
	err = p.ask(request, func(o object) { out = readOutcome(o, p.info.ReceiverSize > 0) })
	return out, err
}

type replyingProgram struct{ *program }

func (p replyingProgram) Reply(rand io.Reader, exit scheme.Relay, packet, reply []byte) (out scheme.Outcome, err error) {
	request := message{"op": "reply", "relay": writeRelay(exit), "packet": packet, "message": reply}
	err = p.askSeeded(rand, request, func(o object) { out = readOutcome(o, false) })
	return out, err
}
