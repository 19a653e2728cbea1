package wire

import (
	"os"
	"os/exec"
	"syscall"
)

// isolate keeps Ctrl-C from the child, whose death would look like a crash.
func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}

func killAll(p *os.Process) {
	_ = p.Kill() // it may be gone already
}

func killedFromOutside(*os.ProcessState) bool { return false }
