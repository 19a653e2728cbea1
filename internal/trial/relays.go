package trial

import (
	"fmt"
	"slices"
	"strconv"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/scheme"
)

// KeyGen makes a relay whose name and key no other in the trial has. Schemes
// with short names do repeat them by chance.
func (t *T) KeyGen(from seed.Seed) scheme.Relay {
	const attempts = 64
	for range attempts {
		if relay := t.keyGen(from); t.claim(relay) {
			return relay
		}
		from = from.Derive("again")
	}
	t.Abortf("keygen: %w: %d relays in a row repeat an earlier name or public key", scheme.ErrAdapter, attempts)
	return scheme.Relay{}
}

func (t *T) keyGen(from seed.Seed) scheme.Relay {
	size := func(r scheme.Relay) int { return len(r.Public) + len(r.Secret) }
	return copyRelay(recall(t, func() request { return requestOf("keygen", from[:]) }, size, func() scheme.Relay {
		return ask(t, "keygen", nil, func() (scheme.Relay, error) {
			relay, err := t.Scheme.KeyGen(from.Reader())
			if err == nil && len(relay.Name) == 0 {
				err = fmt.Errorf("%w: the relay has no name", scheme.ErrAdapter)
			}
			return copyRelay(relay), err
		})
	}))
}

// Made reports whether the scheme itself has made all these relays, so that their keys are valid.
func (t *T) Made(relays []scheme.Relay) bool {
	foreign := func(r scheme.Relay) bool {
		return !t.taken["name "+string(r.Name)] || !t.taken["key "+string(r.Public)]
	}
	return !slices.ContainsFunc(relays, foreign)
}

func (t *T) claim(relay scheme.Relay) bool {
	name, key := "name "+string(relay.Name), "key "+string(relay.Public)
	if t.taken[name] || len(relay.Public) > 0 && t.taken[key] {
		return false
	}
	t.taken[name], t.taken[key] = true, true
	return true
}

// CorruptRelay returns a relay for the adversary. An adversary chooses its own
// keys, so in a pooled trial they are the run's, in the same order every time.
// That saves making them, and whatever a packet shows of them is a constant.
func (t *T) CorruptRelay(from seed.Seed) scheme.Relay {
	if !t.Pooled {
		return t.KeyGen(from)
	}
	i := t.borrowed
	t.borrowed++
	kept, known := t.pool.Load(i)
	if !known {
		kept, _ = t.pool.LoadOrStore(i, t.keyGen(t.poolSeed.Derive(strconv.Itoa(i))))
	}
	if relay := kept.(scheme.Relay); t.claim(relay) {
		return copyRelay(relay)
	}
	return t.KeyGen(from)
}

// Lengthen adds relays that nobody will see, until a stretch has as many as
// want. They go before it or after it, and added says how many there are.
func (t *T) Lengthen(r *seed.Stream, s Stretch, want int, before bool) (longer Stretch, added int) {
	var more Stretch
	for range want - len(s.Relays) {
		more.Relays, more.Data = append(more.Relays, t.KeyGen(r.Seed())), append(more.Data, t.RandomData(r))
	}
	if len(more.Relays) == 0 {
		return s, 0
	}
	s.Data, added = t.filled(s.Data, len(s.Relays)), len(more.Relays)
	if before {
		s, more = more, s
	}
	return Stretch{slices.Concat(s.Relays, more.Relays), slices.Concat(s.Data, more.Data)}, added
}

// A Stretch is a part of a path, with each hop's data if any has some.
type Stretch struct {
	Relays []scheme.Relay
	Data   [][]byte
}

// Cut returns a copy of the hops from one index up to another.
func (s Stretch) Cut(from, to int) Stretch {
	cut := Stretch{Relays: slices.Clone(s.Relays[from:to])}
	if s.Data != nil {
		cut.Data = slices.Clone(s.Data[from:to])
	}
	return cut
}
