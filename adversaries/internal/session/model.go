package session

// A model is what any sound filter does. It judges only up to the capacity.
type model struct {
	capacity int // 0 is no limit
	known    map[*onion]*record
	steps    int
	stored   int // onions that the relay may have stored
	// fresh says, for each onion that had to pass, whether it did.
	fresh []bool
}

// A record is what the model knows of one onion.
type record struct {
	answers    int
	answeredAt int
	// spent says that the relay may have stored the onion: it has had a form with a genuine header.
	spent bool
}

// A breach is an answer that the model does not allow.
type breach struct {
	onion *onion
	step  int
	// shutOut is an honest packet that was dropped. Otherwise the onion was answered twice.
	shutOut, inOneBurst bool
	// keptState says that the relay cannot merely have lost all that it knew.
	keptState bool
}

func newModel(capacity int) *model { return &model{capacity: capacity, known: map[*onion]*record{}} }

// receive takes the relay's answer to a step. The order within a burst is the relay's to choose.
func (m *model) receive(burst step, passed []bool) (breaches []breach) {
	m.steps++
	owed, excused, answered := map[*onion]bool{}, map[*onion]bool{}, map[*onion]bool{}
	for i, p := range burst {
		if m.known[p.of] == nil {
			m.known[p.of] = new(record)
		}
		owed[p.of] = owed[p.of] || p == p.of.real && !m.known[p.of].spent
		excused[p.of] = excused[p.of] || !p.isForged() && (passed[i] || p.dropped)
		answered[p.of] = answered[p.of] || passed[i]
	}
	remembered := m.steps // the earliest step of which the relay still knows an onion
	for _, p := range burst {
		if r := m.known[p.of]; p == p.of.real && r.answers > 0 && !answered[p.of] {
			remembered = min(remembered, r.answeredAt)
		}
	}
	for i, p := range burst {
		r := m.known[p.of]
		if owed[p.of] {
			owed[p.of], m.fresh = false, append(m.fresh, excused[p.of])
			if !excused[p.of] {
				breaches = append(breaches, breach{onion: p.of, step: m.steps - 1, shutOut: true})
			}
		}
		if !r.spent && !p.isForged() {
			r.spent, m.stored = true, m.stored+1
		}
		if !passed[i] {
			continue
		}
		if r.answers++; r.answers > 1 {
			together := r.answeredAt == m.steps
			kept := together || remembered <= r.answeredAt
			breaches = append(breaches, breach{onion: p.of, step: m.steps - 1, inOneBurst: together, keptState: kept})
		}
		r.answeredAt = m.steps
	}
	if m.capacity > 0 && m.stored > m.capacity {
		m.fresh = m.fresh[:min(len(m.fresh), m.capacity)]
		return nil
	}
	return breaches
}
