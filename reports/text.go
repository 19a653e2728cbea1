package reports

import (
	"bytes"
	"fmt"
	"strings"
	"text/tabwriter"

	"example.com/sphinxgames/internal/text/plain"
)

func (r *Report) text(b *bytes.Buffer) error {
	fmt.Fprintf(b, "%s\n\n", plain.Line(r.conditions()))

	var aligned strings.Builder
	table := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', 0)
	for _, row := range r.table() {
		fmt.Fprintln(table, strings.Join(mapped(row, plain.Line), "\t"))
	}
	if err := table.Flush(); err != nil {
		return err
	}
	for line := range strings.Lines(aligned.String()) {
		fmt.Fprintln(b, strings.TrimRight(line, " \n"))
	}

	for _, group := range r.explained() {
		fmt.Fprintf(b, "\n%s\n", plain.Line(group.Title))
		for _, d := range group.Details {
			fmt.Fprintf(b, "  %s: %s\n", plain.Line(d.Label), plain.Block(d.Text, "    | "))
		}
	}
	for _, section := range r.changes() {
		fmt.Fprintf(b, "\n%s:\n", section.Title)
		for _, change := range section.Changes {
			fmt.Fprintf(b, "  %s: %s\n", plain.Line(change.Key.String()), plain.Line(change.What))
		}
	}
	b.WriteByte('\n')
	for _, note := range append(r.chainControls(), r.Notes...) {
		fmt.Fprintln(b, plain.Line(note))
	}
	fmt.Fprintf(b, "%s\nResults: %s.\n", plain.Line(r.Summary()), r.tally())
	if r.Reproduce != "" {
		fmt.Fprintf(b, "Reproduce: %s\n", plain.Line(r.Reproduce))
	}
	return nil
}

func mapped(texts []string, f func(string) string) []string {
	out := make([]string, len(texts))
	for i, text := range texts {
		out[i] = f(text)
	}
	return out
}
