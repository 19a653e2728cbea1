// Package shell writes command lines that are safe to paste into a POSIX shell.
package shell

import (
	"fmt"
	"regexp"
	"strings"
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
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
