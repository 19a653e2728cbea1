// Package filter is the replay filter of a relay of the reference Sphinx. As in
// package format, a flawed variant passes a different parameter.
package filter

import (
	"maps"

	"example.com/sphinxgames/scheme"
)

// A Policy is one way to filter.
type Policy struct {
	// Capacity is how many packets the relay promises to remember; 0 is all.
	// Once it is full, it drops every packet, until its key is changed.
	Capacity int
	// Key is what it stores of a packet.
	Key func(packet []byte, out scheme.Outcome) []byte
	// Stores says whether a packet with this outcome is stored.
	Stores func(scheme.Outcome) bool
	// Snapshot returns what the packets of a burst are checked against.
	Snapshot func(Tags) Tags
	// Evict returns which of the stored keys, the oldest first, must go.
	Evict func(keys []string, capacity int) []string
	// Saved returns what outlives a restart.
	Saved func(Tags) Tags
}

// Tags is a set of keys.
type Tags map[string]bool

// Sound returns the policy that the paper assumes.
func Sound() Policy {
	live := func(t Tags) Tags { return t }
	return Policy{
		Capacity: 3000,
		Key:      func(_ []byte, out scheme.Outcome) []byte { return out.ReplayTag },
		Stores:   func(out scheme.Outcome) bool { return out.Kind != scheme.Drop },
		Snapshot: live,
		Evict:    func([]string, int) []string { return nil },
		Saved:    maps.Clone[Tags],
	}
}

// A Relay is a running relay.
type Relay struct {
	policy  Policy
	process func(packet []byte) (scheme.Outcome, error)
	tags    Tags
	order   []string
}

// Open starts a relay with an empty filter.
func (p Policy) Open(process func(packet []byte) (scheme.Outcome, error)) *Relay {
	return &Relay{policy: p, process: process, tags: Tags{}}
}

// Receive implements [scheme.Filter].
func (r *Relay) Receive(packets [][]byte) ([]bool, error) {
	p, passed := r.policy, make([]bool, len(packets))
	seen := p.Snapshot(r.tags)
	for i, packet := range packets {
		out, err := r.process(packet)
		if err != nil {
			return nil, err
		}
		key, full := string(p.Key(packet, out)), p.Capacity > 0 && len(r.tags) >= p.Capacity
		passed[i] = out.Kind != scheme.Drop && !seen[key] && !full
		if p.Stores(out) && !r.tags[key] && !full {
			r.store(key)
		}
	}
	return passed, nil
}

func (r *Relay) store(key string) {
	r.tags[key], r.order = true, append(r.order, key)
	for _, evicted := range r.policy.Evict(r.order, r.policy.Capacity) {
		delete(r.tags, evicted)
		r.order = r.order[1:]
	}
}

// Restart keeps only what was saved.
func (r *Relay) Restart() { r.tags = r.policy.Saved(r.tags) }
