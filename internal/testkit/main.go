package testkit

import (
	"runtime"
	"runtime/debug"
	"testing"
)

// Main is the body of a TestMain whose tests play many trials. Those make much
// short-lived garbage, which it has collected as gamerunner does.
func Main(m *testing.M) {
	debug.SetGCPercent(400)
	runtime.MemProfileRate = 0 // -test.memprofilerate turns it on again
	m.Run()
}
