package wire

import (
	"io"

	"example.com/sphinxgames/internal/trial/operation"
	"example.com/sphinxgames/scheme"
)

func (p *program) FormTraced(rand io.Reader, o scheme.Onion) (packet, state, trace []byte, err error) {
	err = p.form(rand, o, &packet, &state, &trace)
	return packet, state, trace, err
}

func (p *program) Fail(relay scheme.Relay, packet, message []byte) (failure []byte, err error) {
	err = p.perform(operation.Fail, []any{relay, packet, message}, &failure)
	return failure, err
}

func (p *program) Wrap(relay scheme.Relay, packet, failure []byte) (wrapped []byte, err error) {
	err = p.perform(operation.Wrap, []any{relay, packet, failure}, &wrapped)
	return wrapped, err
}

func (p *program) Blame(trace, failure []byte) (hop int, message []byte, err error) {
	err = p.perform(operation.Blame, []any{trace, failure}, &hop, &message)
	return hop, message, err
}
