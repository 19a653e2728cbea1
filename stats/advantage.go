package stats

import "math"

// upperRisk is the chance that an upper bound is too low.
const upperRisk = 0.001

// precision is the width at which the interval of a proven advantage is narrow
// enough to stop.
const precision = 0.1

// A Test decides whether an advantage is above 0 or below Epsilon.
type Test struct {
	Method Method
	// Epsilon is the advantage below which an attack counts as bounded.
	Epsilon float64
	// Alpha is the chance that this one test proves an advantage that is not there.
	Alpha float64
}

// An Estimate is an advantage with its interval. Low exceeds the truth with a
// chance of at most Alpha, and High falls short of it with at most 0.001.
type Estimate struct {
	Advantage, Low, High float64
	// Signed is P[1 | second world] − P[1 | first world], in the same terms.
	Signed, SignedLow, SignedHigh float64
}

// Estimate takes the counts of two worlds, or of one world whose rate of
// failure is the advantage. Any other number of worlds says nothing.
func (t Test) Estimate(worlds ...Count) Estimate {
	if len(worlds) != 1 && len(worlds) != 2 {
		return Estimate{High: 1, SignedLow: -1, SignedHigh: 1}
	}
	signed := worlds[len(worlds)-1].Rate()
	if len(worlds) == 2 {
		signed -= worlds[0].Rate()
	}
	strictLow, strictHigh := t.difference(worlds, t.Alpha)
	looseLow, looseHigh := t.difference(worlds, upperRisk)
	high := max(looseHigh, -looseLow)
	return Estimate{
		Advantage: math.Abs(signed), Low: max(0, strictLow, -strictHigh), High: high,
		Signed: signed, SignedLow: max(strictLow, -high), SignedHigh: min(strictHigh, high),
	}
}

func (t Test) difference(worlds []Count, risk float64) (low, high float64) {
	if len(worlds) == 1 {
		return t.Method.Bounds(worlds[0], risk)
	}
	low0, high0 := t.Method.Bounds(worlds[0], risk/2)
	low1, high1 := t.Method.Bounds(worlds[1], risk/2)
	return low1 - high0, high1 - low0
}

// Broken reports whether the counts prove an advantage. In one world a single
// failure does.
func (t Test) Broken(worlds ...Count) bool {
	if len(worlds) == 1 {
		return worlds[0].Ones > 0
	}
	return t.Estimate(worlds...).Low > 0
}

// Bounded reports whether the counts put the advantage below Epsilon, and do
// not prove one.
func (t Test) Bounded(worlds ...Count) bool {
	return !t.Broken(worlds...) && t.Estimate(worlds...).High < t.Epsilon
}

// Settled is the stopping rule: bounded, or broken and known to about ±0.05.
// Stopping on it is sound only with the method [Anytime].
func (t Test) Settled(worlds ...Count) bool {
	e := t.Estimate(worlds...)
	if t.Broken(worlds...) {
		return e.High-e.Low <= precision
	}
	return e.High < t.Epsilon
}

// TrialsNeeded guesses how many trials a world would give a verdict, if the
// rates seen so far hold. It returns 0 if a billion would not.
func (t Test) TrialsNeeded(worlds ...Count) int {
	scaled := make([]Count, len(worlds))
	n := 8
	for _, c := range worlds {
		n = max(n, c.Trials)
	}
	for ; n < 1e9; n += n/16 + 1 {
		for i, c := range worlds {
			scaled[i] = Count{n, int(math.Round(c.Rate() * float64(n)))}
		}
		if t.Broken(scaled...) || t.Bounded(scaled...) {
			return n
		}
	}
	return 0
}

// HighestRate bounds the chance of a 1 in whichever world has most. It falls
// short with a chance of at most 0.001.
func (t Test) HighestRate(worlds ...Count) (highest float64) {
	for _, c := range worlds {
		_, high := t.Method.Bounds(c, upperRisk/float64(len(worlds)))
		highest = max(highest, high)
	}
	return highest
}
