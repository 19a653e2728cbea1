// Package assume checks the assumptions of the proof directly, in one world. What
// it finds names its assumption by construction.
package assume

import (
	"bytes"
	"fmt"
	"slices"

	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/reports"
)

// untried says what a check could not look for, and which addition would allow it.
func untried(l game.Checks, missing bool, kind string, needs fault.Addition) {
	if missing {
		l.Untried = append(l.Untried, lab.Lacking(l.Claim.Assumption+": "+kind, needs))
	}
}

// witness is a fault that an honest layer shows, with no change to it.
func witness(at shape.Layer, code reports.Code, format string, args ...any) []search.Own {
	f := code.Finding(fmt.Sprintf(format, args...))
	f.Roles, f.Example = []string{at.Role()}, at.Example()
	f.Sporadic = code == reports.CodeRepeatedCoins || code == reports.CodeFewKeys
	return []search.Own{{Finding: f, Inputs: []search.Input{{Site: at.Site()}}}}
}

// everyLayer searches each layer of each shape.
func everyLayer(l *lab.Lab, from search.Found, check func(*lab.Kit, shape.Layer) []search.Own) search.Found {
	return search.Shapes(l, from, func(k *lab.Kit, s shape.Shape, _ []search.Own) (found []search.Own) {
		onion := s.Send(k)
		for hop := range onion.Steps {
			found = append(found, check(k, onion.Layer(hop))...)
		}
		return found
	})
}

// anyLayer is the sample that goes with [everyLayer].
func anyLayer(check func(*lab.Kit, shape.Layer) []search.Own) func(*lab.Kit, shape.Shape) []search.Own {
	return func(k *lab.Kit, s shape.Shape) []search.Own { return check(k, s.AnyLayer(k)) }
}

const pieceSize = 8

// varied reports whether some bytes are too unlike each other to be padding or a small number.
func varied(b []byte) bool {
	var seen [256]bool
	values := 0
	for _, x := range b {
		if !seen[x] {
			seen[x], values = true, values+1
		}
	}
	return 4*values >= 3*min(len(b), 32)
}

// common looks for a varied piece of b that is in seen too, and that allowed does
// not excuse. It tries a few dozen, so its time is linear.
func common(seen, b []byte, allowed ...[]byte) (at int, found bool) {
	const most = 64 // pieces of b, spread over it
	for at := 0; at+pieceSize <= len(b); at += max(pieceSize, len(b)/most) {
		piece := b[at:][:pieceSize]
		excuses := func(other []byte) bool { return bytes.Contains(other, piece) }
		if bytes.Contains(seen, piece) && varied(piece) && !slices.ContainsFunc(allowed, excuses) {
			return at, true
		}
	}
	return 0, false
}
