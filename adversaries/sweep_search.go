package adversaries

import (
	"fmt"
	"slices"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

const (
	// A second pass meets other keys and packets, and flips other bits of each payload byte.
	sweepPasses = 2
	// A longer payload is probed at both ends, and evenly in between.
	payloadProbes, payloadEnds = 4096, 1024

	probesPerChallenge = 64
	probesPerWave      = 512

	// The suspects that are tried in earnest, how often, and how many more times
	// than in the other world one effect must show.
	finalists, finalRounds, convincing = 32, 16, 4
)

// A search sweeps one site.
type search struct {
	*lab.Lab
	site
	size   int
	probes []probe
	usual  []effect // of each probe in the first world
	weak   []probe  // those whose effects differed twice running
	best   suspect
}

// A suspect is a probe, with its commonest effect in each world.
type suspect struct {
	probe
	effects [2]effect
	telling effect // the effect that best tells the worlds apart
	lead    int    // by how many rounds
}

func newSearch(l *lab.Lab, s site) *search {
	size := new(int)
	l.Practise(0, 1, func(_ int, o *challenger.Oracles, _ func() *challenger.Oracles) { *size = len(s.reach(o).packet) })
	return &search{Lab: l, site: s, size: *size}
}

func (s *search) listProbes(pass int) (probes []probe) {
	header := min(s.Info.HeaderSize, s.size)
	for bit := range 8 * header {
		probes = append(probes, probe{bit / 8, bit % 8})
	}
	payload := s.size - header
	for i := range min(payload, payloadProbes) {
		const middle = payloadProbes - 2*payloadEnds
		offset := i
		switch {
		case payload <= payloadProbes || i < payloadEnds:
		case i < payloadEnds+middle:
			offset = payloadEnds + int(int64(i-payloadEnds)*int64(payload-2*payloadEnds)/middle)
		default:
			offset = payload - (payloadProbes - i)
		}
		for k := range s.payloadBits() {
			probes = append(probes, probe{header + offset, (offset + 4*pass + k) % 8})
		}
	}
	return append(probes, probe{offset: s.size})
}

// payloadBits is how many bits of a byte one pass flips. The forward games,
// where a tag matters, get to all eight.
func (s *search) payloadBits() int {
	if s.played == world.MiddleRelay || s.played == world.ExitRelay {
		return 8 / sweepPasses
	}
	return 1
}

func (s *search) reach() string {
	header := min(s.Info.HeaderSize, s.size)
	reach := fmt.Sprintf("in each world it flipped each of %d header bits %d times", 8*header, sweepPasses)
	if payload, bits := s.size-header, sweepPasses*s.payloadBits(); payload > payloadProbes {
		reach += fmt.Sprintf(", and %d bits in %d of %d payload bytes (%d at each end, the others evenly spread)", bits, payloadProbes, payload, payloadEnds)
	} else if payload > 0 {
		reach += fmt.Sprintf(", and %d bits in each of %d payload bytes", bits, payload)
	}
	return reach
}

// try returns each probe's effect in the first world and in the last.
func (s *search) try(probes []probe) (effects [2][]effect) {
	batches := (len(probes) + probesPerChallenge - 1) / probesPerChallenge
	for side, w := range [2]int{0, len(s.Worlds) - 1} {
		found := make([]effect, len(probes))
		s.Practise(w, batches, func(batch int, o *challenger.Oracles, fork func() *challenger.Oracles) {
			at := s.site.reach(o)
			for i := batch; i < len(probes); i += batches {
				found[i] = at.try(fork(), probes[i])
			}
		})
		effects[side] = found
	}
	return effects
}

func (s *search) run(pass int) {
	s.probes, s.usual = s.listProbes(pass), nil
	var suspects []probe
	for wave := range slices.Chunk(s.probes, probesPerWave) {
		effects := s.try(wave)
		s.usual = append(s.usual, effects[0]...)
		for i, p := range wave {
			if effects[0][i] != effects[1][i] || p.offset < s.Info.HeaderSize && effects[0][i].answer != scheme.Drop {
				suspects = append(suspects, p)
			}
		}
		if s.Hasty && len(suspects) > 0 {
			if s.question(suspects); s.best.lead >= convincing {
				return
			}
		}
	}
	s.question(suspects)
}

// question tries the suspects again, and then the likeliest many times.
func (s *search) question(suspects []probe) {
	var others []probe
	s.weak = nil
	again := s.try(suspects)
	for i, p := range suspects {
		if again[0][i] != again[1][i] {
			s.weak = append(s.weak, p)
		} else {
			others = append(others, p)
		}
	}
	chosen := slices.Concat(spread(s.weak, finalists/2), spread(others, finalists/2))
	history := make([][2][]effect, len(chosen))
	for range finalRounds {
		for side, effects := range s.try(chosen) {
			for i, e := range effects {
				history[i][side] = append(history[i][side], e)
			}
		}
	}
	for i, p := range chosen {
		if candidate := judge(p, history[i]); candidate.lead > s.best.lead {
			s.best = candidate
		}
	}
}

// spread picks up to n probes, evenly.
func spread(probes []probe, n int) (picked []probe) {
	for i := range min(n, len(probes)) {
		picked = append(picked, probes[i*len(probes)/min(n, len(probes))])
	}
	return picked
}

func judge(p probe, history [2][]effect) suspect {
	counts := [2]map[effect]int{{}, {}}
	for side, effects := range history {
		for _, e := range effects {
			counts[side][e]++
		}
	}
	s := suspect{probe: p}
	var leads [2]int
	for side, effects := range history {
		for _, e := range effects {
			if lead := counts[side][e] - counts[1-side][e]; lead > leads[side] {
				leads[side], s.effects[side] = lead, e
			}
		}
		if leads[side] > s.lead {
			s.lead, s.telling = leads[side], s.effects[side]
		}
	}
	return s
}
