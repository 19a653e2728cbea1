//go:build unix

package wire

import (
	"os"
	"os/exec"
	"slices"
	"syscall"
)

// isolate gives the child a process group of its own. Ctrl-C then reaches only
// the runner, which would otherwise take the child's death for a crash.
func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(cmd.SysProcAttr)
}

func killAll(p *os.Process) {
	// Either may be gone already, and the child may have left its group.
	_ = syscall.Kill(-p.Pid, syscall.SIGKILL)
	_ = p.Kill()
}

// killedFromOutside tells a signal that somebody sent from one that a crash raises.
func killedFromOutside(state *os.ProcessState) bool {
	status, ok := state.Sys().(syscall.WaitStatus)
	fromOutside := []syscall.Signal{syscall.SIGKILL, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGINT}
	return ok && status.Signaled() && slices.Contains(fromOutside, status.Signal())
}
