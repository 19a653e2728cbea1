package reports

import (
	"cmp"
	"slices"
)

// This file groups findings: first those that are the same, and then each
// with the fault that accounts for it.

// A sighting is one finding of one row.
type sighting struct {
	Finding
	of     *Result
	order  int // in the report
	beside bool
	// released says that an earlier release wrote it, so its code is a guess.
	released bool
}

func (r *Report) sightings() (all []sighting) {
	for i := range r.Results {
		result := &r.Results[i]
		add := func(f Finding, beside bool) {
			all = append(all, sighting{Finding: upgraded(f, result), of: result, order: len(all), beside: beside, released: f.Code == ""})
		}
		// An error has a finding of its own only if the scheme crashed.
		if f := result.evidence(); result.Verdict == Broken || f.namesAFault() {
			f.Text = cmp.Or(f.Text, result.Adversary+" wins")
			add(f, false)
		}
		for _, f := range result.Also {
			if result.Verdict == Broken || result.Verdict == Error {
				add(f, false)
			}
		}
		for _, f := range result.Beside {
			add(f, true)
		}
	}
	return all
}

// A group is all the sightings of one fault. Its finding is the clearest of them, with the bytes of all.
type group struct {
	Finding
	sightings []sighting
	// effects are the groups that it accounts for, and that those do.
	effects []*group
	root    *group
}

func (g *group) withEffects() []sighting {
	all := slices.Clone(g.sightings)
	for _, effect := range g.effects {
		all = append(all, effect.sightings...)
	}
	return all
}

// sameFaults returns the most serious first. Sorting puts the findings of one fault side by side.
func sameFaults(all []sighting) (groups []*group) {
	vague := func(s sighting) int { return 1 - min(len(s.Part), 1) }
	slices.SortStableFunc(all, func(a, b sighting) int {
		return cmp.Or(a.Code.rank()-b.Code.rank(), cmp.Compare(a.Code, b.Code), vague(a)-vague(b),
			cmp.Compare(a.subject(), b.subject()), cmp.Compare(a.Part, b.Part), cmp.Compare(a.span().first, b.span().first))
	})
	for _, s := range all {
		if len(groups) == 0 || !groups[len(groups)-1].Same(s.Finding) {
			groups = append(groups, &group{Finding: s.Finding})
		}
		g := groups[len(groups)-1]
		if g.sightings = append(g.sightings, s); len(s.Spots) > 0 {
			whole := spanOf(g.Spots, s.Spots)
			g.Spots = []Spot{{Offset: whole.first, Size: whole.end - whole.first}}
		}
	}
	return groups
}

// explain returns the groups that no other accounts for.
func explain(groups []*group) (roots []*group) {
	first, at := map[Code]*group{}, map[sort][]*group{}
	explainer := func(effect *group) *group {
		for _, m := range meanings[:effect.Code.rank()+1] {
			near := at[sort{m.code, effect.subject(), effect.Part}]
			if len(near) == 0 || !slices.Contains(m.covers, effect.Code) || m.code == effect.Code && effect.Part != "" {
				continue
			}
			// Those that go by their bytes are in order.
			byEnd := func(g *group, end int) int { return cmp.Compare(g.span().end, end) }
			i, _ := slices.BinarySearchFunc(near, effect.span().first+1, byEnd)
			for _, g := range []*group{near[0], near[min(i, len(near)-1)]} {
				if effect.within(g.Finding) {
					return g
				}
			}
		}
		for _, m := range meanings[:effect.Code.rank()+1] {
			skewed := (effect.Bias || effect.Rare) && slices.Contains(m.skews, effect.Code)
			if first[m.code] != nil && (skewed || slices.Contains(m.explains, effect.Code)) {
				return first[m.code]
			}
		}
		return nil
	}
	for _, g := range groups {
		if by := explainer(g); by != nil {
			g.root, by.root.effects = by.root, append(by.root.effects, g)
		} else {
			g.root, roots = g, append(roots, g)
		}
		first[g.Code] = cmp.Or(first[g.Code], g)
		for _, vaguer := range distinct([]sort{g.sort(), {g.Code, "", g.Part}, {g.Code, g.subject(), ""}, {code: g.Code}}) {
			at[vaguer] = append(at[vaguer], g)
		}
	}
	return roots
}
