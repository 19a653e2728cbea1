//go:build linux

package wire

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

func TestABurstThatGoesWrongKeepsWhatDoesNotHappenAgain(t *testing.T) {
	for quirk, want := range map[string]struct{ failure, remark string }{
		"exit at the marker": {"<nil>", "exit status 7"},
		"complain and exit":  {"just once", "exit status 7"},
	} {
		p := start(t, adapter(quirk, ""), time.Minute)
		require.NoError(t, makesKey(p, "a")())
		errs := inOneBurst(t, p, sendsShort(p), sendsShort(p))
		assert.Contains(t, fmt.Sprint(errs[0]), want.failure, quirk)
		assert.Contains(t, fmt.Sprint(p.(trial.Process).Remarks()), want.remark, quirk)
	}
}

func TestAnErrorAmongAnswersOutOfStepFailsOneRequest(t *testing.T) {
	p := start(t, adapter("complain twice", ""), time.Minute)
	require.NoError(t, makesKey(p, "a")())
	errs := inOneBurst(t, p, sendsShort(p), sendsShort(p))
	assert.NoError(t, errs[0])
	assert.ErrorContains(t, errs[1], "just once\nthis request or one sent with it")
}

func TestAnErrorThatComesAgainIsChargedToNoOtherRequest(t *testing.T) {
	again := errors.New("the program reports an error: first\nwith standard error")
	d := newDoubt(2, [][]byte{[]byte(`{"error":"first"}`)})
	assert.Equal(t, []error{again, nil}, []error{d.settle("", again), d.settle("", nil)})
}

func TestAnErrorInABurstOutlivesAnyOtherResultAlone(t *testing.T) {
	first, other := errors.New("first"), errors.New("other")
	for alone, want := range map[error]string{
		nil: "first", scheme.ErrRefused: "first", other: "other\nfirst", errors.New("first\nagain"): "first\nagain",
	} {
		assert.EqualError(t, together(alone, first), want)
	}
}

func TestEachErrorThatDoesNotComeAgainIsKept(t *testing.T) {
	first, second, other := errors.New("first"), errors.New("second"), errors.New("other")
	for _, last := range []error{nil, other, scheme.ErrRefused} {
		burst := []*waiter{{}, {}}
		new(child).keepEvidence(burst, bytes.Fields([]byte(`{"error":"first"} {"error":"second"} {"error":"first"}`)), errOutOfStep)
		assert.Equal(t, other, burst[0].doubt.settle("", other))
		err := burst[1].doubt.settle("", last)
		assert.True(t, isCrash(err))
		assert.Equal(t, []int{1, 1}, []int{strings.Count(err.Error(), first.Error()), strings.Count(err.Error(), second.Error())})
		assert.Equal(t, last == other, errors.Is(err, other))
	}
}

var errCrash = errors.New("crash")

// askedAgain gives a burst that ended badly its answers, and then those that its requests get
// alone. It returns what the callers are told: the packet that each has read, and their failures.
func askedAgain(inBurst string, end error, alone string) (packets []string, failures error) {
	var burst []*waiter
	for range strings.Fields(alone) {
		burst = append(burst, new(waiter))
	}
	new(child).keepEvidence(burst, bytes.Fields([]byte(inBurst)), end)
	for i, answer := range strings.Fields(alone) {
		var said, packet string
		read := func(o object) { packet = fmt.Sprintf("%x", o.bytes("packet")) }
		failure, err := readAnswer([]byte(answer), func(o object) { said = gist(o); read(o) })
		if err != nil {
			failure = errCrash
		}
		if err := burst[i].settle(said, failure, read); isCrash(err) {
			failures = errors.Join(failures, err)
		}
		packets = append(packets, packet)
	}
	return packets, failures
}

func TestAnAnswerThatDoesNotComeAgainIsAnAdapterFault(t *testing.T) {
	const drop, relay = `{"kind":"drop"} `, `{"kind":"relay","next":"01","packet":"00"} `
	const elsewhere, badHex = `{"kind":"relay","next":"02","packet":"00"} `, `{"kind":"relay","next":"01","packet":"zz"} `
	for name, c := range map[string]struct {
		burst, alone string
		end, want    error
	}{
		"the same":                    {drop + relay, drop + relay, errQuit, nil},
		"a drop, once":                {drop + relay, relay + relay, errQuit, scheme.ErrAdapter},
		"accepted, once":              {drop + relay, drop + drop, errAskAlone, scheme.ErrAdapter},
		"a refusal, once":             {`{"refused":"no"} {}`, `{} {}`, errQuit, scheme.ErrAdapter},
		"a refusal each time":         {`{"refused":"no"} {}`, `{"refused":"no"} {}`, errQuit, nil},
		"another hop, once":           {`{"hop":1} {"hop":2}`, `{"hop":2} {"hop":2}`, errQuit, scheme.ErrAdapter},
		"another relay, once":         {elsewhere + relay, relay + relay, errQuit, scheme.ErrAdapter},
		"another message, once":       {`{"message":"01"} {}`, `{"message":"02"} {}`, errQuit, scheme.ErrAdapter},
		"bad hex, once":               {badHex + relay, relay + relay, errQuit, scheme.ErrAdapter},
		"two that change places":      {relay + drop, drop + relay, errQuit, scheme.ErrAdapter},
		"another order":               {relay + drop, drop + relay, errOutOfStep, nil},
		"a line twice":                {drop + relay + relay, drop + relay, errOutOfStep, nil},
		"a line too few":              {drop, drop + relay, errOutOfStep, nil},
		"a drop, and one twice":       {drop + relay + relay, relay + relay, errOutOfStep, scheme.ErrAdapter},
		"a drop beside a real one":    {drop + drop + relay + relay, drop + relay + relay, errOutOfStep, nil},
		"a drop in place of one":      {drop + drop + relay, drop + relay + relay, errOutOfStep, scheme.ErrAdapter},
		"another relay, out of step":  {elsewhere + relay + relay, relay + relay, errOutOfStep, scheme.ErrAdapter},
		"stray output, once":          {"hello " + drop + relay, drop + relay, errOutOfStep, scheme.ErrAdapter},
		"a crash when it is alone":    {relay + drop, relay + "crash", errQuit, errCrash},
		"a crash alone, out of order": {drop + relay, relay + "crash", errOutOfStep, errCrash},
	} {
		_, failures := askedAgain(c.burst, c.end, c.alone)
		assert.ErrorIs(t, failures, c.want, name)
		assert.Equal(t, c.want == scheme.ErrAdapter, errors.Is(failures, scheme.ErrAdapter), name)
	}
}

// A packet may differ by chance, so only the game can tell whether the first was wrong.
func TestACallerGetsThePacketFromABurstThatWentWrong(t *testing.T) {
	packets, failures := askedAgain(`{"packet":"01"} {"packet":"02"}`, errQuit, `{"packet":"03"} {"packet":"04"}`)
	assert.NoError(t, failures)
	assert.Equal(t, []string{"01", "02"}, packets)
}

func TestAnErrorIsInTheRemarksWhileItsBurstHangs(t *testing.T) {
	p := start(t, adapter("complain and hang", ""), time.Hour)
	require.NoError(t, makesKey(p, "a")())
	remarks := func() string { return fmt.Sprint(p.(trial.Process).Remarks()) }
	go func() {
		assert.Eventually(t, func() bool { return strings.Contains(remarks(), "just once") }, time.Minute, time.Millisecond)
		p.Close()
	}()
	inOneBurst(t, p, sendsShort(p), sendsShort(p))
	assert.NotContains(t, remarks(), "just once", "its caller has been told")
}
