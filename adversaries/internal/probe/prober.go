package probe

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"slices"
	"sync/atomic"

	"example.com/sphinxgames/adversaries/internal/curve"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// A Judge hands a changed packet to the relay of a layer. It returns that relay's
// outcome, and a finding if something is wrong. The finding's text continues a
// sentence that begins with the change.
type Judge func(k *lab.Kit, at shape.Layer, packet []byte) (scheme.Outcome, *reports.Finding)

// After some lengths in a row have crashed, only a few are tried, until one does
// not. The very shortest always are, since they fail in a parser's first lines.
const lengthsInARow, thenEvery, shortest = 4, 8, 16

// A Prober makes changes to one layer at a time.
type Prober struct {
	*lab.Kit
	Lab  *lab.Lab
	At   shape.Layer
	Keys []curve.Key // the header's group elements
	// Thorough asks for the whole space. Otherwise a sample of it will do.
	Thorough bool

	known, found []search.Own
	changes      *atomic.Int64 // of the whole scan

	// These are of the layer.
	turn, stride, tried int
	lengthsCrashed      int // in a row
	lastDeadly          int // the end of the range that those are in
	crashes             []search.Change
	unchanged           *scheme.Outcome
	defers              bool
	errands             []errand
}

func (p *Prober) probe(at shape.Layer, turn, stride int, changes func(*Prober)) []search.Own {
	p.At, p.turn, p.stride, p.tried, p.crashes, p.unchanged = at, turn, stride, 0, nil, nil
	p.lengthsCrashed = 0
	p.run(changes)
	p.changes.Add(int64(p.tried))
	return p.found
}

func (p *Prober) run(changes func(*Prober)) {
	if p.Thorough {
		p.Log(nil, "(changes that show nothing new are left out)")
	}
	changes(p)
	p.Attach(nil)
}

// Takes reports whether item i of the layer's space is this prober's to try.
func (p *Prober) Takes(i int) bool { return i%p.stride == p.turn }

// TryShare tries those of a list that are this prober's.
func (p *Prober) TryShare(changes []search.Change, judge Judge) {
	for i, c := range changes {
		if (i+p.turn)%shape.Kinds == 0 {
			p.Try(c, judge)
		}
	}
}

// Try makes a change, and keeps what goes wrong. Found says that something did.
func (p *Prober) Try(c search.Change, judge Judge) (out scheme.Outcome, found bool) {
	if p.avoids(c) {
		return out, true
	}
	out, w := p.peek(c, judge)
	if w != nil {
		p.keep(*w)
	}
	if crashed := w != nil && w.IsCrash(); c.Size == 0 && !crashed {
		p.lengthsCrashed = 0
	} else if c.Size == 0 && p.lengthsCrashed < lengthsInARow {
		p.lengthsCrashed++
	}
	return out, w != nil
}

// Keep keeps witnesses that needed no change.
func (p *Prober) Keep(found []search.Own) { p.found = search.Merge(p.found, found) }

// peek is Try without the keeping. A change that changes nothing gets the honest outcome.
func (p *Prober) peek(c search.Change, judge Judge) (out scheme.Outcome, w *search.Own) {
	packet, found := c.Apply(p.At.Packet), p.found
	if c.Size > 0 && bytes.Equal(packet, p.At.Packet) {
		return p.honest(judge), nil
	} else if p.skips(c, packet) {
		return out, nil
	}
	p.tried++
	p.Attach(search.Interrupted(func(err error) []search.Own {
		return append(found, p.witness(c, packet, judge, out, lab.CrashIn(p.partOf(c, packet), err)))
	}))
	p.LogIf(func() bool {
		var f *reports.Finding
		if crash := p.Attempt(func() { out, f = judge(p.Kit, p.At, packet) }); crash != nil {
			if f = new(lab.CrashIn(p.partOf(c, packet), crash)); f.Code == reports.CodeDeath && f.Site == "" {
				f.Part = p.placeOfDeath(c, packet, judge, crash)
			}
		}
		if f != nil {
			w = new(p.witness(c, packet, judge, out, *f))
		}
		return !p.Thorough || w != nil && !slices.ContainsFunc(p.found, w.Same)
	})
	return out, w
}

// honest returns what a judge makes of the unchanged packet.
func (p *Prober) honest(judge Judge) scheme.Outcome {
	if p.unchanged == nil {
		out, _ := judge(p.Kit, p.At, p.At.Packet)
		p.unchanged = &out
	}
	return *p.unchanged
}

// avoids goes round what has crashed already. A crash may cost a new process,
// and more of the same would only hide what lies beside it.
func (p *Prober) avoids(c search.Change) bool {
	if c.Size == 0 && p.lengthsCrashed >= lengthsInARow {
		if p.lengthsCrashed++; p.lengthsCrashed%thenEvery != 0 && len(c.Apply(p.At.Packet)) >= shortest {
			return true
		}
	}
	for _, crashed := range p.crashes {
		if crashed.Offset == c.Offset && crashed.Size <= c.Size && crashed.InView == c.InView {
			return true
		}
	}
	crashesHere := func(w search.Own) bool { return w.IsCrash() && w.Covers(c) }
	return p.spent() || !p.Thorough && slices.ContainsFunc(p.known, crashesHere)
}

// skips reports whether a change is in the place of a fault that the run starts with masked.
func (p *Prober) skips(c search.Change, changed []byte) bool {
	return slices.ContainsFunc(p.Lab.Skipped, func(f reports.Finding) bool {
		if len(f.Spots) == 0 {
			return f.Part == fault.InLength && p.partOf(c, changed) == f.Part
		}
		return c.InView == (f.Part == fault.InView) && slices.ContainsFunc(f.Spots, c.Touches)
	})
}

// spent reports whether the layer has cost all that it may.
func (p *Prober) spent() bool { return p.tried >= p.Lab.Effort.Changes || p.cost().isTooMuch() }

// A cost is what tries have taken beyond their requests.
type cost struct {
	crashes int
	ranAway bool
}

func (p *Prober) cost() cost {
	return cost{len(p.crashes), slices.ContainsFunc(p.found, func(w search.Own) bool { return w.Kind == fault.Memory })}
}

func (c cost) isTooMuch() bool {
	const mostCrashes = 48
	return c.crashes >= mostCrashes || c.ranAway
}

func (p *Prober) keep(w search.Own) {
	if w.IsCrash() && w.Inputs[0].Change.Size > 0 {
		p.crashes = append(p.crashes, w.Inputs[0].Change)
	}
	if i := slices.IndexFunc(p.found, w.Same); i >= 0 {
		p.found[i].Absorb(w)
	} else {
		p.found = append(p.found, w)
	}
}

func (p *Prober) witness(c search.Change, packet []byte, judge Judge, out scheme.Outcome, f reports.Finding) search.Own {
	at := p.At
	w := search.Own{Finding: f, Inputs: []search.Input{{Site: at.Site(), Change: c}}, Harm: f.Code}
	w.Changes, w.Example, w.Stored = w.Inputs, nil, nil
	w.Repeat = func(k *lab.Kit) bool {
		_, finding := judge(k, at, packet)
		return finding != nil
	}
	if w.Roles = []string{at.Role()}; c.Size > 0 && !isWide(c) {
		w.Spots = []reports.Spot{{Offset: c.Offset, Size: c.Size}}
		if c.InView {
			w.Spots[0].View, w.Spots[0].ViewSize = "the view", len(at.Out.View)
		}
	}
	if f.Kind == fault.Header && slices.Contains(Harms, f.Code) || f.Kind == fault.Disagree { // each field may have a fault of its own
		w.Part = p.partOf(c, packet)
	}
	if key, found := p.keyAt(c); found && f.Kind == fault.Header && w.Part == fault.InKey {
		w.Signature = fmt.Sprint(key.Offset)
	}
	if i := slices.IndexFunc(p.found, w.Same); i >= 0 && len(p.found[i].Spots) >= len(w.Spots) {
		return w // only the first of a fault is shown
	}
	x := at.Example()
	x.Change, x.Original, x.Packet = c.Describe(p.Lab, len(at.Packet)), x.Packet, hex.EncodeToString(packet)
	if x.Answer = trial.Answer(out).String(); f.Example != nil {
		x.Answer, x.PeerAnswer = f.Example.Answer, f.Example.PeerAnswer
	} else if w.IsCrash() {
		x.Answer = f.Text
	}
	w.Example, w.Stored = x, at.Stored().JSON()
	w.Text = w.Occasion() + ": " + f.Text
	return w
}
