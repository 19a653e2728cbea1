//go:build unix

package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/internal/testkit/toymix"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme/wire"
)

func init() { programs["dying"] = dying }

// dying is an adapter that ends on packets of some lengths: with a trace, or without a word.
func dying() {
	requests, passOn := io.Pipe()
	go func() {
		lines := bufio.NewScanner(os.Stdin)
		for lines.Buffer(nil, 32<<20); lines.Scan(); {
			die(lines.Bytes())
			_, _ = passOn.Write(append(bytes.Clone(lines.Bytes()), '\n'))
		}
		passOn.Close()
	}()
	_ = wire.Serve(toymix.Mix{MaxPath: 1}, requests, os.Stdout)
}

func die(line []byte) {
	var request struct{ Op, Packet string }
	_ = json.Unmarshal(line, &request)
	switch n := len(request.Packet) / 2; {
	case request.Op != "process":
	case n == 20:
		panic("bad input")
	case n == 40:
		panic("bad input")
	case n == 60, 70 <= n && n <= 78:
		syscall.Exit(9)
	}
}

func TestDeathsAreToldApartByTheirSiteOrElseByExperiment(t *testing.T) {
	printed, _ := exec.Command("gamerunner", "-exec", "dying", "-game", "robustness", "-adv", "malformed", "-trials", "1",
		"-seed", "deaths", "-format", "json").Output()
	var report reports.Report
	require.NoError(t, json.Unmarshal(printed, &report))
	assert.Len(t, report.Causes, 4, "%+v", report.Causes)
}

func TestTheReportIsWrittenThoughNobodyReadsStandardError(t *testing.T) {
	unread, stderr, err := os.Pipe()
	require.NoError(t, err)
	require.NoError(t, unread.Close())
	defer stderr.Close()
	path := filepath.Join(t.TempDir(), "report.json")
	run := exec.Command("gamerunner", "-scheme", "sphinx:bug=trimmed-message,group=toy", "-adv", "tagging", "-seed", "1",
		"-format", "json", "-o", path)
	run.Stderr = stderr
	require.Error(t, run.Run())
	assert.Equal(t, 2, run.ProcessState.ExitCode())
	assert.FileExists(t, path)
}
