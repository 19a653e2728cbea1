// Package probe changes the packets of the adversary's own onions, at every hop
// of every shape, and keeps a witness of what goes wrong.
package probe

import (
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/trial"
)

// LargestSpace is the most bytes that are tried one by one. Each try costs time
// in proportion to the packet, so the whole would take hours not far beyond.
const LargestSpace = 128 << 10

// A Scan is a search of changes to a packet. It is thorough at the smallest site
// of each role, and samples every hop of every other shape.
type Scan struct {
	// Changes tries the changes that are the prober's share.
	Changes func(*Prober)
	// Space, if set, is how many items a layer has for [Prober.Takes] to choose
	// from. Budget is how many of them to try, over all the sampled hops.
	Space  func(*trial.Sizes, shape.Layer) int
	Budget int
	// ReadsReplyBlock makes an exit with a reply block a thorough site of its own.
	ReadsReplyBlock bool
	// ThoroughOnly leaves out the other shapes.
	ThoroughOnly bool
}

// Scanned is the result of a scan, and how many changes it made.
type Scanned struct {
	search.Found
	Changes int
}

// A share is every stride-th item of a site, from item turn on.
type share struct {
	shape.Site
	turn, stride int
	left         *[]errand
}

// Run plays the scan.
func (s Scan) Run(l *lab.Lab) Scanned {
	const parts = 4 // of a thorough site, to use more cores
	var shares []share
	for _, site := range shape.Smallest(l.Sizes) {
		for turn := 0; turn < parts && (s.ReadsReplyBlock || !site.Place().Replies()); turn++ {
			shares = append(shares, share{site, turn, parts, new([]errand)})
		}
	}
	keys, changes := Keys(l), new(atomic.Int64)
	thorough := search.Search[share, *lab.Kit]{Places: shares}
	thorough.Judge = search.Alone(l, func(k *lab.Kit, at share, _ []search.Own) []search.Own {
		p := &Prober{Kit: k, Lab: l, Keys: keys, Thorough: true, changes: changes, defers: l.Effort.Changes == math.MaxInt}
		found := p.probe(at.Reach(k), at.turn, at.stride, s.Changes)
		*at.left = p.errands
		return found
	})
	found := thorough.Run(search.Found{})
	var errands [][]errand
	for _, at := range shares {
		errands = append(errands, *at.left)
	}

	found, hops := runErrands(l, found, errands), shape.Every(l).WithContents().Hops()
	if s.ThoroughOnly {
		return Scanned{found, int(changes.Load())}
	}
	found = search.Shapes(l, found, func(k *lab.Kit, of shape.Shape, known []search.Own) []search.Own {
		p, onion := &Prober{Kit: k, Lab: l, Keys: keys, known: known, changes: changes}, of.Send(k)
		for hop := range onion.Steps {
			// A shape comes once for each kind of contents, and those share its space.
			stride := max(shape.Kinds, (s.space(l, onion.Layer(hop))*hops+s.Budget)/(s.Budget+1))
			p.probe(onion.Layer(hop), (int(of.Contents)+shape.Kinds*(k.Index()/shape.Kinds+hop))%stride, stride, s.Changes)
		}
		return p.found
	})
	return Scanned{found, int(changes.Load())}
}

func (s Scan) space(l *lab.Lab, at shape.Layer) int {
	if s.Space == nil {
		return 0
	}
	return s.Space(l.Sizes, at)
}

// Sample returns what tries a few changes at a random hop of an onion.
func (s Scan) Sample(l *lab.Lab) func(*lab.Kit, shape.Shape) []search.Own {
	const items = 3
	keys := Keys(l)
	return func(k *lab.Kit, of shape.Shape) []search.Own {
		at := of.AnyLayer(k)
		stride := max(shape.Kinds, s.space(l, at)/items)
		return (&Prober{Kit: k, Lab: l, Keys: keys, changes: new(atomic.Int64)}).probe(at, k.IntN(stride), stride, s.Changes)
	}
}

// Shrink finds the smallest witness for what has won a game at a site. There, and
// at the smallest site of each role, it makes changes until one shows the fault.
func Shrink(l *lab.Lab, won shape.Site, judge Judge, changes ...search.Change) (smallest search.Own, found bool) {
	keys := Keys(l)
	sites := search.Search[shape.Site, *lab.Kit]{Places: append(shape.Smallest(l.Sizes), won)}
	sites.Judge = search.Alone(l, func(k *lab.Kit, site shape.Site, _ []search.Own) []search.Own {
		p := &Prober{Kit: k, Lab: l, Keys: keys, changes: new(atomic.Int64)}
		return p.probe(site.Reach(k), 0, 1, func(p *Prober) {
			for i := 0; i < len(changes) && len(p.found) == 0; i++ {
				p.Try(changes[i], judge)
			}
		})
	})
	all, _ := Select(sites.Run(search.Found{}).Witnesses, Harms...)
	for _, w := range all {
		if !w.IsCrash() && slices.Contains(w.Roles, won.Place().Role()) {
			return w, true
		}
	}
	return smallest, false
}

// again makes some changes once more, each on a new onion.
func again(l *lab.Lab, inputs []search.Input, judge Judge) []search.Own {
	keys := Keys(l)
	each := search.Search[search.Input, *lab.Kit]{Places: inputs}
	each.Judge = search.Alone(l, func(k *lab.Kit, in search.Input, _ []search.Own) []search.Own {
		p := &Prober{Kit: k, Lab: l, Keys: keys, changes: new(atomic.Int64)}
		return p.probe(in.Reach(k), 0, 1, func(p *Prober) { p.Try(in.Change, judge) })
	})
	return each.Run(search.Found{}).Witnesses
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
