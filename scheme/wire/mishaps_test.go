//go:build linux

package wire

import (
	"context"
	"os"
	"runtime"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
)

func children(p Program) []*child { return p.(interface{ waiting() []*child }).waiting() }

func (p *pool) waiting() []*child { return p.idle }

func keyGen(p Program) error {
	_, err := p.KeyGen(seed.FromText("key").Reader())
	return err
}

func TestALossThatDoesNotRepeatIsNotTheSchemesFault(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGSTOP} {
		p := start(t, adapter("none", ""), 2*time.Second)
		require.NoError(t, children(p)[0].cmd.Process.Signal(signal))
		report := check(t, p, games.Options{Game: "correctness", Trials: 40, Epsilon: 0.5})
		assert.Equal(t, reports.Bounded, report.Results[0].Verdict, report.Results[0].Reason)
		assert.Contains(t, report.Notes[0], "None counts against the scheme")
	}
}

func TestBurstsThatStallTogetherCountAsOneStall(t *testing.T) {
	pool := poolOf(start(t, adapter("none", ""), time.Minute))
	for range 2 * toleratedStalls {
		pool.line.await(&waiter{alone: true})
		assert.NoError(t, pool.askAlone(describeRequest, func(object) {}, trial.Hang(time.Minute)))
	}
	assert.Equal(t, []int{1, 2 * toleratedStalls}, []int{pool.count(context.DeadlineExceeded), len(pool.mishaps)})
}

func TestAChildOutlivesTheThreadThatAskedForIt(t *testing.T) {
	started := make(chan Program)
	// The main thread never ends, so one of these must be another.
	for range 3 {
		go func() {
			runtime.LockOSThread() // it ends with the goroutine
			p, _ := Start(t.Context(), adapter("none", ""), time.Minute)
			started <- p
		}()
		p := <-started
		require.NotNil(t, p)
		for range 200 {
			require.NoError(t, keyGen(p))
		}
		assert.Empty(t, p.(trial.Process).Remarks())
		assert.NoError(t, p.Close())
	}
}

func TestTimeThatTheRunnerDidNotSeeIsNotCounted(t *testing.T) {
	c := children(start(t, adapter("none", ""), time.Hour))[0]
	idle := &child{cmd: c.cmd}
	idle.watch.begin()
	time.Sleep(5 * time.Millisecond)
	assert.NoError(t, idle.tick(time.Millisecond, 2*time.Millisecond), "one late tick is a pause")
	assert.NoError(t, idle.tick(time.Millisecond, 2*time.Millisecond))
	assert.ErrorIs(t, idle.tick(time.Millisecond, 2*time.Millisecond), context.DeadlineExceeded)
}

func TestAChildThatAllocatesWithoutEndIsStopped(t *testing.T) {
	assert.ErrorIs(t, keyGen(start(t, adapter("hoard", ""), time.Hour)), trial.ErrMemory)
}

func TestADeclaredFeatureThatIsMissingIsRefused(t *testing.T) {
	report := check(t, start(t, []string{os.Args[0], "adapter", "no view", ""}, time.Minute), games.Options{Game: "tlu"})
	assert.Contains(t, report.Refused, "features declares view")
	assert.Equal(t, 2, report.ExitCode())
}

func TestMemoryThatIsReservedOnFirstUseIsNoFault(t *testing.T) {
	for quirk, want := range map[string]error{"reserve": nil, "greedy": trial.ErrMemory} {
		p := start(t, adapter(quirk, ""), time.Minute)
		err := schemetest.Run(p, "memory", func(t *trial.T) bool {
			r := t.Coins.Stream()
			exit := t.Send(r.Seed(), t.PlainChoice(r, 1, 0), nil).Last()
			t.Seal(exit.Relay, exit.Packet, make([]byte, len(exit.Out.View))) // from here on, children are weighed
			p.(trial.Process).Restart()
			t.Process(exit.Relay, exit.Packet[1:])
			return false
		}).Err
		assert.ErrorIs(t, err, want, quirk)
	}
}

func TestTheWatchSeesAChildOfAnyThread(t *testing.T) {
	// Each child is started by a thread of its own, and at most one of those is the first.
	var started []int
	for range 3 {
		started = append(started, children(start(t, adapter("none", ""), time.Minute))[0].cmd.Process.Pid)
	}
	assert.Subset(t, family(os.Getpid()), started)
}
