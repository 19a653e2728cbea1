package reports

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"example.com/sphinxgames/internal/text/plain"
)

// Bare addresses, mentions and references count as markup too: forges link them.
var markup = strings.NewReplacer(
	"&", "&amp;", "<", "&lt;", ">", "&gt;", `\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "~", `\~`, "|", `\|`,
	"[", `\[`, "]", `\]`, "$", `\$`, "#", "#\u2060", "@", "@\u2060", "://", `\://`, "www.", `www\.`,
)

func markdownText(text string) string { return markup.Replace(plain.Line(text)) }

// markdownCode fences text with more backticks than it has in a row.
func markdownCode(text string) string {
	fence := "`"
	for strings.Contains(text, fence) {
		fence += fence
	}
	return fence + " " + plain.Line(text) + " " + fence
}

// markdownLimit keeps a report within a comment on a pull request.
const markdownLimit = 60_000

// markdown leaves out the packets if the report is too long with them, and then its last lines.
func (r *Report) markdown(b *bytes.Buffer) error {
	const leftOut = "\n%s left out, to fit a comment. The JSON and HTML reports have everything.\n"
	if r.markdownWith(b, true); b.Len() < markdownLimit {
		return nil
	}
	b.Reset()
	r.markdownWith(b, false)
	what := "The packets are"
	if room := markdownLimit - 2*len(leftOut); b.Len() > room {
		b.Truncate(bytes.LastIndexByte(b.Bytes()[:room], '\n') + 1)
		what = "The packets and the rest of this report are"
	}
	fmt.Fprintf(b, leftOut, what)
	return nil
}

func (r *Report) markdownWith(b *bytes.Buffer, packets bool) {
	fmt.Fprintf(b, "# %s\n\n**%s**\n\nResults: %s. Played with %s.\n",
		r.title(), markdownText(strings.TrimSpace(r.Summary())), r.tally(), markdownText(r.conditions()))
	if lines := r.untriedLines(); len(lines) > 0 {
		fmt.Fprintf(b, "\nNot tried: %s.\n", markdownText(strings.Join(lines, "; ")))
	}
	for i, cause := range r.explainedCauses() {
		if i == 0 {
			b.WriteString("\n## Causes\n")
		}
		if !packets {
			cause.Example = nil
		}
		cause.markdown(b)
	}
	for _, section := range r.changes() {
		fmt.Fprintf(b, "\n## %s\n\n", section.Title)
		for _, change := range section.Lines() {
			fmt.Fprintf(b, "- **%s**: %s\n", markdownText(change.Label), markdownText(change.Text))
		}
	}

	b.WriteString("\n## Results\n\n")
	for i, row := range r.table() {
		fmt.Fprintf(b, "| %s |\n", strings.Join(mapped(row, markdownText), " | "))
		if i == 0 {
			fmt.Fprintf(b, "|%s\n", strings.Repeat("---|", len(row)))
		}
	}
	for _, group := range r.explained() {
		group.markdown(b)
	}
	for _, note := range r.footnotes() {
		fmt.Fprintf(b, "\n%s\n", markdownText(note))
	}
	if r.Reproduce != "" {
		fmt.Fprintf(b, "\nReproduce: %s\n", markdownCode(r.Reproduce))
	}
}

func (e explanation) markdown(b *bytes.Buffer) {
	fmt.Fprintf(b, "\n### %s\n\n", markdownText(e.Title))
	for _, d := range slices.Concat(e.Details, e.Example.inputs()) {
		render := markdownText
		if d.Code {
			render = markdownCode
		}
		fmt.Fprintf(b, "- %s: %s\n", markdownText(d.Label), render(d.Text))
	}
}
