package main

import (
	"os"
	"strconv"

	"golang.org/x/sys/unix"
)

// yieldToPrograms keeps the runner from interrupting a program for each answer that
// it writes. The runner then reads many at once, and has the same share of the processor.
func yieldToPrograms() {
	threads, _ := os.ReadDir("/proc/self/task") // later ones inherit the policy
	for _, thread := range threads {
		id, _ := strconv.Atoi(thread.Name())
		if attributes, err := unix.SchedGetAttr(id, 0); err == nil && attributes.Policy == unix.SCHED_NORMAL {
			attributes.Policy = unix.SCHED_BATCH
			_ = unix.SchedSetAttr(id, attributes, 0) // a refusal costs only time
		}
	}
}
