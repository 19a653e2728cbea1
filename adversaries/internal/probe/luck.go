package probe

import (
	"slices"

	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/reports"
)

// The roles that a payload meets on its way to each check.
var checkedRoles = map[reports.Code][]string{
	reports.CodePayloadUnchecked: {fault.Relay, fault.Exit}, reports.CodeReplyUnchecked: {fault.ReplyRelay, fault.Sender},
}

// byLuck makes delivered changes again, on other onions. If some pass only now and then, the check
// is short. Any change may then pass, so the fault is in all of the payload, wherever it was seen.
func byLuck(l *lab.Lab, s Scanned) Scanned {
	for i := range s.Witnesses {
		w := &s.Witnesses[i]
		if roles := checkedRoles[w.Code]; roles != nil && !alwaysDelivered(l, w.Inputs) {
			whole := reports.Spot{Offset: l.Traits.HeaderSize, Size: l.Traits.PacketSize - l.Traits.HeaderSize}
			lab.Widen(&w.Finding, reports.Finding{Roles: roles, Spots: []reports.Spot{whole}})
			w.Rare = true
		}
	}
	return s
}

func alwaysDelivered(l *lab.Lab, inputs []search.Input) bool {
	const onions = 4
	dropped := make([]bool, onions*len(inputs))
	l.Own(len(dropped), func(i int, k *lab.Kit) {
		in := inputs[i/onions]
		at := in.Reach(k)
		_ = k.Attempt(func() { dropped[i] = !at.Finish(k, in.Change.Apply(at.Packet)).Arrived }) // the guard keeps a crash
	})
	return !slices.Contains(dropped, true)
}
