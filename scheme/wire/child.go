package wire

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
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
	request       []byte // the buffer is reused
	answers       *bufio.Reader
	stderr        tail
	exited        chan struct{}
	killed        sync.Once
}

func startChild(argv []string) (*child, error) {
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
	if err := c.cmd.Start(); err != nil {
		return nil, errors.Join(err, stdin.Close(), stdout.Close())
	}
	go func() {
		_ = c.cmd.Wait()       // ProcessState tells the rest
		killAll(c.cmd.Process) // what it left behind could hold the pipes open
		close(c.exited)
	}()
	return c, nil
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
func (c *child) exchange(request message, limit time.Duration) ([]byte, error) {
	c.request = request.appendLine(c.request[:0])
	timer := time.AfterFunc(limit, c.kill)
	// If the write fails, what the child said before it went is the better clue.
	_, _ = c.stdin.Write(c.request)
	line, err := readLine(c.answers)
	switch inTime := timer.Stop(); {
	case !inTime:
		err = fmt.Errorf("%w; does the program flush its output after each answer?", trial.Hang(limit))
	case errors.Is(err, errLongLine):
		err = fmt.Errorf("%w: %w", scheme.ErrAdapter, err)
	case err != nil && c.stop():
		err = fmt.Errorf("the program ended (%s) without answering", c.cmd.ProcessState)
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

func (t *tail) Write(b []byte) (int, error) {
	const size = 1500
	t.mu.Lock()
	defer t.mu.Unlock()
	t.kept = append(t.kept, b[max(0, len(b)-size):]...)
	t.kept = t.kept[max(0, len(t.kept)-size):]
	return len(b), nil
}

func (t *tail) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return strings.TrimSpace(string(t.kept))
}
