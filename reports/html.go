package reports

import (
	"bytes"
	_ "embed"
	"html/template"
	"slices"
	"sync"

	"example.com/sphinxgames/internal/text/plain"
)

//go:embed page.html
var pageSource string

var pageTemplate = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"line":   plain.Line,
		"inputs": (*Example).inputs,
		"lines":  func(text string) string { return plain.Block(text, "") },
	}).Parse(pageSource))
})

// A mark shows a verdict by shape and word, so that colour is never needed.
type mark struct{ Class, Symbol, Word string }

func (r Result) mark() mark {
	verdict := r.Verdict
	if r.Holds != nil && *r.Holds {
		verdict = Bounded
	} else if r.outcome() == "fails" {
		verdict = Broken
	}
	symbols := map[Verdict]string{Broken: "✗", Bounded: "✓", Inconclusive: "?", NotApplicable: "–", Error: "!"}
	return mark{string(verdict), symbols[verdict], r.outcome()}
}

// A cell is one result, ready to show.
type cell struct {
	Result
	Mark                    mark
	Name, Estimate, Against string
	// Anchor numbers its explanation, from 1.
	Anchor int
}

type gridRow struct {
	Adversary string
	Cells     []*cell
}

type chain struct {
	Name string
	Hops []*cell
}

type page struct {
	*Report
	Title, Passed, Conditions string
	NotTriedBriefly           []string
	Mark                      mark
	Changes                   []section
	Footnotes, NotTried       []string
	Opening                   []explanation

	Columns   []string
	Grid      []gridRow
	Claims    []*cell
	Chains    []chain
	Plot      plot
	Maps      []byteMap
	Explained []explanation
}

func (r *Report) html(b *bytes.Buffer) error {
	overall := [...]Verdict{Bounded, Broken, Error, Inconclusive}[r.ExitCode()]
	p := page{
		Report: r, Title: r.title(), Passed: r.passedLine(), NotTriedBriefly: r.untriedSummary(), Conditions: r.conditions(),
		Mark:    Result{Verdict: overall}.mark(),
		Changes: r.changes(), Footnotes: r.footnotes(), Opening: r.explainedCauses(), NotTried: r.untriedLines(),
		Plot: r.plot(), Maps: r.byteMaps(), Explained: r.explained(),
	}
	anchors := map[Key]int{}
	for _, e := range slices.Backward(p.Explained) {
		for _, key := range e.keys {
			anchors[key] = e.Number
		}
	}
	for _, result := range r.Results {
		c := &cell{Result: result, Mark: result.mark(), Name: result.Key.String(), Estimate: result.estimate(), Against: result.control()}
		c.Anchor = anchors[result.Key]
		switch {
		case result.Claim != "":
			p.Claims = append(p.Claims, c)
		case result.Hop != "":
			p.addHop(c)
		default:
			p.addToGrid(c)
		}
	}
	return pageTemplate().Execute(b, p)
}

func (p *page) addHop(c *cell) {
	name := c.title()
	if n := len(p.Chains); n == 0 || p.Chains[n-1].Name != name {
		p.Chains = append(p.Chains, chain{Name: name})
	}
	last := &p.Chains[len(p.Chains)-1]
	last.Hops = append(last.Hops, c)
}

// addToGrid leaves out games beyond a number that no run has, since a grid grows with the square.
func (p *page) addToGrid(c *cell) {
	const mostColumns = 64
	if !slices.Contains(p.Columns, c.title()) {
		if len(p.Columns) == mostColumns {
			return
		}
		p.Columns = append(p.Columns, c.title())
	}
	row := slices.IndexFunc(p.Grid, func(row gridRow) bool { return row.Adversary == c.Adversary })
	if row < 0 {
		row, p.Grid = len(p.Grid), append(p.Grid, gridRow{Adversary: c.Adversary})
	}
	for i := range p.Grid {
		p.Grid[i].Cells = append(p.Grid[i].Cells, make([]*cell, len(p.Columns)-len(p.Grid[i].Cells))...)
	}
	p.Grid[row].Cells[slices.Index(p.Columns, c.title())] = c
}
