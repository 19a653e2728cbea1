package learn

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/adversaries/internal/curve"
)

// elementSamples is how many samples a world [Elements] needs. Random bytes pass
// for an element at most half the time, so chance never finds one.
const elementSamples = 48

// A window is where one world always has an element.
type window struct {
	curve.Encoding
	part, offset, world int
}

func (w window) holds(x Sample) bool {
	b := x.slice(w.part, w.offset, w.offset+w.Size)
	return len(b) == w.Size && w.Holds(b)
}

// Elements looks at every offset for bytes that are always a group element in one
// world, and not in the other. Dummy keys that are random bytes show so.
func Elements(layout []Observation, labels [2]string, worlds [2][]Sample, each func(n int, do func(int))) (d Distinguisher) {
	s := study{layout, labels, worlds}
	var candidates []window
	for w, samples := range worlds {
		// Most of a view is passed on as the next packet, and need be tested only once.
		tested := map[[8]byte]bool{}
		for part, o := range layout {
			first := samples[0].parts[part]
			// Where the worlds share their onion, they cannot differ.
			differs := func(i int) bool { return !bytes.Equal(samples[i].parts[part], worlds[1-w][i].parts[part]) }
			worthTesting := (o.Kind == Packet || o.Kind == View || o.Kind == Keystream) && (differs(0) || differs(1))
			for offset := 0; worthTesting && offset+32 <= len(first); offset++ {
				ends := [8]byte(slices.Concat(first[offset:][:4], first[offset+28:][:4]))
				if !tested[ends] && !bytes.Equal(first[offset:][:8], samples[1].slice(part, offset, offset+8)) {
					tested[ends], candidates = true, append(candidates, window{part: part, offset: offset, world: w})
				}
			}
		}
	}
	const chunk = 1024
	found := make([][]window, len(candidates)/chunk+1)
	each(len(found), func(i int) {
		for _, w := range candidates[i*chunk : min((i+1)*chunk, len(candidates))] {
			for _, w.Encoding = range encodings() {
				if s.onlyIn(w) {
					found[i] = append(found[i], w)
				}
			}
		}
	})
	windows := slices.Concat(found...)
	if len(windows) == 0 {
		return d
	}
	first := windows[0]
	windows = slices.DeleteFunc(windows, func(w window) bool { return w.world != first.world })
	where, leak := s.place(Element, first.part, first.offset, first.offset+first.Size)
	d.Leak = leak.saying("%s are always an element of %s only when %s", where, first.Name, labels[first.world])
	score := Score{Kind: noElement}
	for _, w := range windows {
		score.Cells, score.Encodings = append(score.Cells, cell{w.part, w.offset}), append(score.Encodings, w.Name)
	}
	d.Guess = (&Test{Score: score}).Guess
	for _, x := range worlds[1-first.world][:elementSamples] {
		d.Advantage += indicator(d.Guess(x)) / elementSamples
	}
	d.Best = Test{Score: score, Advantage: d.Advantage}
	return d
}

func (s study) onlyIn(w window) bool {
	own := s.worlds[w.world][:elementSamples]
	implausible := func(x Sample) bool {
		b := x.slice(w.part, w.offset, w.offset+w.Size)
		return len(b) < w.Size || !w.Plausible(b)
	}
	fails := func(x Sample) bool { return !w.holds(x) }
	return !slices.ContainsFunc(own, implausible) && !slices.ContainsFunc(own, fails) &&
		slices.ContainsFunc(s.worlds[1-w.world][:elementSamples], fails)
}
