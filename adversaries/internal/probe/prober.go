package probe

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"example.com/sphinxgames/adversaries/internal/curve"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// A Judge hands a changed packet to the relay at a hop. It returns that relay's
// outcome, and a finding if something is wrong. The finding's text continues a
// sentence that begins with the change.
type Judge func(b *lab.Bench, j *Journey, hop int, packet []byte) (scheme.Outcome, *reports.Finding)

// A Prober explores one site, or its share of one.
type Prober struct {
	*lab.Bench
	Lab     *lab.Lab
	Journey *Journey
	Hop     int
	// Thorough asks for the whole space. Otherwise a sample of it will do.
	Thorough bool

	turn, stride int
	keys         []curve.Key
	known        []Fault // what the thorough pass has found already
	faults       []Fault
	crashes      []Change
	tried        int
	unchanged    *scheme.Outcome
	trying       *atomic.Pointer[attempt] // outlives a trial that hangs
}

type attempt struct {
	*Prober
	change Change
	packet []byte
	judge  Judge
}

// Layer returns the honest packet of the site.
func (p *Prober) Layer() []byte { return p.Journey.Layers[p.Hop] }

// Mine reports whether item i of the site's space is this prober's to try.
func (p *Prober) Mine(i int) bool { return i%p.stride == p.turn }

// Once reports whether this prober tries what a site needs only once.
func (p *Prober) Once() bool { return !p.Thorough || p.turn == 0 }

// Keys returns the header's group elements.
func (p *Prober) Keys() []curve.Key { return p.keys }

// Try makes a change, and keeps what goes wrong. Found says that something did.
func (p *Prober) Try(c Change, judge Judge) (out scheme.Outcome, found bool) {
	if p.avoids(c) {
		return out, true
	}
	a, out, f := p.peek(c, judge)
	if f != nil {
		p.keep(a, out, *f)
	}
	return out, f != nil
}

// peek is Try without the keeping. A change that changes nothing gets the honest outcome.
func (p *Prober) peek(c Change, judge Judge) (a *attempt, out scheme.Outcome, f *reports.Finding) {
	a = &attempt{p, c, c.Apply(p.Layer()), judge}
	if c.Size > 0 && bytes.Equal(a.packet, p.Layer()) {
		return a, p.honest(judge), nil
	}
	p.tried++
	p.trying.Store(a)
	if crash := p.Attempt(func() { out, f = judge(p.Bench, p.Journey, p.Hop, a.packet) }); crash != nil {
		f = new(lab.Crash(crash))
	}
	p.trying.Store(nil)
	return a, out, f
}

// honest returns what a judge makes of the unchanged packet.
func (p *Prober) honest(judge Judge) scheme.Outcome {
	if p.unchanged == nil {
		out, _ := judge(p.Bench, p.Journey, p.Hop, p.Layer())
		p.unchanged = &out
	}
	return *p.unchanged
}

// avoids goes round what has crashed already. A crash may cost a new process,
// and more of the same would only hide what lies beside it.
func (p *Prober) avoids(c Change) bool {
	const sameBytes, sameKind = 1, 8
	near, alike := 0, 0
	for _, crashed := range p.crashes {
		if crashed.Size == 0 && c.Size == 0 {
			alike++
		} else if crashed.Offset == c.Offset && crashed.Size <= c.Size && crashed.InView == c.InView {
			near++
		}
	}
	return near >= sameBytes || alike >= sameKind || p.avoidsAll() ||
		slices.ContainsFunc(p.known, func(f Fault) bool { return f.IsCrash() && f.covers(c) })
}

func (p *Prober) avoidsAll() bool {
	const mostCrashes = 48
	return len(p.crashes) >= mostCrashes || p.Lab.Hasty && len(p.faults) > 0 || slices.ContainsFunc(p.faults, func(f Fault) bool { return f.Kind == fault.Memory })
}

func (p *Prober) keep(a *attempt, out scheme.Outcome, finding reports.Finding) {
	f := a.fault(finding)
	if f.IsCrash() {
		p.crashes = append(p.crashes, a.change)
	}
	if i := slices.IndexFunc(p.faults, f.joins); i >= 0 {
		p.faults[i].absorb(f)
		return
	}
	p.faults = append(p.faults, a.illustrate(f, out))
}

func (a *attempt) fault(finding reports.Finding) Fault {
	c, site := a.change, Site{a.Journey.Shape, a.Hop}
	f := Fault{Finding: finding, Sightings: []Sighting{{site, c}}, region: a.regionOf(c), wholesale: c.Size > 64}
	if f.Roles = []string{site.Role()}; c.Size > 0 {
		f.Spots = []reports.Spot{{Offset: c.Offset, Size: c.Size}}
	} else if f.IsCrash() && !c.replaces && !strings.Contains(f.Signature, "(at ") {
		f.Signature += ", at a wrong length"
	}
	if c.InView {
		f.Spots[0].View, f.Spots[0].ViewSize = "the view", len(a.Journey.Outs[a.Hop].View)
	}
	return f
}

// illustrate adds what only a fault's first sighting needs.
func (a *attempt) illustrate(f Fault, out scheme.Outcome) Fault {
	j, hop, packet, judge := a.Journey, a.Hop, a.packet, a.judge
	change, answers := a.change.Describe(a.Lab, len(a.Layer())), cmp.Or(f.Example, &reports.Example{Answer: trial.Answer(out).String()})
	if f.IsCrash() && f.Example == nil {
		answers.Answer = f.Text
	}
	f.Example = j.Example(hop, change, packet)
	f.Example.Answer, f.Example.PeerAnswer = answers.Answer, answers.PeerAnswer
	f.Text = fmt.Sprintf("%s, at %s: %s", change, j.Shape.RoleOf(hop), f.Text)
	f.again = func(b *lab.Bench) bool {
		_, finding := judge(b, j, hop, packet)
		return finding != nil
	}
	return f
}

// regionOf tells apart the places between which faults are never merged.
func (p *Prober) regionOf(c Change) region {
	switch {
	case c.Size == 0:
		return inLength
	case c.InView:
		return inView
	case c.Offset >= p.Sizes.HeaderSize(len(p.Layer())):
		return inPayload
	case slices.ContainsFunc(p.keys, func(k curve.Key) bool { return k.Offset < c.Offset+c.Size && c.Offset < k.Offset+k.Size }):
		return inKey
	}
	return inHeader
}
