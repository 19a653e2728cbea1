package probe

import (
	"fmt"
	"slices"
	"sort"

	"example.com/sphinxgames/adversaries/internal/curve"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial"
)

// isWide reports whether a change overwrites so much that it says little about where a fault is.
func isWide(c search.Change) bool {
	const wide = 64
	return c.Size > wide || c.Scattered
}

// partOf names the part of the layer that a change is in. It is empty if there is no telling.
func (p *Prober) partOf(c search.Change, changed []byte) string {
	switch _, inKey := p.keyAt(c); {
	case c.Size == 0 && len(changed) != len(p.At.Packet):
		return fault.InLength
	case c.Size == 0 || isWide(c):
		return ""
	case c.InView:
		return fault.InView
	case c.Offset >= p.Sizes.HeaderSize(len(p.At.Packet)):
		return fault.InPayload
	case inKey:
		return fault.InKey
	}
	return fault.InHeader
}

func (p *Prober) keyAt(c search.Change) (key curve.Key, found bool) {
	i := slices.IndexFunc(p.Keys, func(k curve.Key) bool { return k.Offset < c.Offset+c.Size && c.Offset < k.Offset+k.Size })
	if i < 0 {
		return key, false
	}
	return p.Keys[i], true
}

// placeOfDeath is partOf for a program that ends without a trace. Two lengths that end it
// are one fault only if those between them do too, so it looks for the end of their range.
func (p *Prober) placeOfDeath(c search.Change, changed []byte, judge Judge, death error) string {
	size, by := len(p.At.Packet), len(changed)-len(p.At.Packet)
	switch {
	case by == 0 || c.Size > 0:
		return p.partOf(c, changed)
	case !p.Thorough:
		return ""
	case p.lengthsCrashed == 0 || (p.lastDeadly > 0) != (by > 0):
		toward := -by / max(by, -by)
		survives := func(steps int) bool {
			crash := p.Attempt(func() { judge(p.Kit, p.At, search.Resize(by+toward*steps).Apply(p.At.Packet)) })
			return crash == nil || trial.CrashOf(crash) != trial.CrashOf(death) // the guard keeps another crash
		}
		far, deadly := 1, 0
		for ; far < max(by, -by) && !survives(far); far *= 2 {
			deadly = far
		}
		deadly += sort.Search(min(far, max(by, -by))-deadly-1, func(i int) bool { return survives(deadly + 1 + i) })
		p.lastDeadly = by + toward*deadly
	}
	// A limit is either a number of bytes, or the honest size, which may differ between layers.
	if p.lastDeadly == 1 || p.lastDeadly == -1 {
		return fmt.Sprintf("%s %+d", fault.InLength, p.lastDeadly)
	}
	return fmt.Sprint(fault.InLength, " ", size+p.lastDeadly)
}
