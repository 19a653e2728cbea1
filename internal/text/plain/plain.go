// Package plain keeps text from a scheme, or from a file, from acting on a
// terminal or forging a line of output.
package plain

import (
	"strconv"
	"strings"
	"unicode"
)

// Line writes control characters, line breaks and direction marks as escapes.
func Line(text string) string {
	var b strings.Builder
	for _, r := range text {
		if unicode.IsGraphic(r) {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return b.String()
}

// Block is like Line, but keeps line breaks and starts each later line with indent.
func Block(text, indent string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = Line(strings.TrimSuffix(line, "\r"))
	}
	return strings.Join(lines, "\n"+indent)
}
