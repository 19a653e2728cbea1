// Package shell writes command lines that are safe to paste into a POSIX shell.
package shell

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Command is a program and its arguments.
type Command []string

// Flag adds -name and its value, unless that is empty or zero.
func (c Command) Flag(name string, value any) Command {
	if value == "" || value == 0 || value == 0.0 {
		return c
	}
	return append(c, "-"+name, fmt.Sprint(value))
}

// String quotes each word that needs it.
func (c Command) String() string {
	words := make([]string, len(c))
	for i, word := range c {
		words[i] = Quote(word)
	}
	return strings.Join(words, " ")
}

var harmless = regexp.MustCompile(`^[\w@%+:,./-][\w@%+=:,./-]*$`)

// Quote makes word one word. It allows known characters rather than escaping
// known ones, so that no shell's additions matter.
func Quote(word string) string {
	if harmless.MatchString(word) {
		return word
	}
	if !utf8.ValidString(word) || strings.ContainsFunc(word, func(r rune) bool { return !unicode.IsGraphic(r) }) {
		return printed(word)
	}
	// Breaking up ## keeps a CI system from reading a command into it.
	return "'" + strings.NewReplacer("'", `'\''`, "##", "#''#''").Replace(word) + "'"
}

// printed has printf make a word that cannot be shown as it is. Unlike $'…',
// that works in every POSIX shell.
func printed(word string) string {
	var format strings.Builder
	body := strings.TrimRight(word, "\n")
	for _, b := range []byte(body) {
		if b == '_' || b < utf8.RuneSelf && (unicode.IsLetter(rune(b)) || unicode.IsDigit(rune(b))) {
			format.WriteByte(b)
		} else {
			fmt.Fprintf(&format, `\%03o`, b)
		}
	}
	// A shell strips the last line breaks from a command's output. IFS ends in one.
	return `"$(printf '` + format.String() + `')` + strings.Repeat("${IFS#??}", len(word)-len(body)) + `"`
}
