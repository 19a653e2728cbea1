package learn

import "math/bits"

// A relation lets two cells differ by a constant.
type relation struct {
	kind         string // of its score
	cellsPerByte int
	// signature packs how a cell varies over the first samples, so that related
	// cells get the same number. It is 0 for a cell that hardly varies.
	signatures func(samples []Sample, part, offset int) [8]uint64
}

// signatureSamples is how many samples a world must have.
const signatureSamples = 64

// copiedBits finds copies, also under a fixed mask or with known plaintext between.
var copiedBits = relation{
	kind: copied, cellsPerByte: 8,
	signatures: func(samples []Sample, part, offset int) (columns [8]uint64) {
		first := samples[0].at(part, offset)
		for i, s := range samples[:signatureSamples] {
			changed := uint64(s.at(part, offset) ^ first)
			for bit := range columns {
				columns[bit] |= changed >> bit & 1 << i
			}
		}
		for bit, column := range columns {
			if changes := bits.OnesCount64(column); changes < 10 || changes > 54 {
				columns[bit] = 0
			}
		}
		return columns
	},
}

// steppedBytes finds counters.
var steppedBytes = relation{
	kind: stepped, cellsPerByte: 1,
	signatures: func(samples []Sample, part, offset int) (columns [8]uint64) {
		for _, s := range samples[1:9] {
			columns[0] = columns[0]<<8 | uint64(s.at(part, offset)-samples[0].at(part, offset))
		}
		return columns
	},
}

// A link is two cells that are related in one world only.
type link struct{ earlier, later cell }

// links proposes, for each pair of observations, the cells that move together
// in one world and not in the other, at whatever offsets.
func (s study) links(r relation) (clues []*clue) {
	type signed struct {
		cell
		signatures [2]uint64
	}
	var cells []signed
	for part := range s.layout {
		for offset := range s.width(part) {
			in0, in1 := r.signatures(s.worlds[0], part, offset), r.signatures(s.worlds[1], part, offset)
			for bit := range r.cellsPerByte {
				cells = append(cells, signed{cell{part, offset, bit}, [2]uint64{in0[bit], in1[bit]}})
			}
		}
	}
	for w := range s.worlds {
		first := make(map[uint64]int32, len(cells)/2)
		found := make([][]link, pairIndex(0, len(s.layout)))
		for i, c := range cells {
			earlier, seen := first[c.signatures[w]]
			switch e := cells[earlier]; {
			case c.signatures[w] == 0:
			case !seen:
				first[c.signatures[w]] = int32(i)
			case e.signatures[1-w] != c.signatures[1-w] || c.signatures[1-w] == 0:
				pair := pairIndex(e.part(), c.part())
				found[pair] = append(found[pair], link{e.cell, c.cell})
			}
		}
		for _, links := range found {
			if len(links) > 0 {
				clues = append(clues, s.linkClue(r, w, links))
			}
		}
	}
	return clues
}

func (s study) linkClue(r relation, w int, links []link) *clue {
	const checked = 64
	span := func(of func(link) cell) (part, from, to int) {
		from = of(links[0]).offset()
		for _, l := range links {
			from, to = min(from, of(l).offset()), max(to, of(l).offset()+1)
		}
		return of(links[0]).part(), from, to
	}
	part, from, to := span(func(l link) cell { return l.later })
	later, leak := s.place(Repeated, part, from, to)
	source, first, end := span(func(l link) cell { return l.earlier })
	earlier, _ := s.place(Repeated, source, first, end)

	score := Score{Kind: r.kind}
	for _, l := range links[:min(len(links), checked)] {
		score.Cells = append(score.Cells, l.earlier, l.later)
		score.Bytes = append(score.Bytes, difference(r.kind, s.worlds[w][0], l.earlier, l.later))
	}
	return &clue{
		score: score,
		Leak:  leak.saying("%s %s %s, up to a constant, only when %s", later, verb(to-from, "repeats", "repeat"), earlier, s.labels[w]),
	}
}
