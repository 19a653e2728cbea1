// Package plain keeps text from a scheme, or from a file, from acting on a
// terminal or a CI system, or forging a line of output.
package plain

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// Line writes control characters, line breaks and direction marks as escapes.
// So it does the marks that start a workflow command.
func Line(text string) string {
	var b strings.Builder
	for _, r := range text {
		if unicode.IsGraphic(r) {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return startsCommand.ReplaceAllString(holdsCommand.ReplaceAllString(b.String(), `#\x23$1`), `$1\x3a:`)
}

var (
	startsCommand = regexp.MustCompile(`^(\p{Zs}*)::`)
	holdsCommand  = regexp.MustCompile(`##(\w*\[)`)
)

// Block is like Line, but keeps line breaks and starts each later line with indent.
func Block(text, indent string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = Line(strings.TrimSuffix(line, "\r"))
	}
	return strings.Join(lines, "\n"+indent)
}

// FirstLine leaves out what follows an error's own words, such as a program's standard error.
func FirstLine(err error) string {
	line, _, _ := strings.Cut(err.Error(), "\n")
	return line
}
