package adversaries

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func refusals() lab.Adversary {
	return lab.Adversary{
		Name: "refusals",
		Summary: "gives the sender empty and long paths, bad keys and names, and long messages and data; " +
			"each must be refused, or arrive whole",
		Matches: game.Robustness.By(offerMisfits, small("bug=cut-message")),
	}
}

func offerMisfits(l game.Checks) game.Check {
	if !l.Extras.Refusals {
		l.Skip("the scheme does not declare refusals, so its sender gets only what fits")
	}
	all := misfits(l.Lab)
	l.Reach = fmt.Sprintf("it offered %d inputs that do not fit", len(all))
	return search.Check(l.Lab, search.Cases(l.Lab, search.Found{}, all, offer), func(k *lab.Kit, _ shape.Shape) []search.Own {
		return offer(k, all[k.IntN(len(all))])
	})
}

// A misfit is an input that a sender should not take as it is.
type misfit struct {
	family, name string
	shape        shape.Shape
	spoil        func(k *lab.Kit, m *letter)
	ifTaken      duty
}

// A duty is what follows if a sender takes a misfit.
type duty int

const (
	arrives   duty = iota // it must arrive whole
	forbidden             // that is the fault
	unchecked             // nothing can be said, as for a key that may be valid
)

func plus(b []byte, more int) []byte { return slices.Concat(b, bytes.Repeat([]byte{'+'}, more)) }

func misfits(l *lab.Lab) []misfit {
	info, usual, intact := l.Info, shape.Of(l.EveryRole()), func(*lab.Kit, *letter) {}
	usual.N, _ = l.Near(3)
	all := []misfit{{"path", "an empty path", shape.Shape{}, intact, forbidden}}
	add := func(family, name string, size int, s shape.Shape, spoil func(*lab.Kit, *letter)) {
		if s.Back == 0 && strings.HasPrefix(family, "reply") {
			return
		}
		all = append(all, misfit{family, fmt.Sprintf(name, size), s, spoil, arrives})
	}
	for _, more := range []int{1, 2, 16, 256} {
		add("path", "a path of %d", info.MaxPath+more, shape.Of(info.MaxPath+more, 0), intact)
		if l.CanReply() {
			add("reply path", "a reply path of %d", info.MaxBack+more, shape.Of(info.MinPath, info.MaxBack+more), intact)
		}
	}
	for _, more := range []int{1, 2, 16, 256, info.MessageSize, max(3, 1<<16-1-info.MessageSize), 1 << 16} {
		add("message", "a message of %d bytes", info.MessageSize+more, usual,
			func(_ *lab.Kit, m *letter) { m.Message = plus(m.Message, more) })
		add("reply", "a reply of %d bytes", info.ReplySize+more, usual, func(_ *lab.Kit, m *letter) { m.reply = plus(m.reply, more) })
	}
	var keySize int
	l.Own(1, func(_ int, k *lab.Kit) { keySize = len(k.NewRelay().Public) })
	for hop := range usual.N + usual.Back {
		all = append(all, hopMisfits(shape.Site{Shape: usual, Hop: hop}, keySize, l.Extras.DataSize)...)
	}
	return all
}

func hopMisfits(at shape.Site, keySize, dataSize int) (all []misfit) {
	add := func(family, name string, ifTaken duty, spoil func(k *lab.Kit, old []byte) []byte) {
		all = append(all, misfit{family, name + " for " + at.Place().Name(), at.Shape, func(k *lab.Kit, m *letter) {
			path, data, i := m.Path, m.PathData, at.Hop
			if i >= at.N {
				path, data, i = m.Back, m.BackData, i-at.N
			}
			part := map[string]*[]byte{"key": &path[i].Public, "name": &path[i].Name}[family]
			if part == nil {
				part = &data[i]
			}
			*part = spoil(k, *part)
		}, ifTaken})
	}
	empty, short := func(*lab.Kit, []byte) []byte { return []byte{} }, func(_ *lab.Kit, b []byte) []byte { return allButLast(b) }
	if keySize > 0 {
		add("key", "an empty public key", forbidden, empty)
		add("key", "a public key cut short", unchecked, short)
		add("key", "a public key with a byte more", unchecked, func(_ *lab.Kit, b []byte) []byte { return plus(b, 1) })
		for _, key := range probe.BadKeys(keySize) {
			add("key", fmt.Sprintf("the public key %s", trial.Brief(key)), unchecked, func(*lab.Kit, []byte) []byte { return key })
		}
		for range 4 {
			add("key", "a public key of random bytes", unchecked, func(k *lab.Kit, _ []byte) []byte { return k.Random(keySize) })
		}
	}
	named := arrives
	if at.Hop == 0 { // no packet carries the name of the first relay
		named = unchecked
	}
	add("name", "an empty name", named, empty)
	add("name", "a name cut short", named, short)
	for _, more := range []int{1, 256, 1 << 16} {
		add("name", fmt.Sprintf("a name with %d bytes more", more), named, func(_ *lab.Kit, b []byte) []byte { return plus(b, more) })
		if long := func(k *lab.Kit, _ []byte) []byte { return plus(k.Random(dataSize), more) }; dataSize > 0 {
			add("data", fmt.Sprintf("%d bytes of data", dataSize+more), arrives, long)
		}
	}
	return all
}

// offering lets an exit refuse a reply.
type offering struct{ *lab.Kit }

func (o offering) FormReply(exit scheme.Relay, packet, message []byte) scheme.Outcome {
	return o.OfferReply(exit, packet, message)
}

func offer(k *lab.Kit, bad misfit) []search.Own {
	m := letter{Challenge: bad.shape.Own(k.Kit), reply: shape.Random.Reply(k.Kit)}
	bad.spoil(k, &m)
	wrong := func(k *lab.Kit) string {
		packet, state, refused := k.Offer(m.Challenge)
		switch {
		case refused || bad.ifTaken == unchecked:
			return ""
		case bad.ifTaken == forbidden:
			return "it forms a packet"
		}
		route := trial.Route{Choice: lab.Choice(m.Challenge), State: state, Reply: m.reply}
		step, problem := route.Walk(offering{k}, 0, route.Hops(), packet).Problem(k.Sizes)
		if bad.family == "reply" && step.Out.Kind == scheme.Exit && step.Onward.Kind == scheme.Drop {
			return ""
		}
		return problem
	}
	var problem string
	f := reports.CodeMisfitTaken.Finding("")
	f.Signature = bad.family
	if crash := k.Attempt(func() { problem = wrong(k) }); crash != nil {
		f = lab.CrashIn(bad.family, crash)
	} else if f.Text = "the sender does not refuse it, and " + problem; problem == "" {
		return nil
	}
	f.Text, f.Roles = "given "+bad.name+", "+f.Text, []string{fault.Sender}
	f.Example = &reports.Example{Shape: bad.shape.String(), Change: bad.name, Input: lab.Request(lab.Choice(m.Challenge))}
	return []search.Own{{Finding: f, Repeat: func(k *lab.Kit) bool { return wrong(k) != "" }}}
}
