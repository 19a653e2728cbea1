package fault

import (
	"regexp"
	"strings"
)

// quotedBytes matches bytes as languages print them: a literal such as Python's, a
// quoted string with escapes, or a list of numbers that have become N.
var quotedBytes = regexp.MustCompile(
	`\bb'(?:[^'\\]|\\.)*'?|\bb"(?:[^"\\]|\\.)*"?|"[^"\\]*\\[xu](?:[^"\\]|\\.)*"|\[N(?:,? N)+\]|<Buffer[^>]*>`)

// WithoutBytes takes out of a crash's message the input that it quotes, which differs each time.
func WithoutBytes(message string) string { return quotedBytes.ReplaceAllString(message, "B") }

// IsDeath reports whether a crash's message is that of a program which ended.
func IsDeath(message string) bool { return strings.Contains(message, ") without answering") }
