package bench

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"testing"
	"text/tabwriter"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/scheme"
	"example.com/sphinxgames/scheme/lightning"
)

// The columns of the table. Forming costs in proportion to the hops, and a burst to its packets.
var counted = []string{"keygen", "form", "hops formed", "process", "secrets", "seal", "received", "fail", "wrap", "blame", "ms"}

// A ledger counts calls by row. A search or an onion that rows share counts for the first that asks.
type ledger struct {
	mu      sync.Mutex
	playing string
	since   time.Time
	rows    []string
	calls   map[[2]string]int
}

func (l *ledger) add(op string, n int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.calls[[2]string{l.playing, op}] += n
	l.calls[[2]string{"all", op}] += n
}

func (l *ledger) turnTo(row string) {
	if strings.HasSuffix(row, "(control)") {
		row = "controls"
	}
	if row == l.playing {
		return
	}
	l.add("ms", int(time.Since(l.since).Milliseconds()))
	l.mu.Lock()
	defer l.mu.Unlock()
	if _, known := l.calls[[2]string{row, "ms"}]; !known {
		l.rows = append(l.rows, row)
	}
	l.playing, l.since = row, time.Now()
}

func (l *ledger) print(to io.Writer) error {
	table := tabwriter.NewWriter(to, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "row\t"+strings.Join(counted, "\t"))
	for _, row := range l.rows {
		fmt.Fprint(table, row)
		for _, op := range counted {
			fmt.Fprint(table, "\t", l.calls[[2]string{row, op}])
		}
		fmt.Fprintln(table)
	}
	return table.Flush()
}

type likeLightning interface {
	scheme.Scheme
	scheme.Extender
	scheme.Revealer
	scheme.Sealer
	scheme.Filterer
	scheme.Failer
}

type counting struct {
	likeLightning
	*ledger
}

func (c counting) KeyGen(rand io.Reader) (scheme.Relay, error) {
	c.add("keygen", 1)
	return c.likeLightning.KeyGen(rand)
}

func (c counting) Form(rand io.Reader, o scheme.Onion) (packet, state []byte, err error) {
	c.add("form", 1)
	c.add("hops formed", len(o.Path))
	return c.likeLightning.Form(rand, o)
}

func (c counting) FormTraced(rand io.Reader, o scheme.Onion) (packet, state, trace []byte, err error) {
	c.add("form", 1)
	c.add("hops formed", len(o.Path))
	return c.likeLightning.FormTraced(rand, o)
}

func (c counting) Process(relay scheme.Relay, packet []byte, pending [][]byte) (scheme.Outcome, error) {
	c.add("process", 1)
	return c.likeLightning.Process(relay, packet, pending)
}

func (c counting) Secrets(relay scheme.Relay, packet []byte, pending [][]byte) (map[string][]byte, error) {
	c.add("secrets", 1)
	return c.likeLightning.Secrets(relay, packet, pending)
}

func (c counting) Seal(relay scheme.Relay, packet, view []byte, pending [][]byte) ([]byte, error) {
	c.add("seal", 1)
	return c.likeLightning.Seal(relay, packet, view, pending)
}

func (c counting) Fail(relay scheme.Relay, packet, message []byte) ([]byte, error) {
	c.add("fail", 1)
	return c.likeLightning.Fail(relay, packet, message)
}

func (c counting) Wrap(relay scheme.Relay, packet, failure []byte) ([]byte, error) {
	c.add("wrap", 1)
	return c.likeLightning.Wrap(relay, packet, failure)
}

func (c counting) Blame(trace, failure []byte) (int, []byte, error) {
	c.add("blame", 1)
	return c.likeLightning.Blame(trace, failure)
}

func (c counting) OpenFilter(relay scheme.Relay, pending [][]byte) (scheme.Filter, error) {
	filter, err := c.likeLightning.OpenFilter(relay, pending)
	return countingFilter{filter, c.ledger}, err
}

type countingFilter struct {
	scheme.Filter
	*ledger
}

func (c countingFilter) Receive(packets [][]byte) ([]bool, error) {
	c.add("received", len(packets))
	return c.Filter.Receive(packets)
}

// BenchmarkCalls prints what each row of the suite asks of lightning. It also
// gives what failure onions add to the time of the rest, which should be a fifth at most.
func BenchmarkCalls(b *testing.B) {
	s, err := lightning.New("filler=deterministic")
	require.NoError(b, err)
	for b.Loop() {
		l := &ledger{playing: "checks", since: time.Now(), rows: []string{"checks"}, calls: map[[2]string]int{}}
		options := games.Options{Seed: "bench", Progress: func(p games.Progress) { l.turnTo(p.Playing) }}
		report, err := games.Check(b.Context(), counting{s.(likeLightning), l}, options)
		require.NoError(b, err)
		require.Zero(b, report.ExitCode())
		l.turnTo("the end")
		l.rows[len(l.rows)-1] = "all"
		require.NoError(b, l.print(os.Stdout))
		failures := 0
		for _, row := range l.rows {
			if strings.HasPrefix(row, "failures ") {
				failures += l.calls[[2]string{row, "ms"}]
			}
		}
		b.ReportMetric(float64(failures)/float64(l.calls[[2]string{"all", "ms"}]-failures), "failures/rest")
	}
}
