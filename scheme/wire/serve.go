package wire

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// Serve speaks the program's end of the protocol for s, until in ends. A bad
// request, or a panic in s, gets an error for its answer.
func Serve(s scheme.Scheme, in io.Reader, out io.Writer) error {
	requests := newLineReader(in)
	var encoded []byte
	for {
		line, err := readLine(requests)
		if err == io.EOF {
			return nil
		}
		if err != nil {
			return fmt.Errorf("reading a request: %w", err)
		}
		var answer message
		if panicked := trial.Catch(func() { answer, err = serve(s, line) }); panicked != nil {
			err = panicked
		}
		if errors.Is(err, scheme.ErrRefused) {
			answer = message{"refused": strings.Replace(err.Error(), scheme.ErrRefused.Error()+": ", "", 1)}
		} else if err != nil {
			answer = message{"error": err.Error()}
		}
		encoded = answer.appendLine(encoded[:0])
		if _, err := out.Write(encoded); err != nil {
			return fmt.Errorf("writing an answer: %w", err)
		}
	}
}

func serve(s scheme.Scheme, line []byte) (message, error) {
	request, err := parseObject(line)
	if err != nil {
		return nil, err
	}
	perform := operation(s, request)
	if *request.err != nil {
		return nil, *request.err
	}
	return perform()
}

// operation reads a request, and returns what performs it.
func operation(s scheme.Scheme, request object) func() (message, error) {
	switch op := request.need("op").text("op"); op {
	case "describe":
		return func() (message, error) { return describe(s) }
	case "keygen":
		rand := readSeed(request)
		return func() (message, error) {
			relay, err := s.KeyGen(rand)
			return writeRelay(relay), err
		}
	case "form":
		request.need("message", "path")
		rand, onion := readSeed(request), scheme.Onion{Message: request.bytes("message"), Receiver: request.bytes("receiver")}
		onion.Path, onion.PathData = readHops(request, "path")
		onion.Back, onion.BackData = readHops(request, "back")
		return func() (message, error) {
			packet, state, err := s.Form(rand, onion)
			return message{"packet": packet}.optional("state", state), err
		}
	case "process":
		request.need("relay", "packet")
		relay, packet, pending := readRelay(request.child("relay")), request.bytes("packet"), list(request, "pending", request.asBytes)
		return func() (message, error) { return process(s, relay, packet, pending) }
	case "seal":
		request.need("relay", "packet", "view")
		relay, packet, pending := readRelay(request.child("relay")), request.bytes("packet"), list(request, "pending", request.asBytes)
		view := request.bytes("view")
		return func() (message, error) {
			sealer, ok := s.(scheme.Sealer)
			if !ok {
				return nil, errors.New("the scheme cannot seal")
			}
			sealed, err := sealer.Seal(relay, packet, view, pending)
			return message{"packet": sealed}, err
		}
	case "reply":
		request.need("relay", "packet", "message")
		rand, exit, packet, reply := readSeed(request), readRelay(request.child("relay")), request.bytes("packet"), request.bytes("message")
		return func() (message, error) {
			replier, ok := s.(scheme.Replier)
			if !ok {
				return nil, errors.New("the scheme has no replies")
			}
			out, err := replier.Reply(rand, exit, packet, reply)
			return writeOutcome(out), err
		}
	default:
		request.failf("unknown op %s", excerpt([]byte(op)))
		return nil
	}
}

func process(s scheme.Scheme, relay scheme.Relay, packet []byte, pending [][]byte) (message, error) {
	var secrets map[string][]byte
	if revealer, ok := s.(scheme.Revealer); ok {
		// It gets a copy, because a scheme may change a packet in place.
		secrets, _ = revealer.Secrets(relay, bytes.Clone(packet), pending) // Process reports what is wrong
	}
	out, err := s.Process(relay, packet, pending)
	answer := writeOutcome(out)
	if len(secrets) > 0 {
		answer["secrets"] = writeSecrets(secrets)
	}
	return answer, err
}

func readSeed(request object) io.Reader {
	var s seed.Seed
	if b := request.need("seed").bytes("seed"); copy(s[:], b) != len(s) || len(b) > len(s) {
		request.failf("the seed has %d bytes, not %d", len(b), len(s))
	}
	return s.Reader()
}
