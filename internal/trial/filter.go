package trial

import (
	"fmt"
	"io"
	"slices"

	"example.com/sphinxgames/scheme"
)

// A Filter is a running relay, behind the guard of a trial.
type Filter struct {
	t    *T
	open func() (scheme.Filter, error)
	own  scheme.Filter
}

// WithFilter runs a session with a relay whose filter starts empty.
func (t *T) WithFilter(relay scheme.Relay, pending [][]byte, session func(*Filter)) {
	f := &Filter{t: t, open: func() (scheme.Filter, error) {
		opened, err := t.Scheme.(scheme.Filterer).OpenFilter(copyRelay(relay), copyStates(pending))
		if err == nil && opened == nil {
			err = fmt.Errorf("%w: it returns no filter", scheme.ErrAdapter)
		}
		return opened, err
	}}
	f.own = askAgainBy(t, "open", nil, f.open, func() error { return f.onAnother(func(scheme.Filter) error { return nil }) })
	if err := Catch(func() { session(f) }); err != nil {
		go Catch(func() { _ = closeFilter(f.own) }) // a relay that has failed may well hang now
		Abort(err)
	}
	f.call("close", nil, closeFilter)
}

// Receive hands the relay a burst, and says which packets it did not drop.
func (f *Filter) Receive(packets ...[]byte) []bool {
	receive := func(filter scheme.Filter) ([]bool, error) {
		copies := make([][]byte, len(packets))
		for i, packet := range packets {
			copies[i] = exactCopy(packet)
		}
		passed, err := filter.Receive(copies)
		if err == nil && len(passed) != len(packets) {
			err = fmt.Errorf("%w: passed has %d entries for %d packets", scheme.ErrAdapter, len(passed), len(packets))
		}
		return slices.Clone(passed), err
	}
	again := func() error {
		return f.onAnother(func(other scheme.Filter) error { _, err := receive(other); return err })
	}
	return askAgainBy(f.t, "receive", packets[0], func() ([]bool, error) { return receive(f.own) }, again)
}

// Restart stops the relay and starts it again.
func (f *Filter) Restart() { f.call("restart", nil, f.t.Scheme.(scheme.Restarter).RestartFilter) }

func (f *Filter) call(op string, input []byte, do func(scheme.Filter) error) {
	askAgainBy(f.t, op, input, func() (struct{}, error) { return struct{}{}, do(f.own) }, func() error { return f.onAnother(do) })
}

// onAnother repeats a request that hangs. The filter that hangs may get no second call.
func (f *Filter) onAnother(do func(scheme.Filter) error) error {
	other, err := f.open()
	if err != nil {
		return err
	}
	defer func() { go Catch(func() { _ = closeFilter(other) }) }()
	return do(other)
}

func closeFilter(f scheme.Filter) error {
	if closer, ok := f.(io.Closer); ok {
		return closer.Close()
	}
	return nil
}
