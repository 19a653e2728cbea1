package simulator

import "example.com/sphinxgames/scheme"

// A route is an entry of the O-list: a corrupt sender's onion, followed for as
// long as it stays among honest relays.
type route struct {
	path   []string
	layers [][]byte // for each relay of the path
	// end is what the last relay does. It is a forward if that relay is corrupt.
	end scheme.Outcome
	// position is the layer that goes on a link next.
	position int
}

func (s *Simulator) trace(relay string, packet []byte) *route {
	r := new(route)
	for r.end = (scheme.Outcome{Kind: scheme.Forward, Next: []byte(relay), Packet: packet}); r.end.Kind == scheme.Forward; {
		relay, packet = string(r.end.Next), r.end.Packet
		r.path, r.layers = append(r.path, relay), append(r.layers, packet)
		if !s.directory.Honest(relay) || len(r.path) > max(s.t.Info.MaxPath, s.t.Info.MaxBack) {
			break
		}
		r.end = s.t.Process(s.keys(relay), packet)
	}
	return r
}

// accepts reports whether the route's relay at index i takes its layer.
func (r *route) accepts(i int) bool { return i < len(r.path)-1 || r.end.Kind == scheme.Exit }
