package reports

import (
	"bytes"
	"encoding/json"
	"io"
	"maps"
	"slices"

	"example.com/sphinxgames/internal/option"
)

var renderers = map[string]func(*Report, *bytes.Buffer) error{
	"text": (*Report).text,
	"json": (*Report).json,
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

func (r *Report) json(b *bytes.Buffer) error {
	encoder := json.NewEncoder(b)
	encoder.SetEscapeHTML(false) // keeps "j<n" readable
	encoder.SetIndent("", "  ")
	return encoder.Encode(r)
}
