package reports

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"

	"example.com/sphinxgames/internal/text/option"
)

var renderers = map[string]func(*Report, *bytes.Buffer) error{
	"text":     (*Report).text,
	"json":     (*Report).json,
	"junit":    (*Report).junit,
	"markdown": (*Report).markdown,
	"html":     (*Report).html,
}

// Formats lists what [Report.Write] accepts.
func Formats() []string { return slices.Sorted(maps.Keys(renderers)) }

// Write renders the report in one of [Formats]. Whatever text came from the
// scheme stays text.
func (r *Report) Write(w io.Writer, format string) error {
	format, err := option.Pick("format", format, Formats())
	if err != nil {
		return err
	}
	var b bytes.Buffer
	if err := renderers[format](r, &b); err != nil {
		return err
	}
	_, err = b.WriteTo(w)
	return err
}

func (r *Report) json(b *bytes.Buffer) error { return writeASCII(b, r) }

// asciiJSON is for a value that has no number which JSON lacks.
func asciiJSON(value any) []byte {
	var b bytes.Buffer
	_ = writeASCII(&b, value)
	return b.Bytes()
}

// writeASCII escapes all else. PowerShell's > passes output through a code page,
// which would garble the arrow in "j←=0", and baselines match on that.
func writeASCII(b *bytes.Buffer, value any) error {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false) // keeps "j<n" readable
	encoder.SetIndent("", "  ")
	err := encoder.Encode(value)
	// Only a string can hold the first of these, which CI systems take for a command.
	for _, unit := range utf16.Encode([]rune(strings.ReplaceAll(text.String(), "##", `#\u0023`))) {
		if unit < unicode.MaxASCII {
			b.WriteByte(byte(unit))
		} else {
			fmt.Fprintf(b, `\u%04x`, unit)
		}
	}
	return err
}
