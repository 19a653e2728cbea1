package wire

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// statm adds up one column of some processes' memory statistics, in bytes.
func statm(pids []int, column int) (total int64) {
	for _, pid := range pids {
		text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/statm", pid))
		if columns := strings.Fields(string(text)); column < len(columns) {
			pages, _ := strconv.ParseInt(columns[column], 10, 64)
			total += pages * int64(os.Getpagesize())
		}
	}
	return total
}

// family lists a process and its descendants, since an adapter may be started
// through a script. Each thread has children of its own.
func family(pid int) []int {
	all := []int{pid}
	lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", pid))
	for _, list := range lists {
		children, _ := os.ReadFile(list)
		for word := range strings.FieldsSeq(string(children)) {
			if child, err := strconv.Atoi(word); err == nil {
				all = append(all, family(child)...)
			}
		}
	}
	return all
}

func residentBytes(pids []int) int64 { return statm(pids, 1) }

// claimedBytes is writable memory, touched or not.
func claimedBytes(pids []int) int64 { return statm(pids, 5) }
