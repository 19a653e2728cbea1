//go:build unix && !linux

package wire

import "syscall"

// Here a child learns of the runner's death only when its input ends.
func dieWithParent(*syscall.SysProcAttr) {}
