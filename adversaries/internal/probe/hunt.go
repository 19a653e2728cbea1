package probe

import (
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// LargestSpace is the most bytes that are tried one by one. Each try costs time
// in proportion to the packet, so the whole would take hours not far beyond.
const LargestSpace = 128 << 10

// A Hunt is a systematic search. It is thorough at the smallest site of each
// role, and samples every hop of every other shape.
type Hunt struct {
	Explore func(*Prober)
	// Space is how many items a site has for [Prober.Mine] to choose from.
	Space func(j *Journey, hop int) int
	// Budget is how many of them to try, over all the sampled sites.
	Budget int
	// ReadsReplyBlock makes an exit with a reply block a thorough site of its own.
	ReadsReplyBlock bool
	// EndsAtFirst lets a hasty hunt end with the first site that has a fault.
	EndsAtFirst bool
}

// A Bag is what a hunt comes to.
type Bag struct {
	Faults []Fault
	Shapes reports.Shapes
	Tried  int
}

// thoroughParts is how many probers share a thorough site, to use more cores.
const thoroughParts = 4

// Run plays the hunt. A glance leaves all to the measured trials.
func (h Hunt) Run(l *lab.Lab) (bag Bag) {
	if l.Glance {
		return bag
	}
	keys, sites := Keys(l), Smallest(l.Sizes)
	if !h.ReadsReplyBlock {
		sites = slices.DeleteFunc(sites, func(s Site) bool { return s.Role() == fault.Exit && s.Back > 0 })
	}
	going := true
	for _, site := range sites {
		going = going && bag.explore(l, thoroughParts, h.Explore, func(i int, b *lab.Bench) []*Prober {
			return []*Prober{{Journey: Travel(b, site.Shape), Hop: site.Hop, Thorough: true, turn: i, stride: thoroughParts, keys: keys}}
		}) && !(l.Hasty && h.EndsAtFirst && len(bag.Faults) > 0)
	}
	bag.Shapes = reports.Shapes{Tried: len(sites), Partial: true}
	if !going || l.Brief || l.Hasty && len(bag.Faults) > 0 {
		return bag
	}

	own := *l
	own.Case = ""
	list, hops, known := shape.For(&own).WithContents(), 0, bag.Faults
	for _, s := range list.Shapes {
		hops += s.N + s.Back
	}
	bag.explore(l, len(list.Shapes), h.Explore, func(i int, b *lab.Bench) (probers []*Prober) {
		j := Travel(b, list.Shapes[i])
		for hop := range j.Relays {
			// A shape comes once for each kind of contents, and those share its space.
			stride := max(shape.Kinds, (h.Space(j, hop)*hops+h.Budget-1)/h.Budget)
			probers = append(probers, &Prober{Journey: j, Hop: hop, turn: (i + shape.Kinds*hop) % stride, stride: stride, keys: keys, known: known})
		}
		return probers
	})
	bag.Shapes = reports.Shapes{Tried: len(list.Shapes), Partial: list.Partial}
	return bag
}

// explore runs n trials of probers, and reports whether none of them hung.
func (bag *Bag) explore(l *lab.Lab, n int, explore func(*Prober), begin func(i int, b *lab.Bench) []*Prober) (going bool) {
	type haul struct {
		faults []Fault
		tried  int
	}
	hauls, trying := make([]haul, n), make([]atomic.Pointer[attempt], n)
	err := trial.Catch(func() {
		l.Own(n, func(i int, b *lab.Bench) {
			var own haul
			for _, p := range begin(i, b) {
				p.Bench, p.Lab, p.trying = b, l, &trying[i]
				explore(p)
				own.faults, own.tried = append(own.faults, p.faults...), own.tried+p.tried
			}
			hauls[i] = own
		})
	})
	var hang []Fault
	if failure, ok := errors.AsType[*lab.Failure](err); ok && trial.IsHang(err) && trying[failure.Index].Load() != nil {
		a := trying[failure.Index].Load()
		hang, hauls = []Fault{a.illustrate(a.fault(lab.Crash(err)), scheme.Outcome{})}, hauls[:failure.Index]
	} else if err != nil {
		trial.Abort(err)
	}
	for _, h := range hauls {
		bag.Faults, bag.Tried = append(bag.Faults, h.faults...), bag.Tried+h.tried
	}
	bag.Faults = Gather(append(bag.Faults, hang...))
	return err == nil
}

// Sample returns what tries a few changes at a random hop of a small onion.
func (h Hunt) Sample(l *lab.Lab) func(*lab.Bench) []Fault {
	const items = 3
	keys, sites := Keys(l), Smallest(l.Sizes)
	return func(b *lab.Bench) []Fault {
		site := sites[b.IntN(len(sites))]
		j := Travel(b, site.Shape)
		stride := max(1, h.Space(j, site.Hop)/items)
		p := &Prober{Bench: b, Lab: l, Journey: j, Hop: site.Hop, turn: b.IntN(stride), stride: stride, keys: keys, trying: new(atomic.Pointer[attempt])}
		h.Explore(p)
		return p.faults
	}
}

// Report puts a bag's coverage in the row, and returns its faults.
func (bag Bag) Report(l *lab.Lab) []Fault {
	if bag.Shapes.Tried > 0 {
		l.Shapes = new(bag.Shapes)
	}
	return bag.Faults
}

// Oversize marks a row as unable to pass, if its space is more than is tried.
func Oversize(l *lab.Lab, what string, size int) {
	if size > LargestSpace {
		l.Blind = fmt.Sprintf("it covered only about %d of the %d %s", LargestSpace/8, size, what)
	}
}

// Covers reports whether a thorough search takes item i of n: all, or of too many a sample.
func Covers(i, n int) bool {
	const ends = 1024
	return n <= LargestSpace || i < ends || i >= n-ends || i%(8*n/LargestSpace) == 0
}

// Each plays n cases of a search that makes its own inputs, and gathers their faults.
func Each(l *lab.Lab, n int, try func(i int, b *lab.Bench) []Fault) []Fault {
	found := make([][]Fault, n)
	err := trial.Catch(func() { l.Own(n, func(i int, b *lab.Bench) { found[i] = try(i, b) }) })
	failure, failed := errors.AsType[*lab.Failure](err)
	switch {
	case failed && trial.IsSchemeFailure(err):
		again := func(b *lab.Bench) bool { return len(try(failure.Index, b)) > 0 }
		return Gather(append(slices.Concat(found[:failure.Index]...), NewFault(lab.Crash(err), again)))
	case err != nil:
		trial.Abort(err)
	}
	return Gather(slices.Concat(found...))
}
