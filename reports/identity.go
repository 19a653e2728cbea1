package reports

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"math"
	"slices"

	"example.com/sphinxgames/internal/text/fault"
)

// This file holds the one test of whether two findings show the same fault.

// A sort is what two findings of one fault have in common, apart from their bytes.
type sort struct {
	code          Code
	subject, part string
}

func (f Finding) sort() sort { return sort{f.Code, f.subject(), f.Part} }

func (f Finding) subject() string { return cmp.Or(f.Site, f.Signature) }

// Same reports whether two findings show one fault. They must agree in their code, their
// site or signature, and their part. For some codes, their bytes must also lie together.
func (f Finding) Same(other Finding) bool {
	return f.sort() == other.sort() && (!f.goesByBytes() || f.span().reaches(other.span(), f.Code.meaning().reach))
}

// goesByBytes leaves out a key, which is one field however it is changed, and whole packets.
func (f Finding) goesByBytes() bool {
	return f.Code.meaning().reach > 0 && (f.Part == fault.InHeader || f.Part == fault.InView || f.Part == fault.InPayload && f.isSymptom())
}

func (f Finding) isSymptom() bool { return f.Code.meaning().symptom }

// An extent is the bytes from first up to end.
type extent struct{ first, end int }

// span runs from a finding's first byte to its last. Without any, it is before all bytes.
func (f Finding) span() extent {
	if len(f.Spots) == 0 {
		return extent{math.MinInt32, math.MinInt32}
	}
	e := extent{math.MaxInt, math.MinInt}
	for _, s := range f.Spots {
		e = extent{min(e.first, s.Offset), max(e.end, s.Offset+s.Size)}
	}
	return e
}

func spanOf(a, b []Spot) extent { return Finding{Spots: slices.Concat(a, b)}.span() }

// reaches reports whether fewer than gap bytes lie between two extents.
func (e extent) reaches(other extent, gap int) bool {
	return e.first < other.end+gap && other.first < e.end+gap
}

// within reports whether masking a fault would leave nothing of a finding. What the
// finding does not say of its place, it cannot be told apart by.
func (f Finding) within(root Finding) bool {
	agree := func(own, roots string) bool { return own == "" || own == roots }
	unplaced := len(f.Spots) == 0 || len(root.Spots) == 0 || !root.goesByBytes() && f.Part != "" || f.Code.isCrash()
	return agree(f.subject(), root.subject()) && agree(f.Part, root.Part) && (unplaced || f.span().reaches(root.span(), 0))
}

func (c Code) isCrash() bool { return fault.IsCrash(c.meaning().kind) }

func (c Code) endsASearch() bool { return c == CodeHang || c == CodeMemory }

// identify names a fault by what makes findings the same, and so by nothing that a seed changes.
func identify(f Finding, assumption string) string {
	stable := f.sort()
	if slices.Contains(f.Code.meaning().explains, f.Code) { // all of its code are one
		stable = sort{code: f.Code}
	}
	first, size := 0, 2
	if f.goesByBytes() {
		first = f.span().first
	}
	if f.goesByBytes() || f.Code.isCrash() { // a packet, or a program, has thousands of places
		size = 4
	}
	if assumption == fault.None {
		assumption = cmp.Or(f.Kind, assumption)
	}
	hash := sha256.Sum256(fmt.Appendf(nil, "%q %q %q %d", stable.code, stable.subject, stable.part, first))
	return fmt.Sprintf("%s-%x", assumption, hash[:size])
}
