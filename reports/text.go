package reports

import (
	"bytes"
	"fmt"
	"strings"
	"text/tabwriter"

	"example.com/sphinxgames/internal/text/plain"
)

// longestHex keeps a packet from filling the terminal.
const longestHex = 256

func (r *Report) text(b *bytes.Buffer) error {
	fmt.Fprintf(b, "%s\n\n", plain.Line(r.conditions()))
	if reason := r.privacyUnplayed(); reason != "" {
		fmt.Fprintf(b, "No game of privacy could be played: %s.\n\n", plain.Line(reason))
	}

	for _, cause := range r.explainedCauses() {
		cause.text(b)
		for _, d := range cause.Example.inputs() {
			if len(d.Text) > longestHex {
				d.Text = fmt.Sprintf("%s… (whole in the JSON and HTML reports)", d.Text[:longestHex/4])
			}
			fmt.Fprintf(b, "    %s: %s\n", d.Label, plain.Line(d.Text))
		}
		b.WriteByte('\n')
	}

	for _, line := range r.alignedTable() {
		fmt.Fprintln(b, line)
	}

	for _, group := range r.explained() {
		b.WriteByte('\n')
		group.text(b)
	}
	for _, section := range r.changes() {
		fmt.Fprintf(b, "\n%s:\n", section.Title)
		for _, change := range section.Lines() {
			fmt.Fprintf(b, "  %s: %s\n", plain.Line(change.Label), plain.Line(change.Text))
		}
	}
	b.WriteByte('\n')
	for _, note := range r.footnotes() {
		fmt.Fprintln(b, plain.Line(note))
	}
	fmt.Fprintf(b, "%s\nResults: %s.\n", plain.Line(r.Summary()), r.tally())
	label := "Not tried:"
	for _, line := range r.untriedLines() {
		fmt.Fprintf(b, "%10s %s\n", label, plain.Line(line))
		label = ""
	}
	if r.Reproduce != "" {
		fmt.Fprintf(b, "Reproduce: %s\n", plain.Line(r.Reproduce))
	}
	return nil
}

func (r *Report) alignedTable() (lines []string) {
	var aligned strings.Builder
	table := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', 0)
	for _, row := range r.table() {
		fmt.Fprintln(table, strings.Join(mapped(row, plain.Line), "\t"))
	}
	_ = table.Flush() // a builder takes all
	for line := range strings.Lines(aligned.String()) {
		lines = append(lines, strings.TrimRight(line, " \n"))
	}
	return lines
}

func (e explanation) text(b *bytes.Buffer) {
	fmt.Fprintln(b, plain.Line(e.Title))
	for _, d := range e.Details {
		fmt.Fprintf(b, "  %s: %s\n", plain.Line(d.Label), plain.Block(d.Text, "    | "))
	}
}

func mapped(texts []string, f func(string) string) []string {
	out := make([]string, len(texts))
	for i, text := range texts {
		out[i] = f(text)
	}
	return out
}
