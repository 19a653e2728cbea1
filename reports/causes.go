package reports

import (
	"cmp"
	"slices"
	"strings"

	"example.com/sphinxgames/internal/text/fault"
)

// A Cause is one fault, with all the rows that it breaks.
type Cause struct {
	// ID is short, and stays the same with any seed.
	ID    string   `json:"id,omitempty"`
	Text  string   `json:"text"`
	Kind  string   `json:"kind,omitempty"`
	Roles []string `json:"roles,omitempty"`
	Spots []Spot   `json:"spots,omitempty"`
	Games []string `json:"games"`
	// Assumption is the one that the fault breaks: "none" if it is outside the
	// proof, and "unknown" if the run cannot tell.
	Assumption string `json:"assumption,omitempty"`
	// Step is where the fault breaks the paper's proof.
	Step      string   `json:"step,omitempty"`
	Fix       string   `json:"fix,omitempty"`
	Reproduce string   `json:"reproduce"`
	Example   *Example `json:"example,omitempty"`
	Results   []Key    `json:"results"`
	// Beside says that those rows saw the fault, and that it breaks none of them.
	Beside bool `json:"beside,omitempty"`
}

// A sighting is one finding of one row.
type sighting struct {
	Finding
	of     *Result
	beside bool
	// explained says that another finding of its cause accounts for it.
	explained bool
}

// FindCauses sets r.Causes from the results, the most serious first.
func (r *Report) FindCauses() { r.Causes, _ = r.groupCauses() }

// causes also serves reports from before there were any.
func (r *Report) causes() []Cause {
	if r.Causes != nil || r.Settings.Command == "paper" {
		return r.Causes
	}
	causes, _ := r.groupCauses()
	return causes
}

// groupCauses also returns the findings of each cause, with the one that explains the others first.
func (r *Report) groupCauses() (causes []Cause, groups [][]sighting) {
	sightings := r.sightings()
	// What is pinned down comes first, so that a vague finding joins one cause and bridges none.
	slices.SortStableFunc(sightings, func(a, b sighting) int { return cmp.Compare(a.vagueness(), b.vagueness()) })
	for _, s := range sightings {
		home := -1
		for i := 0; i < len(groups); i++ {
			switch {
			case !slices.ContainsFunc(groups[i], s.sameFault):
			case home < 0:
				home = i
			case s.vagueness() == 0:
				groups[home] = append(groups[home], groups[i]...)
				groups, i = slices.Delete(groups, i, i+1), i-1
			}
		}
		if home < 0 {
			home, groups = len(groups), append(groups, nil)
		}
		groups[home] = append(groups[home], s)
	}
	causes, groups = []Cause{}, explain(groups)
	slices.SortStableFunc(groups, func(a, b []sighting) int { return a[0].mildness() - b[0].mildness() })
	for _, group := range groups {
		causes = append(causes, r.newCause(group, causes))
	}
	return causes, groups
}

func (r *Report) sightings() (all []sighting) {
	for i := range r.Results {
		result := &r.Results[i]
		for _, finding := range result.Beside {
			all = append(all, sighting{Finding: finding, of: result, beside: true})
		}
		f := result.evidence()
		if result.Verdict != Broken && f.Kind == "" {
			continue // an error has a kind only if the scheme crashed
		}
		if f.Text == "" {
			f.Text = result.Adversary + " wins"
		}
		for _, finding := range append([]Finding{f}, result.Also...) {
			all = append(all, sighting{Finding: finding, of: result})
		}
	}
	return all
}

// mildness puts a crash that ends the program before one that it reports.
func (s sighting) mildness() int {
	if fault.IsDeath(s.Text) {
		return 2 * fault.Seriousness(s.Kind)
	}
	return 2*fault.Seriousness(s.Kind) + 1
}

func (s sighting) vagueness() int {
	switch {
	case len(s.Spots) > 0:
		return 0
	case s.Example != nil:
		return 1
	}
	return 2
}

func (s sighting) sameFault(other sighting) bool {
	unknown := func(a, b int) bool { return a == 0 || b == 0 }
	overlaps := func(a Spot) bool { return slices.ContainsFunc(other.Spots, a.overlaps) }
	sameBytes := unknown(len(s.Spots), len(other.Spots)) || slices.ContainsFunc(s.Spots, overlaps)
	switch {
	case s.Kind != other.Kind || s.assumption() != other.assumption():
		return false
	case s.Kind == fault.Header && s.Sporadic && other.Sporadic: // a forgery that takes luck may be anywhere
		return true
	case s.Kind == "":
		return s.Text == other.Text
	case strings.Contains(s.Signature, "(at "): // a line of the scheme's code
		return s.Signature == other.Signature
	case s.vagueness() == 2 && s.Signature != "":
		return strings.HasPrefix(other.Signature, s.Signature)
	case s.Signature != "" || other.Signature != "":
		return s.Signature == other.Signature && sameBytes
	}
	return sameBytes && s.sharesRole(other)
}

func (s Spot) overlaps(other Spot) bool {
	return s.View == other.View && s.Offset < other.Offset+other.Size && other.Offset < s.Offset+s.Size
}

func (r *Report) newCause(group []sighting, earlier []Cause) Cause {
	// The row that speaks for the cause is nearest to the fault, is broken, has an example, and names the fewest bytes.
	best := slices.MinFunc(group, func(a, b sighting) int { return slices.Compare(a.obscurity(), b.obscurity()) })
	c := Cause{Text: best.Text, Kind: best.Kind, Spots: best.Spots, Fix: best.Fix, Example: best.Example, Reproduce: best.of.Reproduce}
	c.ID = identify(best, earlier)
	c.Beside = !slices.ContainsFunc(group, func(s sighting) bool { return !s.beside })
	c.Assumption, c.Step = best.assumption(), fault.Step(best.assumption())
	var hops []string
	for i := range r.Results {
		result := &r.Results[i]
		for _, s := range group {
			if s.of != result || s.beside && !c.Beside {
				continue
			}
			c.Results, c.Roles = appendNew(c.Results, result.Key), appendNew(c.Roles, s.Roles...)
			if result.Verdict == Broken && !s.beside && (len(result.Trials) == 1 || result.Advantage > 0) {
				c.Games = appendNew(c.Games, result.Game)
			}
			if result.Hop != "" {
				hops, c.Assumption = appendNew(hops, result.blamedHop()), cmp.Or(hopAssumption(result.Assumption), c.Assumption)
			}
		}
	}
	c.Step, c.Games = cmp.Or(list(hops), c.Step), append([]string{}, c.Games...)
	return c
}

func (s sighting) obscurity() []int {
	bytes := 0
	for _, spot := range s.Spots {
		bytes += spot.Size
	}
	missing := 1
	if s.Example != nil {
		missing = 0
	}
	effect, depth := 0, s.depth()
	if s.explained {
		effect = 1
	}
	if fault.IsCrash(s.Kind) { // no row knows more of a crash than another
		depth = 0
	}
	return []int{effect, depth, slices.Index(verdicts, s.of.Verdict), missing, s.vagueness(), bytes}
}

func appendNew[T comparable](list []T, items ...T) []T {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// hopAssumption is a hop's assumption as a cause names it, if a cause can.
func hopAssumption(assumption string) string {
	if assumption == fault.None || fault.Step(assumption) == "" {
		return ""
	}
	return assumption
}
