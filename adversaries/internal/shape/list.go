package shape

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/trial/world"
)

const (
	// Beyond this many pairs of a forward and a backward placing, each length and
	// each position is still tried, but not each pair.
	mostPairs = 256
	// Beyond this many hops in all, each shape gets one kind of contents, not all.
	mostHops = 2000
)

// A List is shapes, the smallest first.
type List struct {
	Shapes  []Shape
	Partial bool
	// Thrifty spends less on long paths. It suits failures, since a hop passes one
	// on without knowing its place, and each costs a whole onion.
	Thrifty bool
}

// A placing is a path's length, and the position of its honest relay.
type placing struct{ length, at int }

// Every lists the shapes that have no honest relay.
func Every(l *lab.Lab) List { return For(&lab.Lab{Sizes: l.Sizes, Game: l.Game}) }

// For lists the shapes of the lab's case, with random contents. It skips the row if there are none.
func For(l *lab.Lab) List {
	forward, back := placings(l)
	list := List{Partial: len(forward)*len(back) > mostPairs, Thrifty: l.Game == game.Failures.Name}
	if list.Partial {
		forward, back = edges(forward), edges(back)
	}
	add := func(f, b placing) {
		s := Shape{N: f.length, J: f.at, Back: b.length, JBack: b.at}
		// With nothing cut off, the two worlds of STI are one.
		if (l.Case != world.Tail || s.J > 0 || s.JBack < s.Back) && !slices.Contains(list.Shapes, s) {
			list.Shapes = append(list.Shapes, s)
		}
	}
	for i, f := range forward {
		for k, b := range back {
			if !list.Partial || k == 0 || i%len(back) == k || k%len(forward) == i {
				add(f, b)
			}
		}
	}
	if len(list.Shapes) == 0 {
		l.Skip(fmt.Sprintf("the case %s needs a longer path than the scheme allows", l.Case))
	}
	slices.SortStableFunc(list.Shapes, func(a, b Shape) int { return cmp.Or(a.N+a.Back-b.N-b.Back, a.Back-b.Back) })
	return list
}

func placings(l *lab.Lab) (forward, back []placing) {
	info := l.Info
	each := func(shortest, longest int, positions func(n int) (first, last int)) (all []placing) {
		for n := shortest; n <= longest; n++ {
			for at, last := positions(n); at <= last; at++ {
				all = append(all, placing{n, at})
			}
		}
		return all
	}
	nowhere := func(int) (int, int) { return 0, 0 }
	onPath, onBack, longestBack, needsReply := nowhere, nowhere, info.MaxBack, false
	switch l.Case {
	case world.MiddleRelay:
		onPath = func(n int) (int, int) { return 1, n - 1 }
	case world.ExitRelay:
		onPath = func(n int) (int, int) { return n, n }
	case world.ReplyStart:
		longestBack, needsReply = min(info.MaxBack, info.MaxPath), true
	case world.ReplyRelay:
		onBack, needsReply = func(n int) (int, int) { return max(1, n-info.MaxPath), n - 1 }, true
	case world.Tail:
		if l.Extras.Layered {
			l.Skip("the format is layered: a relay's position is public by design")
		}
		onPath, onBack = func(n int) (int, int) { return 0, n - 1 }, func(n int) (int, int) { return 1, n }
	}
	shortestBack := max(l.MinBack(), 1)
	switch {
	case !needsReply:
		back = []placing{{}}
	case !l.CanReply():
		l.Skip("the scheme has no replies")
	case l.Extras.Layered: // a reply is held beside a forward onion of its own length
		shortestBack, longestBack = info.MinPath, min(longestBack, info.MaxPath)
	}
	return each(info.MinPath, info.MaxPath, onPath), append(back, each(shortestBack, longestBack, onBack)...)
}

// edges keeps the first and the last position of each length. Between them they
// have every distance from either end of a path.
func edges(all []placing) (kept []placing) {
	for i, p := range all {
		if i == 0 || i == len(all)-1 || all[i-1].length != p.length || all[i+1].length != p.length {
			kept = append(kept, p)
		}
	}
	return kept
}

// Only keeps the shapes that fit.
func (l List) Only(fits func(Shape) bool) List {
	l.Shapes = slices.DeleteFunc(slices.Clone(l.Shapes), func(s Shape) bool { return !fits(s) })
	return l
}

// WithContents gives each shape every kind of contents or, if that is too much, one.
func (l List) WithContents() List {
	hops := l.Hops()
	all := List{Partial: l.Partial || hops > mostHops}
	for i, s := range l.Shapes {
		for c := range Contents(Kinds) {
			if hops <= mostHops || i == 0 || int(c) == i%Kinds {
				all.Shapes = append(all.Shapes, s.With(c))
			}
		}
	}
	return all
}

// Hops counts the hops of all the shapes.
func (l List) Hops() (hops int) {
	for _, s := range l.Shapes {
		hops += s.N + s.Back
	}
	return hops
}

// Within gives the shapes their contents, as far as an effort allows.
func (l List) Within(of *lab.Lab) List {
	if all := l.WithContents(); len(all.Shapes) <= of.Effort.Shapes {
		return all
	}
	return l.few(of.Case)
}

// Limited is Within, without the contents.
func (l List) Limited(of *lab.Lab) List {
	if len(l.Shapes) <= of.Effort.Shapes {
		return l
	}
	return l.few(of.Case)
}

// few keeps the smallest shape, the smallest with a reply, and one with corrupt
// relays on both sides of each honest one.
func (l List) few(played string) List {
	few := List{Shapes: []Shape{l.Shapes[0]}, Partial: true}
	for _, s := range []Shape{l.SmallestWithReply(), l.FarApart(played)} {
		if !slices.Contains(few.Shapes, s) {
			few.Shapes = append(few.Shapes, s)
		}
	}
	return few
}

// SmallestWithReply returns the smallest shape that has a reply, if any has,
// and an honest relay on its path, if any has.
func (l List) SmallestWithReply() Shape {
	hasHonest := slices.ContainsFunc(l.Shapes, func(s Shape) bool { return s.J > 0 })
	return l.Shapes[max(0, slices.IndexFunc(l.Shapes, func(s Shape) bool { return s.Back > 0 && (s.J > 0 || !hasHonest) }))]
}

// FarApart returns the shape in which a case's worlds differ most: one has long
// paths where the other has short ones, and corrupt relays stand around the honest.
func (l List) FarApart(played string) Shape {
	longest := l.Shapes[len(l.Shapes)-1]
	want, known := map[string]Shape{
		world.MiddleRelay: {N: 5, J: 2, Back: 2},
		world.ExitRelay:   {N: 2, J: 2, Back: 2},
		world.ReplyStart:  {N: 2, Back: 3},
		world.ReplyRelay:  {N: 1, Back: 5, JBack: 2},
		world.Tail:        {N: longest.N, J: longest.N - 1, Back: longest.Back, JBack: 2},
	}[played]
	if !known {
		want = Shape{N: 3, Back: 3}
	}
	distance := func(s Shape) (sum int) {
		for _, d := range [...]int{s.N - want.N, s.J - want.J, s.Back - want.Back, s.JBack - want.JBack} {
			sum += max(d, -d)
		}
		return sum
	}
	return slices.MinFunc(l.Shapes, func(a, b Shape) int { return distance(a) - distance(b) })
}

// Cover keeps a few shapes that between them have every length and position or, if
// thrifty, those of the short paths and the longest.
func (l List) Cover() (cover []Shape) {
	if longest := l.Shapes[len(l.Shapes)-1]; l.Thrifty {
		l = l.Only(func(s Shape) bool { return l.rarity(s) == 1 || s == longest })
	}
	features := func(s Shape) [4][2]int { return [...][2]int{{0, s.N}, {1, s.J}, {2, s.Back}, {3, s.JBack}} }
	covered := map[[2]int]bool{}
	gain := func(s Shape) (n int) {
		for _, f := range features(s) {
			if !covered[f] {
				n++
			}
		}
		return n
	}
	for {
		// Among equals, the honest relay's last position shows most of a length.
		best := slices.MaxFunc(l.Shapes, func(a, b Shape) int { return cmp.Or(gain(a)-gain(b), a.J-a.N-b.J+b.N) })
		if gain(best) == 0 {
			return cover
		}
		for _, f := range features(best) {
			covered[f] = true
		}
		cover = append(cover, best)
	}
}
