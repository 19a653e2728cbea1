package wire

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"sync"
	"time"

	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// grace is how long a child gets to exit by itself.
const grace = 500 * time.Millisecond

// A child is one running copy of the program.
type child struct {
	cmd           *exec.Cmd
	stdin, stdout *os.File
	request       []byte   // the buffer is reused
	spare         [][]byte // and so are those of bursts
	answers       *bufio.Reader
	stderr        tail
	exited        chan struct{}
	killed        sync.Once
	watch         watch
	scale         *scale // once it is weighed
	weight        weight // when last weighed
}

func startChild(argv []string, limit time.Duration) (*child, error) {
	c := &child{cmd: exec.Command(argv[0], argv[1:]...), exited: make(chan struct{})}
	theirStdin, stdin, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer theirStdin.Close()
	stdout, theirStdout, err := os.Pipe()
	if err != nil {
		return nil, errors.Join(err, stdin.Close())
	}
	defer theirStdout.Close()
	c.stdin, c.stdout, c.answers = stdin, stdout, newLineReader(stdout)
	c.cmd.Stdin, c.cmd.Stdout, c.cmd.Stderr, c.cmd.WaitDelay = theirStdin, theirStdout, &c.stderr, grace
	isolate(c.cmd)
	started := make(chan error)
	go c.live(started)
	if err := <-started; err != nil {
		return nil, errors.Join(err, stdin.Close(), stdout.Close())
	}
	go c.supervise(limit)
	return c, nil
}

// live starts the child and waits for it, on one thread. Linux sends the signal
// for a parent's death when the thread that started a child ends.
func (c *child) live(started chan<- error) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	err := c.cmd.Start()
	if started <- err; err != nil {
		return
	}
	_ = c.cmd.Wait()       // ProcessState tells the rest
	killAll(c.cmd.Process) // what it left behind could hold the pipes open
	close(c.exited)
}

// kill ends the child and whatever it started.
func (c *child) kill() {
	c.killed.Do(func() {
		select {
		case <-c.exited:
		default:
			killAll(c.cmd.Process)
			<-c.exited
		}
		c.stdin.Close()
		c.stdout.Close()
	})
}

// stop ends the child's input, and kills it if that does not end it.
func (c *child) stop() (exitedByItself bool) {
	defer c.kill()
	c.stdin.Close()
	select {
	case <-c.exited:
		return true
	case <-time.After(2 * grace):
		return false
	}
}

// exchange sends one line and reads one. After an error the child is dead.
func (c *child) exchange(request message) ([]byte, error) {
	c.request = request.appendLine(c.request[:0])
	c.watch.begin()
	// If the write fails, what the child said before it went is the better clue.
	_, _ = c.stdin.Write(c.request)
	return c.answered(readLine(c.answers))
}

// receive reads the answer to a request that is on its way.
func (c *child) receive() ([]byte, error) {
	c.watch.begin()
	return c.answered(readUncutLine(c.answers))
}

func (c *child) answered(line []byte, err error) ([]byte, error) {
	switch verdict := c.watch.end(); {
	case verdict != nil:
		err = verdict
	case errors.Is(err, errLongLine):
		err = fmt.Errorf("%w: %w", scheme.ErrAdapter, err)
	case err != nil && c.stop():
		if err = fmt.Errorf("%w (%s) without answering", errQuit, c.cmd.ProcessState); killedFromOutside(c.cmd.ProcessState) {
			err = errors.New(err.Error())
		}
		err = &trial.Said{Err: err, Words: c.cmd.ProcessState.String(), Ended: true, Trace: c.stderr.whole()}
	case err != nil:
		err = fmt.Errorf("%w: the program closed its standard output without answering", scheme.ErrAdapter)
	default:
		return line, nil
	}
	c.kill()
	return nil, err
}

// surplus returns what the child has already written beyond its answer.
func (c *child) surplus() []byte {
	rest, _ := c.answers.Peek(c.answers.Buffered())
	return bytes.TrimSpace(rest)
}

// explain adds the end of the child's standard error to err.
func (c *child) explain(err error) error {
	if said := c.stderr.String(); said != "" {
		return fmt.Errorf("%w\nthe program's standard error ends:\n  %s", err, strings.ReplaceAll(said, "\n", "\n  "))
	}
	return err
}

// A tail keeps the end of what is written to it.
type tail struct {
	mu   sync.Mutex
	kept []byte
}

// A trace may be long, and have its innermost frame first. A person gets its last lines.
const tailKept, tailShown = 256 << 10, 1500

func (t *tail) Write(b []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.kept = append(t.kept, b[max(0, len(b)-tailKept):]...)
	t.kept = t.kept[max(0, len(t.kept)-tailKept):]
	return len(b), nil
}

func (t *tail) last(size int) string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return strings.TrimSpace(string(t.kept[max(0, len(t.kept)-size):]))
}

func (t *tail) whole() string { return t.last(tailKept) }

func (t *tail) String() string { return t.last(tailShown) }
