package wire

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
)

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

func residentBytes(pids []int) int64 {
	s := newScale(pids)
	defer s.close()
	return s.read().resident
}

// A scale keeps the statistics of some processes open, since it is read after every request.
type scale struct {
	statuses []*os.File
	buffer   [4096]byte
}

func newScale(pids []int) *scale {
	s := new(scale)
	for _, pid := range pids {
		if status, err := os.Open(fmt.Sprintf("/proc/%d/status", pid)); err == nil {
			s.statuses = append(s.statuses, status)
		}
	}
	return s
}

func (s *scale) read() (w weight) {
	for _, status := range s.statuses {
		n, _ := syscall.Pread(int(status.Fd()), s.buffer[:], 0) // ReadAt would read again, to find the end
		inBytes := func(label string) int64 {
			_, rest, _ := bytes.Cut(s.buffer[:max(n, 0)], []byte(label))
			number, _, _ := bytes.Cut(bytes.TrimSpace(rest), []byte(" "))
			kibibytes, _ := strconv.ParseInt(string(number), 10, 64)
			return kibibytes << 10
		}
		w = weight{
			resident: w.resident + inBytes("VmRSS:"), claimed: w.claimed + inBytes("VmData:") + inBytes("VmStk:"),
			mapped: w.mapped + inBytes("VmSize:"), peak: w.peak + inBytes("VmPeak:"),
		}
	}
	return w
}

func (s *scale) close() {
	for _, status := range s.statuses {
		status.Close()
	}
}
