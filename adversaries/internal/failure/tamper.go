package failure

import (
	"bytes"
	"fmt"
	"slices"

	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
)

// Integrity has a corrupt hop change a failure from beyond it. The sender may
// then blame that hop or nobody, and no other.
func Integrity(l game.Checks) game.Check {
	return tamper(l, judgeBlame, func(k *lab.Kit, s scene) []search.Change {
		return slices.Concat(flips(len(s.out), s.failing.Contents == shape.Text), lengths(s.out), s.swaps(k))
	})
}

// Robustness gives a relay and the sender any bytes, and failures that a corrupt hop has made its own.
func Robustness(l game.Checks) game.Check {
	return tamper(l, judgeCrashes, func(k *lab.Kit, s scene) []search.Change {
		return slices.Concat(flips(len(s.out), false), lengths(s.out), s.swaps(k), s.authenticated(k))
	})
}

// authenticated lists failures of the first hop with odd messages: every first
// byte, each short length and, if the scheme can refuse them, lengths that do not fit.
func (s scene) authenticated(k *lab.Kit) (changes []search.Change) {
	least, most := k.Extras().MinFailureSize, k.Extras().FailureSize
	add := func(message []byte) {
		name := fmt.Sprintf("sends a failure of its own with message %s (%d bytes)", trial.Brief(message), len(message))
		made := func() { changes = append(changes, search.Replace(name, k.Fail(s.Steps[0], message))) }
		if least <= len(message) && len(message) <= most {
			made()
		} else if k.Extras().Refusals {
			k.Tolerating(made)
		}
	}
	for _, size := range []int{0, 1, 2, 3, 4, least, least + 1, most - 1, most, most + 1} {
		add(make([]byte, max(0, size)))
		add(bytes.Repeat([]byte{0xff}, max(0, size)))
	}
	for first := 0; first < 256 && most > 0 && s.failing.Contents == shape.Text; first++ {
		message := k.Random(min(most, max(least, 1+first%8)))
		message[0] = byte(first)
		add(message)
	}
	return changes
}

// A judge hands on a changed failure, and returns what is wrong, if anything is.
type judge func(k *lab.Kit, s scene, c search.Change, changed []byte) *reports.Finding

// tamper makes all changes on the smallest path, with the shortest and the longest
// message. On every other it makes some, at a random hop.
func tamper(l game.Checks, by judge, all func(*lab.Kit, scene) []search.Change) game.Check {
	const parts = 2 // to use more cores
	need(l.Lab)
	n, _ := l.EveryRole()
	result := search.Cases(l.Lab, search.Found{}, []int{0, 1, 2, 3}, func(k *lab.Kit, i int) []search.Own {
		contents := []shape.Contents{shape.Text, shape.Zeros}[i/parts]
		s := newScene(k, shape.Site{Shape: shape.Of(n, 0).With(contents), Hop: n - 1}, min(1, n-1))
		changes := search.Spread(all(k, s), l.Effort.Changes)
		return s.try(k, by, changes[i%parts*len(changes)/parts:(i%parts+1)*len(changes)/parts])
	})
	anywhere := func(k *lab.Kit, of shape.Shape, hop int) scene {
		return newScene(k, shape.Site{Shape: of, Hop: hop}, min(hop, 1+k.IntN(max(hop, 1))))
	}
	result = search.Shapes(l.Lab, result, func(k *lab.Kit, of shape.Shape, _ []search.Own) []search.Own {
		of.N = max(of.N, n)
		s := anywhere(k, of, of.N-1-int(of.Contents)%2*k.IntN(max(1, of.N-1)))
		return s.try(k, by, append(s.some(k), search.Spread(s.swaps(k), l.Effort.Changes)...))
	})
	l.Reach = "it changed every byte and tried every shorter length of a failure, and swapped it for others"
	return search.Check(l.Lab, result, func(k *lab.Kit, of shape.Shape) []search.Own {
		of.N = max(of.N, n)
		s := anywhere(k, of, min(of.N-1, 1+k.IntN(max(1, of.N-1))))
		return s.try(k, by, s.some(k)[k.IntN(3):][:1])
	})
}

// try stops after some crashes, since each may cost a new process.
func (s scene) try(k *lab.Kit, by judge, changes []search.Change) (all []search.Own) {
	const mostCrashes = 24
	crashes := 0
	for _, c := range changes {
		changed := c.Apply(s.out)
		if bytes.Equal(changed, s.out) || crashes >= mostCrashes && c.Size == 0 && len(changed) < len(s.out) || crashes >= 2*mostCrashes {
			continue
		}
		var f *reports.Finding
		if crash := k.Attempt(func() { f = by(k, s, c, changed) }); crash != nil {
			f, crashes = s.crash(crash, c, changed), crashes+1
		}
		if f != nil {
			w := search.Own{Finding: *f, Repeat: func(k *lab.Kit) bool { return by(k, s, c, changed) != nil }}
			all = search.Merge(all, []search.Own{w})
		}
	}
	return all
}

func (s scene) crash(err error, c search.Change, changed []byte) *reports.Finding {
	f := lab.CrashIn(fault.OtherFailure, err)
	f.Roles, f.Example = []string{fault.Sender}, example(s.failing, s.Traced, changed, f.Text)
	if trial.FailedIn(err, "wrap") {
		f.Roles, f.Example = []string{fault.Relay}, relayExample(s.failing, s.Steps[0], changed, f.Text)
	}
	if len(s.before()) > 0 { // the bytes that failed are in the witness
		f.Example = nil
	}
	f.Text = fmt.Sprintf("on a failure's way back, a corrupt hop %s: %s", c.Name, f.Text)
	return &f
}

func judgeCrashes(k *lab.Kit, s scene, _ search.Change, changed []byte) *reports.Finding {
	if len(s.before()) == 0 && s.failing.N > 1 {
		k.Wrap(s.Steps[0], changed)
	} else if changed = trial.Return(k.Wrap, s.before(), changed); len(changed) == 0 {
		return nil
	}
	k.Blame(s.Trace, changed)
	return nil
}

func judgeBlame(k *lab.Kit, s scene, c search.Change, changed []byte) *reports.Finding {
	arriving := trial.Return(k.Wrap, s.before(), changed)
	if len(arriving) == 0 {
		return nil
	}
	read := k.Blame(s.Trace, arriving)
	// An honest hop may undo a change, as by cutting a failure to its size.
	if read.Hop == 0 || read.Hop == s.corrupt || bytes.Equal(arriving, trial.Return(k.Wrap, s.before(), s.out)) {
		return nil
	}
	harm := fmt.Sprint("the sender ", read, ", which is honest and did not send that")
	if read.Is(s.failing.Hop+1, s.message) {
		harm = "the sender takes it for the real one"
	}
	const text = "hop %d of %d fails, a corrupt hop before it %s, and %s"
	f := new(reports.CodeFailureForged.Finding(fmt.Sprintf(text, s.failing.Hop+1, s.failing.N, c.Name, harm)))
	f.Roles, f.Example = []string{fault.Sender}, example(s.failing, s.Traced, arriving, read.String())
	f.Example.Change = c.Name
	return f
}
