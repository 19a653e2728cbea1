package bench

import (
	"bufio"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"runtime/debug"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/scheme"
	"example.com/sphinxgames/scheme/wire"
)

// TestMain makes the binary a child process when asked to.
func TestMain(m *testing.M) {
	debug.SetGCPercent(400) // as gamerunner does
	var err error
	switch os.Args[len(os.Args)-1] {
	case "serve":
		err = wire.Serve(schemetest.Sphinx(""), os.Stdin, os.Stdout)
	case "echo":
		_, err = bufio.NewReader(struct{ io.Reader }{os.Stdin}).WriteTo(struct{ io.Writer }{os.Stdout})
	default:
		m.Run()
	}
	if err != nil {
		log.Fatal(err)
	}
}

// tagging plays 500 trials a world of both cases, on each iteration. That is
// too few for a verdict, so no control is played.
func tagging(b *testing.B, s scheme.Scheme, workers int) {
	for b.Loop() {
		options := games.Options{Game: "tlu", Adversary: "tagging", Seed: "bench", Trials: 500, Workers: workers}
		report, err := games.Check(b.Context(), s, options)
		require.NoError(b, err)
		require.Equal(b, []int{500, 500}, report.Results[1].Trials)
	}
}

func BenchmarkTagging(b *testing.B) {
	b.Run("of=two-workers", func(b *testing.B) { tagging(b, schemetest.Sphinx(""), 2) })
	b.Run("of=one-worker", func(b *testing.B) { tagging(b, schemetest.Sphinx(""), 1) })
	// What -exec costs without its pipes: the challenger must process to get later layers.
	b.Run("of=first-layers", func(b *testing.B) { tagging(b, schemetest.FirstLayersOnly(schemetest.Sphinx("")), 2) })
	b.Run("of=exec", func(b *testing.B) {
		program, err := wire.Start(b.Context(), []string{os.Args[0], "serve"}, time.Minute)
		require.NoError(b, err)
		defer program.Close()
		tagging(b, program, 2)
	})
}

// BenchmarkHarness reports the share of a trial that is spent outside the scheme.
func BenchmarkHarness(b *testing.B) {
	s := timed{schemetest.Sphinx(""), new(time.Duration)}
	tagging(b, s, 1)
	b.ReportMetric(100*(1-s.spent.Seconds()/b.Elapsed().Seconds()), "%harness")
}

type timed struct {
	scheme.Scheme
	spent *time.Duration
}

func (s timed) since(start time.Time) { *s.spent += time.Since(start) }

func (s timed) KeyGen(rand io.Reader) (scheme.Relay, error) {
	defer s.since(time.Now())
	return s.Scheme.KeyGen(rand)
}

func (s timed) FormLayers(rand io.Reader, onion scheme.Onion) (scheme.Layers, error) {
	defer s.since(time.Now())
	return s.Scheme.(scheme.Layerer).FormLayers(rand, onion)
}

func (s timed) Process(relay scheme.Relay, packet []byte, pending [][]byte) (scheme.Outcome, error) {
	defer s.since(time.Now())
	return s.Scheme.Process(relay, packet, pending)
}

// BenchmarkPipe is the least that a request can cost: a packet's worth of hex
// to a child that only echoes it, and back.
func BenchmarkPipe(b *testing.B) {
	echo := exec.CommandContext(b.Context(), os.Args[0], "echo")
	to, err := echo.StdinPipe()
	require.NoError(b, err)
	from, err := echo.StdoutPipe()
	require.NoError(b, err)
	require.NoError(b, echo.Start())
	line := make([]byte, 2600)
	for b.Loop() {
		_, err := to.Write(line)
		require.NoError(b, err)
		_, err = io.ReadFull(from, line)
		require.NoError(b, err)
	}
	require.NoError(b, to.Close())
	require.NoError(b, echo.Wait())
}

// BenchmarkAssumptions should take under 5 s at the usual size, and grow no faster than the packet.
func BenchmarkAssumptions(b *testing.B) {
	for _, size := range []int{768, 8 << 10, 32 << 10} {
		b.Run(fmt.Sprint("message=", size), func(b *testing.B) {
			s := schemetest.Sphinx(fmt.Sprint("message=", size))
			for b.Loop() {
				report, err := games.Check(b.Context(), s, games.Options{Game: "assumptions", Seed: "bench"})
				require.NoError(b, err)
				require.Zero(b, report.ExitCode())
			}
		})
	}
}

// BenchmarkFilter should take under 10 s at a capacity of 3,000, and grow no faster than the capacity.
func BenchmarkFilter(b *testing.B) {
	for _, capacity := range []int{3000, 10_000, 20_000} {
		b.Run(fmt.Sprint("capacity=", capacity), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				report, err := games.Check(b.Context(), schemetest.Sphinx(fmt.Sprint("capacity=", capacity)), games.Options{Game: "filter"})
				require.NoError(b, err)
				require.Contains(b, report.Results[3].Reach, fmt.Sprint("with ", capacity, " onions"))
			}
		})
	}
}
