//go:build unix

package bench

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/examples/kemsphinx"
	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

const release = "90719de"

// build builds the command from the working tree or, if one is named, from a commit.
func build(b *testing.B, commit string) (binary string) {
	source := filepath.Join("..", "..")
	if commit != "" {
		unpack := exec.Command("sh", "-c", `git archive "$0" | tar -x -C "$1"`, commit, b.TempDir())
		if unpack.Dir = source; unpack.Run() != nil {
			b.Skipf("needs a clone that has commit %s", commit)
		}
		source = unpack.Args[len(unpack.Args)-1]
	}
	binary = filepath.Join(b.TempDir(), "gamerunner")
	output, err := exec.Command("go", "build", "-C", source, "-o", binary, "./cmd/gamerunner").CombinedOutput()
	require.NoError(b, err, "%s", output)
	return binary
}

// A run is one whole command.
type run struct {
	*reports.Report
	seconds, memory float64
	// These are processor time: of an adapter's copies, where Linux tells it, and of those with the runner.
	program, all float64
}

func play(b *testing.B, binary string, flags ...string) run {
	file := filepath.Join(b.TempDir(), "report.json")
	command := exec.Command(binary, append(flags, "-seed", "bench", "-format", "json", "-o", file)...)
	start := time.Now()
	require.NoError(b, command.Start())
	program, memory := watch(command.Process.Pid)
	_ = command.Wait() // the report has the exit code
	seconds := time.Since(start).Seconds()
	report, err := reports.ReadFile(file)
	require.NoError(b, err)
	state := command.ProcessState
	all := (state.UserTime() + state.SystemTime()).Seconds()
	return run{report, seconds, cmp.Or(memory, float64(state.SysUsage().(*syscall.Rusage).Maxrss)), program, all}
}

// watch waits until a process has ended, and reads its accounts before it is reaped.
// The peak that Linux gives afterwards is never below that of the benchmark itself.
func watch(pid int) (childrensSeconds, peakKiB float64) {
	const ticksPerSecond, userField, systemField = 100, 13, 14
	for ; ; time.Sleep(10 * time.Millisecond) {
		stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
		if err != nil {
			return 0, 0
		}
		if fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:])); fields[0] == "Z" {
			user, _ := strconv.Atoi(fields[userField])
			system, _ := strconv.Atoi(fields[systemField])
			return float64(user+system) / ticksPerSecond, peakKiB
		}
		status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
		if _, rest, found := strings.Cut(string(status), "VmHWM:"); found {
			_, _ = fmt.Sscan(rest, &peakKiB)
		}
	}
}

// tried is the share of a run's applicable rows that got a trial.
func (r run) tried() float64 {
	applicable := slices.DeleteFunc(r.Results, func(r reports.Result) bool { return r.Verdict == reports.NotApplicable })
	all := len(applicable)
	return float64(len(slices.DeleteFunc(applicable, func(r reports.Result) bool { return slices.Max(r.Trials) == 0 }))) / float64(all)
}

// BenchmarkAgainstRelease gives the time of each suite, and that as a share of the
// release's. SPHINXGAMES_BENCH_EXEC may name one more adapter. An adapter's floor is
// that share if its own work kept every core busy, and the runner cost nothing.
// Never-idle adds the runner's work.
func BenchmarkAgainstRelease(b *testing.B) {
	then, now := build(b, release), build(b, "")
	for _, played := range [][3]string{
		{"sphinx", "-scheme", "sphinx"}, {"python", "-exec", "python3 ../../examples/python/minimix.py"},
		{"other", "-exec", os.Getenv("SPHINXGAMES_BENCH_EXEC")}, {"lightning", "-scheme", "lightning"},
	} {
		b.Run(played[0], func(b *testing.B) {
			if played[2] == "" {
				b.Skip("no adapter is named")
			}
			for b.Loop() {
				before, suite := play(b, then, played[1:]...), play(b, now, played[1:]...)
				require.Equal(b, 0, suite.ExitCode())
				b.ReportMetric(suite.seconds, "s")
				b.ReportMetric(suite.seconds/before.seconds, "of-release")
				b.ReportMetric(suite.memory/1024, "MiB")
				if suite.program > 0 {
					b.ReportMetric(suite.program/float64(runtime.NumCPU())/before.seconds, "floor")
					b.ReportMetric(suite.all/float64(runtime.NumCPU())/before.seconds, "never-idle")
				}
			}
		})
	}
}

// BenchmarkStoppingEarly times -fail-fast on some faults, and gives the share of rows that a minute tries.
func BenchmarkStoppingEarly(b *testing.B) {
	now := build(b, "")
	for b.Loop() {
		for _, faulty := range []string{"lightning:filler=blank", "sphinx:blinding=off", "sphinx:bug=short-panic", "sphinx:bug=few-keys"} {
			fast := play(b, now, "-fail-fast", "-scheme", faulty)
			require.Equal(b, 1, fast.ExitCode())
			b.ReportMetric(fast.seconds, faulty+"-s")
		}
		b.ReportMetric(play(b, now, "-scheme", "lightning", "-budget", "60s").tried(), "tried-in-a-minute")
	}
}

// BenchmarkExec also gives the least that its ratio could be: that of the same calls with no pipe.
func BenchmarkExec(b *testing.B) {
	now, flags := build(b, ""), []string{"-game", "tlu", "-adv", "tagging", "-trials", "3000"}
	var inside, outside, withLayers, firstOnly float64
	inProcess := func(s scheme.Scheme) float64 {
		start := time.Now()
		_, err := games.Check(b.Context(), s, games.Options{Game: "tlu", Adversary: "tagging", Trials: 3000, Seed: "bench"})
		require.NoError(b, err)
		return time.Since(start).Seconds()
	}
	for b.Loop() {
		inside += play(b, now, flags...).seconds
		outside += play(b, now, append(flags, "-exec", now+" serve")...).seconds
		withLayers += inProcess(schemetest.Sphinx(""))
		firstOnly += inProcess(schemetest.FirstLayersOnly(schemetest.Sphinx("")))
	}
	b.ReportMetric(outside/inside, "exec/in-process")
	b.ReportMetric(firstOnly/withLayers, "same-calls/in-process")
}

func BenchmarkMemory(b *testing.B) {
	now := build(b, "")
	for b.Loop() {
		usual, tenfold := play(b, now, "-game", "sti", "-trials", "877"), play(b, now, "-game", "sti", "-trials", "8770")
		b.ReportMetric(tenfold.memory/usual.memory, "tenfold/usual")
		b.ReportMetric(tenfold.memory/1024, "MiB")
	}
}

func BenchmarkLargeHeader(b *testing.B) {
	seconds := func(s scheme.Scheme) float64 {
		start := time.Now()
		report, err := games.Check(b.Context(), s, games.Options{Seed: "bench"})
		require.NoError(b, err)
		require.Equal(b, 0, report.ExitCode())
		return time.Since(start).Seconds()
	}
	for b.Loop() {
		b.ReportMetric(seconds(kemsphinx.Scheme{})/seconds(schemetest.Sphinx("")), "kemsphinx/sphinx")
	}
}
