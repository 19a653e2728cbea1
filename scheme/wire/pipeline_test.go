//go:build linux

package wire

import (
	"bytes"
	"context"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

func init() {
	const short = "the wrong length"
	quirks["exit if short"] = quirk{short, func(string) string { os.Exit(7); return "" }}
	quirks["hang if short"] = quirk{short, func(string) string { time.Sleep(time.Hour); return "" }}
	quirks["twice if short"] = quirk{short, func(answer string) string { return answer + answer }}
	quirks["silent if short"] = quirk{short, func(string) string { return "" }}
	quirks["complain if short"] = quirk{short, func(string) string { return `{"error":"too short"}` + "\n" }}
	// These misbehave only in the first copy, which has made a key before.
	madeKey := false
	once := func(short, marker func(string) string) quirk {
		return quirk{"", func(answer string) string {
			madeKey = madeKey || strings.Contains(answer, `"secret"`)
			if madeKey && strings.Contains(answer, `"drop"`) {
				return short(answer)
			} else if madeKey && strings.Contains(answer, `"protocol"`) {
				return marker(answer)
			}
			return answer
		}}
	}
	same, exit := func(answer string) string { return answer }, func(string) string { os.Exit(7); return "" }
	complain := func(string) string { return `{"error":"just once"}` + "\n" }
	quirks["exit at the marker"], quirks["complain and exit"] = once(same, exit), once(complain, exit)
	quirks["complain and hang"] = once(complain, func(string) string { time.Sleep(time.Hour); return "" })
	quirks["complain twice"] = once(func(string) string { return complain("") + complain("") }, same)
	quirks["cut off once"] = once(func(answer string) string { os.Stdout.WriteString(answer[:9]); return exit("") }, same)
	var delivered string
	quirks["drop a repeat"] = quirk{`"exit"`, func(answer string) string {
		if answer == delivered {
			return `{"kind":"drop"}` + "\n"
		}
		delivered = answer
		return answer
	}}
	var claimed []byte
	quirks["claim until the next"] = quirk{"", func(answer string) string {
		if claimed != nil {
			_, claimed = syscall.Munmap(claimed), nil
		}
		if strings.Contains(answer, short) {
			claimed, _ = syscall.Mmap(-1, 0, 600<<20, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
		}
		return answer
	}}
	var writing sync.Mutex
	quirks["keys come late"] = quirk{`"secret"`, func(answer string) string {
		time.AfterFunc(50*time.Millisecond, func() {
			writing.Lock()
			defer writing.Unlock()
			os.Stdout.WriteString(answer)
		})
		return ""
	}}
}

func (p *pool) self() *pool { return p }

func poolOf(p Program) *pool { return p.(interface{ self() *pool }).self() }

func awaitLine(t *testing.T, p *pool, length int) {
	assert.Eventually(t, func() bool {
		p.line.mu.Lock()
		defer p.line.mu.Unlock()
		return len(p.line.waiting) >= length
	}, time.Minute, time.Millisecond)
}

// inOneBurst makes some calls wait for one copy of a program, in their order, and then lets them go.
func inOneBurst(t *testing.T, p Program, calls ...func() error) []error {
	pool, errs := poolOf(p), make([]error, len(calls))
	require.NotNil(t, pool.Pipeline(1, time.Hour))
	pool.line.passedProbe() // it goes by time
	pool.line.bursts = singleBursts
	pool.line.await(&waiter{alone: true})
	var all sync.WaitGroup
	for i, call := range calls {
		all.Go(func() { errs[i] = call() })
		awaitLine(t, pool, i+1)
	}
	pool.handOver()
	all.Wait()
	return errs
}

// makesKey fails unless the program's answer is that to this very request.
func makesKey(p Program, name string) func() error {
	return func() error {
		want, _ := schemetest.Quick("").KeyGen(seed.FromText(name).Reader())
		got, err := p.KeyGen(seed.FromText(name).Reader())
		if err == nil && !bytes.Equal(got.Secret, want.Secret) {
			err = fmt.Errorf("key %s is that of another request", name)
		}
		return err
	}
}

func sendsShort(p Program) func() error {
	return func() error {
		relay, _ := schemetest.Quick("").KeyGen(seed.FromText("relay").Reader())
		_, err := p.Process(relay, []byte{1}, nil)
		return err
	}
}

func TestAFaultInABurstIsPinnedOnItsOwnRequest(t *testing.T) {
	for quirk, want := range map[string]error{
		"none": nil, "exit if short": errQuit, "hang if short": context.DeadlineExceeded, "silent if short": context.DeadlineExceeded,
		"twice if short": scheme.ErrAdapter, "claim until the next": trial.ErrMemory, "keys come late": nil,
	} {
		// Within the first burst, at its end, and in the one that is sent before the first is answered.
		for _, faulty := range []int{2, shortBurst - 1, shortBurst + 1} {
			t.Run(fmt.Sprint(quirk, faulty), func(t *testing.T) {
				t.Parallel()
				p := start(t, adapter(quirk, ""), 2*time.Second)
				poolOf(p).weighing.Store(want == trial.ErrMemory)
				calls := make([]func() error, 2*shortBurst+1)
				for i := range calls {
					calls[i] = makesKey(p, fmt.Sprint(i))
				}
				calls[faulty] = sendsShort(p)
				errs := inOneBurst(t, p, calls...)
				assert.ErrorIs(t, errs[faulty], want)
				errs[faulty] = nil
				assert.Equal(t, make([]error, len(calls)), errs)
				remarks := strings.Join(p.(trial.Process).Remarks(), "\n")
				if slices.Contains([]string{"twice if short", "silent if short", "keys come late"}, quirk) {
					assert.Regexp(t, `^Given several requests at once[^\n]*$`, remarks)
				} else {
					assert.Empty(t, remarks, "no other request is said to have lost a copy")
				}
				assert.Equal(t, quirk != "none", poolOf(p).line.ended)
			})
		}
	}
}

func TestHalfAnAnswerBeforeADeathIsNotHeldAgainstItsRequest(t *testing.T) {
	p := start(t, adapter("cut off once", ""), time.Minute)
	require.NoError(t, makesKey(p, "a")())
	assert.Equal(t, make([]error, 2), inOneBurst(t, p, sendsShort(p), sendsShort(p)))
	assert.Contains(t, fmt.Sprint(p.(trial.Process).Remarks()), "exit status 7")
}

func TestASecondBurstIsSentBeforeTheFirstIsAnswered(t *testing.T) {
	// It echoes nothing until it has both, each of one request and a marker.
	c, err := startChild([]string{"sh", "-c", `lines=$(head -n 4); echo "$lines"`}, time.Minute)
	require.NoError(t, err)
	defer c.kill()
	f := &flight{child: c, described: bytes.TrimSpace(marker), seen: func(*waiter, []byte) {}}
	f.send([]*waiter{{request: message{"op": "first"}}})
	require.NoError(t, f.land(func() []*waiter { return []*waiter{{request: message{"op": "second"}}} }))
	assert.Equal(t, `{"op":"first"}`, string(f.takeAnswered()[0].answer))
	require.NoError(t, f.land(func() []*waiter { return nil }))
	assert.Equal(t, `{"op":"second"}`, string(f.takeAnswered()[0].answer))
}

func TestTheFirstBurstsHaveNoTwoAnswersToSwap(t *testing.T) {
	l := pipeline{copies: 1, busy: 1, waiting: slices.Repeat([]*waiter{{}}, singleBursts+shortBurst)}
	for range singleBursts {
		require.Len(t, l.next(), 1)
		require.Empty(t, l.ahead(func() bool { return true }))
	}
	assert.Len(t, l.next(), shortBurst)
}

// A second answer could differ from the first, and nothing would judge it.
func TestAnHonestPacketIsNotProcessedAgainForItsSecrets(t *testing.T) {
	record := schemetest.Run(start(t, adapter("drop a repeat", ""), time.Minute), "seed", func(played *trial.T) bool {
		exit := played.KeyGen(played.Coins)
		packet, _ := played.Form(played.Coins, trial.Choice{
			Message: make([]byte, played.Info.MessageSize), Receiver: bytes.Repeat([]byte{1}, played.Info.ReceiverSize),
			Path: []scheme.Relay{exit},
		})
		return played.Process(exit, packet).Kind == scheme.Exit && len(played.Secrets(exit, packet)) > 0
	})
	require.NoError(t, record.Err)
	assert.True(t, record.Output)
}

func TestACopyThatIsLostBeforeABurstIsChargedToNoRequest(t *testing.T) {
	p := start(t, adapter("exit at the marker", ""), time.Minute)
	require.NoError(t, makesKey(p, "a")())
	first := &waiter{request: describeRequest}
	assert.Empty(t, poolOf(p).askTogether([]*waiter{first}))
	assert.NoError(t, first.loss)
	assert.Contains(t, fmt.Sprint(p.(trial.Process).Remarks()), "exit status 7")
}

func TestAnErrorInABurstLeavesTheOthersAndLaterBursts(t *testing.T) {
	p := start(t, adapter("complain if short", ""), time.Minute)
	errs := inOneBurst(t, p, makesKey(p, "a"), sendsShort(p), makesKey(p, "b"))
	assert.ErrorContains(t, errs[1], "too short")
	assert.Equal(t, []any{nil, nil, false}, []any{errs[0], errs[2], poolOf(p).line.ended})
}

// Were each to wait out the time limit twice, this would take minutes.
func TestAHangWithdrawsTheRequestsOfLaterTrials(t *testing.T) {
	t.Parallel()
	const trials, limit = greatestDepth, 2 * time.Second
	starts := filepath.Join(t.TempDir(), "starts")
	p := start(t, append([]string{"sh", "-c", `echo >> "$0"; exec "$@"`, starts}, adapter("hang if short", "")...), limit)
	subject, err := trial.NewSubject(t.Context(), p, limit)
	require.NoError(t, err)
	subject.Pipeline(1)
	relay, errs := scheme.Relay{Secret: make([]byte, 32)}, make([]error, trials)
	pool := poolOf(p)
	pool.line.await(&waiter{alone: true})
	go func() {
		awaitLine(t, pool, trials)
		pool.handOver()
	}()
	end := subject.RunAll(t.Context(), trial.Batch{
		Size: trials, Workers: trials, Seed: func(int) seed.Seed { return seed.Seed{} },
		Play: func(played *trial.T, i int) bool {
			awaitLine(t, pool, i)
			return played.Process(relay, []byte{1}).Kind == scheme.Drop
		},
		Keep: func(i int, r trial.Record) bool { errs[i] = r.Err; return r.Err == nil },
	})
	assert.Zero(t, end)
	assert.True(t, trial.IsHang(errs[0]), errs[0])
	copies, err := os.ReadFile(starts)
	require.NoError(t, err)
	assert.Less(t, len(copies), trials/4, "each request that is sent costs two")
	assert.Empty(t, pool.Remarks())
}

func TestOnlyTheCallsOfTrialsAreWithdrawn(t *testing.T) {
	p := start(t, adapter("none", ""), time.Minute)
	pool, forTrials := poolOf(p), p.(trial.Process).Withdrawable().(Program)
	assert.IsType(t, p, forTrials)
	pool.Pipeline(1, time.Hour)
	pool.line.await(&waiter{alone: true})
	direct, ofTrial := make(chan error), make(chan error)
	go func() { direct <- makesKey(p, "a")() }()
	go func() { ofTrial <- makesKey(forTrials, "b")() }()
	awaitLine(t, pool, 2)
	pool.Withdraw()
	pool.handOver()
	assert.ErrorIs(t, <-ofTrial, trial.ErrWithdrawn)
	assert.NoError(t, <-direct)
}

func TestABurstLargerThanAPipeDoesNotDeadlock(t *testing.T) {
	// It echoes each line, so both pipes fill up.
	c, err := startChild([]string{"cat"}, time.Hour)
	require.NoError(t, err)
	defer c.kill()
	large := func() *waiter { return &waiter{request: message{"packet": make([]byte, 1<<20)}} }
	f := &flight{child: c, described: bytes.TrimSpace(marker), seen: func(*waiter, []byte) {}}
	f.send([]*waiter{large(), large(), large()})
	require.NoError(t, f.land(func() []*waiter { return []*waiter{large(), large()} }))
	assert.Len(t, f.takeAnswered(), 3)
	require.NoError(t, f.land(func() []*waiter { return nil }))
	assert.Len(t, f.takeAnswered(), 2)
}

func TestAProgramThatLosesWhatItReadsAheadGetsNoBursts(t *testing.T) {
	// Each head takes all that is in the pipe, and keeps one line.
	c, err := startChild([]string{"sh", "-c", `while line=$(head -n 1) && [ -n "$line" ]; do echo '{}'; done`}, time.Hour)
	require.NoError(t, err)
	defer c.kill()
	assert.False(t, c.readsAhead())
}

func TestAProgramThatDescribesItselfOnlyOnceGetsNoBursts(t *testing.T) {
	c, err := startChild([]string{"sh", "-c", `while read -r line; do echo '{"error":"again?"}'; done`}, time.Hour)
	require.NoError(t, err)
	defer c.kill()
	assert.Equal(t, errAskAlone, c.answerMarkerQuickly([]byte("{}")))
}

func TestRequestsDoNotQueueWhereTheRunnerWouldGiveUpFirst(t *testing.T) {
	assert.Nil(t, poolOf(start(t, adapter("none", ""), time.Hour)).Pipeline(1, time.Minute))
}

func TestTheLastOfARepeatedNameStands(t *testing.T) {
	o, err := parseObject([]byte(`{"view":"zz","secrets":{"a":"zz","b":null,"a":"01"},"view":"02"}`))
	require.NoError(t, err)
	assert.Equal(t, []any{[]byte{2}, map[string][]byte{"a": {1}, "b": {}}}, []any{o.bytes("view"), readSecrets(o)})
	assert.NoError(t, *o.err)
}

func TestLongHexIsReadAsAnyOtherString(t *testing.T) {
	long := rapid.Map(rapid.SliceOfN(rapid.Byte(), 90, 200), hex.EncodeToString)
	text := rapid.OneOf(long, rapid.Map(long, func(s string) string { return s + "x" }), rapid.StringMatching(`[0-9a\x00\x7f":]{0,4}`))
	rapid.Check(t, func(t *rapid.T) {
		fields := rapid.MapOfN(text, text, 1, 4).Draw(t, "fields")
		line, err := json.Marshal(map[string]any{"inner": fields})
		require.NoError(t, err)
		for name, value := range fields {
			o, err := parseObject(line)
			require.NoError(t, err)
			require.Equal(t, value, o.child("inner").text(name))
			want, notHex := hex.DecodeString(value)
			got := o.child("inner").bytes(name)
			require.Equal(t, notHex != nil, *o.err != nil)
			require.True(t, notHex != nil || bytes.Equal(want, got))
		}
	})
}
