package trial

import (
	"context"
	"errors"
	"fmt"

	"example.com/sphinxgames/scheme"
)

// NotApplicable says what the scheme lacks for a trial to make sense.
type NotApplicable string

func (n NotApplicable) Error() string { return string(n) }

// ErrWithdrawn says that a request was never sent. A trial that is still needed makes it again.
var ErrWithdrawn = errors.New("the request was withdrawn, because another one hangs")

// A SchemeError is an error, a panic or a hang in one call of the scheme.
type SchemeError struct {
	Op   string
	Err  error
	Peer bool // the call went to the second implementation
	// Short says that its input was shorter than any honest packet of the trial.
	Short bool
	Request
}

func (e *SchemeError) Error() string {
	if e.Peer {
		return "the peer's " + e.Op + ": " + e.Err.Error()
	}
	return e.Op + ": " + e.Err.Error()
}

func (e *SchemeError) Unwrap() error { return e.Err }

// IsSchemeFailure reports whether the format's code failed, as opposed to its
// adapter, the adversary or the run.
func IsSchemeFailure(err error) bool {
	_, failed := errors.AsType[*SchemeError](err)
	return failed && !errors.Is(err, scheme.ErrAdapter)
}

// IsHang reports whether a call ran into its time limit.
func IsHang(err error) bool { return IsSchemeFailure(err) && errors.Is(err, context.DeadlineExceeded) }

// Hang returns the error for a call that outlasted limit.
func Hang(limit fmt.Stringer) error { return hang(fmt.Sprintf("no answer within %s", limit)) }

type hang string

func (h hang) Error() string { return string(h) }

func (hang) Is(target error) bool { return target == context.DeadlineExceeded }

// Unwinding by panic means that no adversary can mistake a failure for an
// answer, and none has to check for one.
type aborted struct{ err error }

// Abort unwinds to the nearest [Catch].
func Abort(err error) { panic(aborted{err}) }

// Catch returns what f aborted with. Any other panic becomes an error too.
func Catch(f func()) (err error) {
	defer func() {
		switch p := recover().(type) {
		case nil:
		case aborted:
			err = p.err
		default:
			err = panicked(p)
		}
	}()
	f()
	return nil
}

// FailedIn reports whether the scheme failed in this operation.
func FailedIn(err error, op string) bool {
	failure, ok := errors.AsType[*SchemeError](err)
	return ok && failure.Op == op
}

// A Request is what a call was given: an onion to form, or some bytes and perhaps their relay.
type Request struct {
	Choice  *Choice
	Relay   scheme.Relay
	Input   []byte
	Pending [][]byte
}
