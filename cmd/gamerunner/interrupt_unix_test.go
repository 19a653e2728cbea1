//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/reports"
)

func running(pid int) bool {
	// A process that has died but has not been reaped still takes signals.
	state, err := exec.Command("ps", "-o", "stat=", "-p", strconv.Itoa(pid)).Output()
	return err == nil && !bytes.HasPrefix(bytes.TrimSpace(state), []byte("Z"))
}

func TestCtrlCGivesAPartialReportAndLeavesNoChild(t *testing.T) {
	log := filepath.Join(t.TempDir(), "pids")
	// Each child starts a process of its own that ignores the end of its input.
	adapter := `sh -c 'sleep 600 & echo $$ $! >> ` + log + `; exec gamerunner serve'`
	run := exec.Command("gamerunner", "-exec", adapter,
		"-game", "tlu", "-adv", "coin", "-epsilon", "1e-6", "-workers", "2", "-format", "json")
	var stdout bytes.Buffer
	run.Stdout, run.SysProcAttr = &stdout, &syscall.SysProcAttr{Setpgid: true}
	require.NoError(t, run.Start())
	t.Cleanup(func() { _ = run.Process.Kill() })

	pids := func() []string {
		text, _ := os.ReadFile(log)
		return strings.Fields(string(text))
	}
	require.Eventually(t, func() bool { return len(pids()) >= 4 }, time.Minute, 10*time.Millisecond)
	require.NoError(t, syscall.Kill(-run.Process.Pid, syscall.SIGINT)) // to the group, as a terminal sends it
	require.Error(t, run.Wait())

	var report reports.Report
	require.NoError(t, json.Unmarshal(stdout.Bytes(), &report))
	assert.Equal(t, 3, run.ProcessState.ExitCode())
	assert.Equal(t, "it was interrupted", report.Stopped)
	for _, text := range pids() {
		pid, err := strconv.Atoi(text)
		require.NoError(t, err)
		assert.Eventually(t, func() bool { return !running(pid) }, time.Minute, 10*time.Millisecond, "process %d", pid)
	}
}
