package wire

import (
	"fmt"
	"os"
	"strconv"
	"strings"
)

// statm returns one column of a process's memory statistics, in bytes, or 0.
func statm(pid, column int) int64 {
	text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/statm", pid))
	columns := strings.Fields(string(text))
	if column >= len(columns) {
		return 0
	}
	pages, _ := strconv.ParseInt(columns[column], 10, 64)
	return pages * int64(os.Getpagesize())
}

// residentBytes covers a process and its descendants, since an adapter may be
// started through a script.
func residentBytes(pid int) int64 {
	const resident = 1
	total := statm(pid, resident)
	children, _ := os.ReadFile(fmt.Sprintf("/proc/%d/task/%d/children", pid, pid))
	for word := range strings.FieldsSeq(string(children)) {
		if child, err := strconv.Atoi(word); err == nil {
			total += residentBytes(child)
		}
	}
	return total
}

// claimedBytes is a process's writable memory, touched or not.
func claimedBytes(pid int) int64 {
	const data = 5
	return statm(pid, data)
}
