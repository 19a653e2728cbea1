package reports

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"example.com/sphinxgames/internal/text/fault"
)

// This file is the format of the baselines that [Report.Accept] writes.

const acceptanceFormat = 1

type acceptance struct {
	Format  int             `json:"baseline_format"`
	Faults  []acceptedFault `json:"accepted"`
	Covered covered         `json:"covered"`
}

type acceptedFault struct {
	ID     string `json:"id"`
	Reason string `json:"reason"`
	What   string `json:"what"`
	// Masks has the fault itself first, and then each of its effects.
	Masks []mask `json:"masks"`
}

// A mask is all that a comparison reads of a finding.
type mask struct {
	Code      Code     `json:"code"`
	Signature string   `json:"signature,omitempty"`
	Site      string   `json:"site,omitempty"`
	Part      string   `json:"part,omitempty"`
	Roles     []string `json:"roles,omitempty"`
	// Bytes is the first and the last.
	Bytes  []int `json:"bytes,omitempty"`
	ByLuck bool  `json:"by_luck,omitempty"`
	// Row is one that shows it.
	Row string `json:"row"`
}

func (m mask) finding() Finding {
	f := m.Code.Finding("")
	f.Signature, f.Site, f.Part, f.Roles, f.Rare = m.Signature, m.Site, m.Part, m.Roles, m.ByLuck
	if len(m.Bytes) == 2 {
		f.Spots = []Spot{{Offset: m.Bytes[0], Size: m.Bytes[1] - m.Bytes[0] + 1}}
	}
	return f
}

// widen makes the masks cover a cause's findings, with its own first.
func (f *acceptedFault) widen(by Fault) {
	for n, s := range by.sightings() {
		i := slices.IndexFunc(f.Masks, func(m mask) bool { return m.finding().Same(s.Finding) })
		if i < 0 {
			i, f.Masks = len(f.Masks), append(f.Masks,
				mask{Code: s.Code, Signature: s.Signature, Site: s.Site, Part: s.Part, Row: rowName(s.of.Key)})
		}
		m := &f.Masks[i]
		if n == 0 {
			m.Row = rowName(by.Row)
		}
		if !s.Sporadic {
			m.ByLuck = s.passesByLuck()
		}
		if s.Code.meaning().goesByRole() {
			m.Roles = appendNew(m.Roles, s.Roles...)
		}
		// Any other is masked wherever it shows.
		if (s.Code.meaning().exact || s.goesByBytes() || s.Code.endsASearch()) && len(s.Spots) > 0 {
			whole := spanOf(m.finding().Spots, s.Spots)
			m.Bytes = []int{whole.first, whole.end - 1}
		}
		slices.Sort(m.Roles)
	}
}

// covered is what the runs could look for.
type covered struct {
	Paths *Paths `json:"paths,omitempty"`
	// Lacking lists what the adapter did not give.
	Lacking []fault.Addition   `json:"lacking"`
	Rows    map[string]Verdict `json:"rows"`
	// AtMost has the upper bound of each broken row, if it is below 1.
	AtMost map[string]float64 `json:"at_most,omitempty"`
}

func (c *covered) add(r *Report) {
	c.Paths, c.Lacking = cmp.Or(r.Paths, c.Paths), append([]fault.Addition{}, c.Lacking...)
	if c.Rows == nil {
		c.Rows = map[string]Verdict{}
	}
	if c.AtMost == nil {
		c.AtMost = map[string]float64{}
	}
	played := map[string]bool{}
	for _, result := range r.Results {
		name := rowName(result.Key)
		c.Rows[name], played[name] = result.Verdict, true
		if delete(c.AtMost, name); result.Verdict == Broken && result.High < 1 {
			c.AtMost[name] = math.Ceil(1000*result.High) / 1000
		}
	}
	if len(played) == len(c.Rows) { // or else rows that it did not play may lack more
		c.Lacking = c.Lacking[:0]
	}
	for _, u := range r.Untried {
		if u.addition() != "" {
			c.Lacking = appendNew(c.Lacking, u.addition())
		}
	}
	slices.Sort(c.Lacking)
}

// rowName joins a key with slashes, which no part of it has, and leaves out what is usual at its end.
func rowName(k Key) string {
	if k.Rules == defaultRules {
		k.Rules = ""
	}
	return strings.TrimRight(strings.Join([]string{k.Game, k.Adversary, k.Case, k.Rules, k.Hop}, "/"), "/")
}

func rowKey(name string) (Key, error) {
	parts := append(strings.Split(strings.TrimSpace(name), "/"), "", "", "", "")
	r := Result{Key: Key{Game: parts[0], Adversary: parts[1], Case: parts[2], Rules: parts[3], Hop: parts[4]}, Verdict: Bounded}
	if err := r.validate(); err != nil {
		return Key{}, fmt.Errorf("the row %q: %w", name, err)
	}
	return r.Key, nil
}

var formatOfAcceptance = regexp.MustCompile(`"baseline_format"\s*:`)

// isAcceptance also holds for a damaged file. In a report, those quotes would be escaped.
func isAcceptance(data []byte) bool { return formatOfAcceptance.Match(data) }

func parseAcceptance(data []byte) (*acceptance, error) {
	var head struct {
		Format float64 `json:"baseline_format"`
	}
	if err := json.Unmarshal(data, &head); err != nil {
		return nil, explainJSON(data, err)
	} else if head.Format > acceptanceFormat {
		const newer = "the baseline has format %g, and this release reads up to %d; use a newer gamerunner"
		return nil, fmt.Errorf(newer, head.Format, acceptanceFormat)
	} else if err := checkSize(data); err != nil {
		return nil, err
	}
	b, data := new(acceptance), wholeNumbers(data)
	// A field that is mistyped would make a mask wider, or be lost when the file is written again.
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(b); err != nil {
		return nil, explainJSON(data, err)
	}
	_, err := b.report()
	return b, err
}

// report is the baseline as [Report.Compare] takes it.
func (b *acceptance) report() (*Report, error) {
	r := &Report{Format: FormatVersion, Settings: Settings{Command: "games", Audited: true}, Paths: b.Covered.Paths,
		accepts: []Fault{}}
	if len(b.Covered.Rows) == 0 || len(b.Covered.Rows) > maxResults {
		return nil, fmt.Errorf(`"covered" has %d rows; it must have from 1 to %d`, len(b.Covered.Rows), maxResults)
	}
	for _, lacking := range b.Covered.Lacking {
		r.Untried = append(r.Untried, Untried{Addition: string(lacking)})
	}
	for _, name := range slices.Sorted(maps.Keys(b.Covered.Rows)) {
		key, err := rowKey(name)
		if verdict := b.Covered.Rows[name]; err == nil && !slices.Contains(verdicts, verdict) {
			err = fmt.Errorf("the row %q has the unknown verdict %q", name, verdict)
		}
		if err != nil {
			return nil, err
		}
		r.Results = append(r.Results, Result{Key: key, Verdict: b.Covered.Rows[name], High: cmp.Or(b.Covered.AtMost[name], 1)})
	}
	masks := 0
	for _, f := range b.Faults {
		root, err := f.root()
		if masks += len(f.Masks); err == nil && masks > maxFindings {
			err = fmt.Errorf("there are over %d masks", maxFindings)
		}
		if err != nil {
			return nil, fmt.Errorf("the accepted fault %q: %w", f.ID, err)
		}
		r.accepts = append(r.accepts, root)
	}
	return r, nil
}

// An identifier is also the name of a file.
var identifier = regexp.MustCompile(`^[\w-]{1,64}$`)

func (f acceptedFault) root() (Fault, error) {
	root := Fault{ID: f.ID, Text: f.What}
	if !identifier.MatchString(f.ID) {
		return root, errors.New(`its "id" must be letters, digits and hyphens`)
	} else if len(f.Masks) == 0 {
		return root, errors.New("it has no masks")
	}
	for i, m := range f.Masks {
		key, err := rowKey(m.Row)
		if _, known := ranks[m.Code]; !known {
			err = fmt.Errorf("the code %q is unknown to this release", m.Code)
		} else if n := len(m.Bytes); n != 0 && (n != 2 || m.Bytes[0] < 0 || m.Bytes[0] > m.Bytes[1] || m.Bytes[1] > math.MaxInt32) {
			err = fmt.Errorf(`"bytes" is %v; it must be the first byte and the last`, m.Bytes)
		}
		if err != nil {
			return root, err
		}
		if s := (sighting{Finding: m.finding(), of: &Result{Key: key}}); i == 0 {
			root.Finding, root.Row, root.own = s.Finding, key, []sighting{s}
		} else {
			root.add(s)
		}
	}
	return root, nil
}

// shortList matches a list of names or numbers. No string has a line break in it.
var shortList = regexp.MustCompile(`\[\n(?:\s+(?:"[^"\n]*"|[\d.e+-]+),?\n)+\s*\]`)

// compactLists puts each such list on one line.
func compactLists(text []byte) []byte {
	indent := regexp.MustCompile(`\n\s*`)
	return shortList.ReplaceAllFunc(text, func(list []byte) []byte {
		return indent.ReplaceAll(bytes.ReplaceAll(list, []byte(",\n"), []byte(", \n")), nil)
	})
}
