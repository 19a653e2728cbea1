package reports

import (
	"cmp"
	"slices"

	"example.com/sphinxgames/internal/text/fault"
)

// A Cause is one fault, with all the rows that it breaks.
type Cause struct {
	// ID names the fault. It does not depend on the seed, or on the rows that were played.
	ID    string   `json:"id,omitempty"`
	Code  Code     `json:"code,omitempty"`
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
	// Rare says that the fault shows only now and then.
	Rare bool `json:"rare,omitempty"`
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

// groupCauses also returns the findings of each cause.
func (r *Report) groupCauses() (causes []Cause, roots []*group) {
	causes, roots = []Cause{}, explain(sameFaults(r.sightings()))
	held := r.releasedIDs()
	for _, root := range roots {
		c := newCause(root)
		c.ID = cmp.Or(held(root), c.ID)
		causes = append(causes, c)
	}
	return causes, roots
}

func newCause(root *group) Cause {
	// The row that speaks for the cause is broken, has an example, and names the most bytes.
	alike := slices.DeleteFunc(root.withEffects(), func(s sighting) bool { return s.Code != root.Code })
	best := slices.MinFunc(alike, func(a, b sighting) int { return slices.Compare(a.obscurity(), b.obscurity()) })
	c := Cause{
		Code: best.Code, Text: best.Text, Kind: best.Kind, Spots: best.Spots, Fix: best.Fix, Example: best.Example,
		Reproduce: best.of.Reproduce, Assumption: best.assumption(), Rare: best.Rare, Games: []string{},
	}
	if !slices.ContainsFunc(root.sightings, func(s sighting) bool { return !s.Undiagnosed }) {
		c.Assumption, c.Fix = fault.Unknown, CodeAdversaryWins.meaning().advice
	}
	c.ID, c.Step = identify(root.Finding, c.Assumption), fault.Step(c.Assumption)
	all := root.withEffects()
	for _, s := range all {
		if s.Kind == root.Kind && s.isSymptom() == root.isSymptom() {
			c.Roles = appendNew(c.Roles, s.Roles...)
		}
	}
	slices.SortStableFunc(all, func(a, b sighting) int { return a.order - b.order })
	c.Beside = !slices.ContainsFunc(all, func(s sighting) bool { return !s.beside })
	var hops []string
	for _, s := range all {
		if s.beside && !c.Beside {
			continue
		}
		result := s.of
		c.Results = append(c.Results, result.Key)
		if result.Verdict == Broken && !s.beside && (len(result.Trials) == 1 || result.Advantage > 0) {
			c.Games = append(c.Games, result.Game)
		}
		if result.Hop != "" {
			hops, c.Assumption = append(hops, result.blamedHop()), cmp.Or(hopAssumption(result.Assumption), c.Assumption)
		}
	}
	c.Results, c.Games, c.Step = slices.Compact(c.Results), slices.Compact(c.Games), cmp.Or(list(slices.Compact(hops)), c.Step)
	return c
}

func (f Finding) assumption() string { return cmp.Or(f.Assumption, f.Code.meaning().assumption) }

func (s sighting) obscurity() []int {
	bytes := 0
	for _, spot := range s.Spots {
		bytes += spot.Size
	}
	if s.isSymptom() { // a search by statistics names more bytes than leak
		bytes = -bytes
	}
	unless := func(holds bool) int { return map[bool]int{false: 1}[holds] }
	return []int{
		unless(s.Part != ""), unless(s.Example != nil), unless(len(s.Spots) > 0), unless(!s.beside), unless(len(s.Roles) > 0),
		slices.Index(verdicts, s.of.Verdict), -bytes, s.order,
	}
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
