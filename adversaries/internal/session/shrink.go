package session

import (
	"slices"
	"sort"

	"example.com/sphinxgames/internal/lab"
)

// A failure is a session, and a breach that it has shown.
type failure struct {
	session
	breach
}

func (f failure) isOthers(it item) bool { return it.packet != nil && it.of != f.onion }

// recurs plays another session. If that shows the same breach, it becomes the failure's, up to that step.
func (p player) recurs(k *lab.Kit, f *failure, s session) bool {
	breaches, _ := p.play(k, s)
	i := slices.IndexFunc(breaches, func(b breach) bool { return b.onion == f.onion && b.shutOut == f.shutOut })
	if i >= 0 {
		breaches[i].keptState = breaches[i].keptState || f.keptState
		*f = failure{s[:breaches[i].step+1], breaches[i]}
	}
	return i >= 0
}

// shrink leaves what the breach needs. A long session is played about twice for
// each binary digit of its length.
func (p player) shrink(k *lab.Kit, f failure) failure {
	const few = 24
	f.session = f.session[:f.step+1]
	keeps := func(items []item) bool { return len(items) > 0 && p.recurs(k, &f, sessionOf(items)) }
	without := func(unwanted func(item) bool) bool {
		return slices.ContainsFunc(f.items(), unwanted) && keeps(slices.DeleteFunc(f.items(), unwanted))
	}
	isChanged := func(it item) bool { return it.packet != nil && it.change != "" }
	isOwn := func(it item) bool { return it.packet != nil && it.of == f.onion }
	without(func(it item) bool { return it.packet == nil })
	without(f.isOthers)
	without(isChanged)
	if marks := repeats(f.items(), f.onion); slices.Contains(marks, true) {
		keeps(unmarked(f.items(), marks))
	}
	for _, isSpare := range []func(item) bool{f.isOthers, isChanged, isOwn} {
		trim(f.items(), isSpare, false, keeps)
		trim(f.items(), isSpare, true, keeps)
	}
	for i := min(len(f.items()), 2*few) - 1; i >= 0; i-- {
		if items := f.items(); i < len(items) && len(items) > 1 && len(items) <= 2*few && (len(items) <= few || !f.isOthers(items[i])) {
			keeps(slices.Delete(items, i, i+1))
		}
	}
	// A filter that forgets does so within a long burst too, and is at no fault of the burst's.
	if items := f.items(); (len(items) <= few || f.inOneBurst) && len(items) > len(f.session) {
		for i := range items {
			items[i].step = i
		}
		keeps(items)
	}
	for i, it := range f.items() {
		if items := f.items(); len(items) <= few && i < len(items) && items[i].packet == it.packet && isChanged(it) {
			items[i].packet = it.of.real
			keeps(items)
		}
	}
	return f
}

// trim bisects for the fewest spare items that must stay, counted from one end.
func trim(items []item, isSpare func(item) bool, fromEnd bool, keeps func([]item) bool) {
	spares := len(items) - len(slices.DeleteFunc(slices.Clone(items), isSpare))
	sort.Search(spares, func(staying int) bool {
		seen := 0
		return keeps(slices.DeleteFunc(slices.Clone(items), func(it item) bool {
			if !isSpare(it) {
				return false
			}
			seen++
			return fromEnd && seen <= spares-staying || !fromEnd && seen > staying
		}))
	})
}

func unmarked(items []item, marks []bool) (kept []item) {
	for i, it := range items {
		if !marks[i] {
			kept = append(kept, it)
		}
	}
	return kept
}
