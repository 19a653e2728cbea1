package wire

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"

	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/operation"
	"example.com/sphinxgames/scheme"
)

// Serve speaks the program's end of the protocol for s, until in ends. A bad
// request, or a panic in s, gets an error for its answer.
func Serve(s scheme.Scheme, in io.Reader, out io.Writer) error {
	requests := newLineReader(in)
	server := &operation.Server{Scheme: s}
	defer trial.Catch(func() { _ = server.Close() }) // nobody is left to hear of a failure
	// It takes an onion to find out, and the runner asks often.
	description := sync.OnceValues(func() (message, error) { return describe(s) })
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
		if panicked := trial.Catch(func() { answer, err = serve(server, description, line) }); panicked != nil {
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

func serve(s *operation.Server, description func() (message, error), line []byte) (message, error) {
	request, err := parseObject(line)
	if err != nil {
		return nil, err
	}
	name := request.need("op").text("op")
	i := slices.IndexFunc(operation.All, func(op *operation.Operation) bool { return op.Name == name })
	switch {
	case name == "describe":
		return description()
	case i < 0:
		request.failf("unknown op %s", excerpt([]byte(name)))
		return nil, *request.err
	}
	op, answer := operation.All[i], message{}
	values, err := op.Perform(s, func(into ...any) {
		if request.scan(op.Request, into); !op.OfferedBy(s.Scheme) {
			request.failf("%s", op.Absent)
		}
		if *request.err != nil {
			trial.Abort(*request.err)
		}
	})
	if err != nil {
		return nil, err
	}
	return answer, answer.put(op.Answer, values)
}
