package adversaries

import (
	"bytes"
	"fmt"
	"slices"

	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func refusals() lab.Adversary {
	return lab.Adversary{
		Name:    "refusals",
		Summary: "gives the sender empty and long paths, bad keys and names, and long messages and data; each must be refused, or arrive whole",
		Matches: in(lab.Robustness, variant("bug=cut-message")),
		Check: func(l *lab.Lab) lab.Check {
			if !l.Extras.Refusals {
				l.Skip("the scheme does not declare refusals, so its sender gets only what fits")
			}
			all := misfits(l)
			var found []probe.Fault
			if !l.Glance {
				found = probe.Each(l, len(all), func(i int, b *lab.Bench) []probe.Fault { return all[i].offer(b) })
				l.Reach = fmt.Sprintf("it offered %d inputs that do not fit", len(all))
			}
			return probe.Measure(l, found, func(b *lab.Bench) []probe.Fault { return all[b.IntN(len(all))].offer(b) })
		},
	}
}

// A misfit is an input that a sender should not take as it is.
type misfit struct {
	name, family string
	shape        shape.Shape
	spoil        func(b *lab.Bench, c *challenger.Challenge)
	// If it is taken, then forbidden says that this is the fault, and unchecked
	// that nothing can be said, as for a key that may be valid. Otherwise it must arrive whole.
	forbidden, unchecked bool
	longerReply          int
}

func misfits(l *lab.Lab) (all []misfit) {
	info := l.Info
	usual := shape.Shape{N: min(max(info.MinPath, 3), info.MaxPath), Back: min(max(l.MinBack(), 2), info.MaxBack)}
	intact := func(*lab.Bench, *challenger.Challenge) {}
	all = append(all, misfit{name: "an empty path", family: "path", shape: shape.Shape{}, spoil: intact, forbidden: true})
	for _, more := range []int{1, 2, 16, 256} {
		all = append(all, misfit{name: fmt.Sprint("a path of ", info.MaxPath+more), family: "path", shape: shape.Shape{N: info.MaxPath + more}, spoil: intact})
		if l.CanReply() {
			all = append(all, misfit{name: fmt.Sprint("a reply path of ", info.MaxBack+more), family: "reply path", shape: shape.Shape{N: info.MinPath, Back: info.MaxBack + more}, spoil: intact})
		}
	}
	for _, more := range []int{1, 2, 16, 256, info.MessageSize, 1 << 16} {
		all = append(all, misfit{name: fmt.Sprintf("a message of %d bytes", info.MessageSize+more), family: "message", shape: usual, spoil: func(b *lab.Bench, c *challenger.Challenge) {
			c.Message = append(c.Message, bytes.Repeat([]byte{'+'}, more)...)
		}})
		if l.CanReply() {
			all = append(all, misfit{name: fmt.Sprintf("a reply of %d bytes", info.ReplySize+more), family: "reply", shape: usual, spoil: intact, longerReply: more})
		}
	}
	for hop := range usual.N + usual.Back {
		all = append(all, hopMisfits(l, usual, hop)...)
	}
	return all
}

func hopMisfits(l *lab.Lab, s shape.Shape, hop int) (all []misfit) {
	add := func(family, name string, m misfit, spoil func(b *lab.Bench, relay *scheme.Relay, data *[]byte)) {
		m.name, m.family, m.shape = name+" for "+s.RoleOf(hop), family, s
		m.spoil = func(b *lab.Bench, c *challenger.Challenge) {
			path, data, i := c.Path, c.PathData, hop
			if hop >= s.N {
				path, data, i = c.Back, c.BackData, hop-s.N
			}
			spoil(b, &path[i], &append(data, make([][]byte, len(path)-len(data))...)[i])
		}
		all = append(all, m)
	}
	var size int
	l.Own(1, func(_ int, b *lab.Bench) { size = len(b.NewRelay().Public) })
	if size > 0 {
		add("key", "an empty public key", misfit{forbidden: true}, func(_ *lab.Bench, r *scheme.Relay, _ *[]byte) { r.Public = []byte{} })
		add("key", "a public key cut short", misfit{unchecked: true}, func(_ *lab.Bench, r *scheme.Relay, _ *[]byte) { r.Public = allButLast(r.Public) })
		add("key", "a public key with a byte more", misfit{unchecked: true}, func(_ *lab.Bench, r *scheme.Relay, _ *[]byte) { r.Public = append(r.Public, '+') })
		for _, key := range probe.BadKeys(size) {
			add("key", fmt.Sprintf("the public key %s", trial.Brief(key)), misfit{unchecked: true}, func(_ *lab.Bench, r *scheme.Relay, _ *[]byte) { r.Public = key })
		}
		for range 4 {
			add("key", "a public key of random bytes", misfit{unchecked: true}, func(b *lab.Bench, r *scheme.Relay, _ *[]byte) { r.Public = b.Random(size) })
		}
	}
	// No packet carries the name of the first relay.
	named := misfit{unchecked: hop == 0}
	add("name", "an empty name", named, func(_ *lab.Bench, r *scheme.Relay, _ *[]byte) { r.Name = []byte{} })
	add("name", "a name cut short", named, func(_ *lab.Bench, r *scheme.Relay, _ *[]byte) { r.Name = allButLast(r.Name) })
	for _, more := range []int{1, 256, 1 << 16} {
		plus := bytes.Repeat([]byte{'+'}, more)
		add("name", fmt.Sprintf("a name with %d bytes more", more), named, func(_ *lab.Bench, r *scheme.Relay, _ *[]byte) { r.Name = append(r.Name, plus...) })
		if size := l.Extras.DataSize; size > 0 {
			add("data", fmt.Sprintf("%d bytes of data", size+more), misfit{}, func(b *lab.Bench, _ *scheme.Relay, data *[]byte) { *data = append(b.Random(size), plus...) })
		}
	}
	return all
}

func (m misfit) offer(b *lab.Bench) []probe.Fault {
	c := m.shape.Own(b.Kit)
	m.spoil(b, &c)
	reply := append(shape.Random.Reply(b.Kit), bytes.Repeat([]byte{'+'}, m.longerReply)...)
	wrong := func(b *lab.Bench) string {
		packet, state, refused := b.Offer(c)
		switch {
		case refused || m.unchecked:
			return ""
		case m.forbidden:
			return "it forms a packet"
		}
		j := probe.Journey{Challenge: c, Shape: m.shape, Relays: slices.Concat(c.Path, c.Back), State: state, Reply: reply}
		_, _, problem := j.Walk(packet, func(int) *lab.Bench { return b })
		return problem
	}
	var problem string
	f := reports.Finding{Kind: fault.Cut, Signature: m.family, Fix: "refuse input that does not fit, before forming anything"}
	if crash := b.Attempt(func() { problem = wrong(b) }); crash != nil {
		f = lab.Crash(crash)
	} else if f.Text = "the sender does not refuse it, and " + problem; problem == "" {
		return nil
	}
	f.Text, f.Roles = "given "+m.name+", "+f.Text, []string{fault.Sender}
	f.Example = &reports.Example{Shape: m.shape.String(), Change: m.name, Input: probe.Request(c)}
	return []probe.Fault{probe.NewFault(f, func(b *lab.Bench) bool { return wrong(b) != "" })}
}
