package trial

import (
	"fmt"
	"path"
	"runtime"
	"strings"
)

// panicSite names the line that panicked, in place of a stack trace. It must be
// called from the deferred function that recovered.
func panicSite() string {
	const ownFrames = 3
	var counters [16]uintptr
	frames := runtime.CallersFrames(counters[:runtime.Callers(ownFrames, counters[:])])
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if !strings.HasPrefix(frame.Function, "runtime.") && !strings.HasPrefix(frame.Function, "internal/runtime") {
			return fmt.Sprintf(" (at %s:%d)", path.Base(frame.File), frame.Line)
		}
	}
	return ""
}
