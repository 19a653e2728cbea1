package fault

import (
	"path"
	"regexp"
	"slices"
	"strings"
)

// A language says where its traces start, how they write a frame with its file and line, and where the message is.
type language struct {
	start, frame, message *regexp.Regexp
	innermostLast         bool
	// runtime matches the frames that only pass a failure on.
	runtime *regexp.Regexp
}

var firstLine = regexp.MustCompile(`(\S.*)`)

var languages = []language{
	{ // Go, which lists the goroutine that failed first
		start:   regexp.MustCompile(`(?m)^(panic|fatal error): `),
		message: regexp.MustCompile(`^[a-z ]+: (.*)`),
		frame:   regexp.MustCompile(`(?m)^\s*\S[^\n]*\n\s+([^\n]+\.(?:go|s)):(\d+)`),
		runtime: regexp.MustCompile(`^\s*(panic\(|runtime\.|internal/runtime)`),
	},
	{ // Rust, before and since 1.73
		start:   regexp.MustCompile(`panicked at `),
		message: regexp.MustCompile(`^panicked at (?:'|.*\n)([^'\n]*)`),
		frame:   regexp.MustCompile(`(?s)panicked at (?:'.*?', )?([^\n']+?\.rs):(\d+)`),
	},
	{ // Python
		start:   regexp.MustCompile(`Traceback \(most recent call last\)`),
		message: regexp.MustCompile(`\n(\S.*)`),
		frame:   regexp.MustCompile(`File "([^"\n]+)", line (\d+)`), innermostLast: true,
	},
	{ // Python's faulthandler
		start:   regexp.MustCompile(`(Current thread \w+|Stack) \(most recent call first\)`),
		message: firstLine,
		frame:   regexp.MustCompile(`File "([^"\n]+)", line (\d+)`),
	},
	{ // Java, where the last cause is the first failure
		start:   regexp.MustCompile(`(?m)^\s*(Exception in thread "|Caused by: |[\w.$]+\.[\w$]*(Exception|Error)\b)`),
		message: firstLine,
		frame:   regexp.MustCompile(`\bat \S+\(([^():\n]+\.(?:java|kt|scala)):(\d+)\)`),
		runtime: regexp.MustCompile(`^at (java\.base/|java\.|jdk\.|sun\.)`),
	},
	{ // Node
		start:   regexp.MustCompile(`(?m)^\s*\w*Error\b`),
		message: firstLine,
		frame:   regexp.MustCompile(`(?m)^\s+at (?:[^\n]*\()?([^()\n]+):(\d+):\d+\)?`),
		runtime: regexp.MustCompile(`[ (]node:`),
	},
}

// stated is how the wire protocol lets an error name its own site.
var stated = regexp.MustCompile(` ?\(at (\S+:\d+)\)$`)

// Site returns the file and line of the innermost frame in a crash's message or
// trace, and one line of what it says besides. The site is empty if there is none.
func Site(said string) (site, message string) {
	message, _, _ = strings.Cut(said, "\n")
	for _, text := range []string{strings.TrimSpace(said), strings.TrimSpace(message)} {
		if at := stated.FindStringSubmatch(text); at != nil {
			return at[1], stated.ReplaceAllString(strings.TrimSpace(message), "")
		}
	}
	// A program may have logged other traces before the one that ends it.
	latest := -1
	for _, l := range languages {
		if starts := l.start.FindAllStringIndex(said, -1); len(starts) > 0 && starts[len(starts)-1][0] > latest {
			from := starts[len(starts)-1][0]
			if innermost := l.innermost(said[from:]); innermost != "" {
				site, latest = innermost, from
				if words := l.message.FindStringSubmatch(said[from:]); words != nil {
					message = strings.TrimSpace(words[1])
				}
			}
		}
	}
	return site, message
}

func (l language) innermost(trace string) string {
	frames := l.frame.FindAllStringSubmatch(trace, -1)
	if l.innermostLast {
		slices.Reverse(frames)
	}
	for _, frame := range frames {
		if l.runtime == nil || !l.runtime.MatchString(frame[0]) {
			return path.Base(strings.ReplaceAll(strings.TrimSpace(frame[1]), `\`, "/")) + ":" + frame[2]
		}
	}
	return ""
}
