// Package stats turns counts into intervals. It knows no cryptography.
package stats

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// A Count is how often an adversary output 1 in one world.
type Count struct{ Trials, Ones int }

// Rate returns the share of ones, or 0 before any trial.
func (c Count) Rate() float64 { return float64(c.Ones) / float64(max(c.Trials, 1)) }

func (c Count) mirrored() Count { return Count{c.Trials, c.Trials - c.Ones} }

// A Method bounds the probability behind a count.
type Method int

const (
	// Anytime is a mixture confidence sequence. It holds however often it is
	// looked at, and whenever the trials stop.
	Anytime Method = iota
	// Exact is Clopper–Pearson. It holds for a number of trials fixed in advance.
	Exact
)

// Bounds returns an interval that misses the true probability with a chance of
// at most risk. An impossible count says nothing.
func (m Method) Bounds(c Count, risk float64) (low, high float64) {
	if c.Ones < 0 || c.Ones > c.Trials {
		return 0, 1
	}
	return m.lower(c, risk), 1 - m.lower(c.mirrored(), risk)
}

// lower bisects for the largest probability that the count still rules out.
func (m Method) lower(c Count, risk float64) float64 {
	if c.Ones == 0 {
		return 0
	}
	ones, zeros := float64(c.Ones), float64(c.Trials-c.Ones)
	tooSmall := func(p float64) bool { return mathext.RegIncBeta(ones, zeros+1, p) <= risk/2 }
	if m == Anytime {
		// Ville's inequality: the mixture's likelihood ratio against the true
		// probability ever reaches 1/risk with a chance of at most risk.
		least := logMixture(ones, zeros) + math.Log(risk)
		tooSmall = func(p float64) bool { return ones*math.Log(p)+zeros*math.Log1p(-p) <= least }
	}
	out, in := 0.0, c.Rate()
	for range 50 {
		if mid := (out + in) / 2; tooSmall(mid) {
			out = mid
		} else {
			in = mid
		}
	}
	return out
}

// logMixture is the likelihood of a sequence under the prior. Most adversaries
// give the same output every time, so most of the prior sits on 0 and 1; the
// rest is Jeffreys'.
func logMixture(ones, zeros float64) float64 {
	const atEachEnd = 0.4
	spread := math.Log(1-2*atEachEnd) + mathext.Lbeta(ones+0.5, zeros+0.5) - math.Log(math.Pi)
	if ones > 0 && zeros > 0 {
		return spread
	}
	return math.Log(atEachEnd + math.Exp(spread))
}
