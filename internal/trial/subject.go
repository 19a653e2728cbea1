package trial

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/scheme"
)

const (
	maxSize = 1 << 20
	maxPath = 256

	maxDropRate = 0.25
)

// A Subject is a scheme under test.
type Subject struct {
	Scheme scheme.Scheme
	Sizes
	// Peer is a second implementation of the format, if there is one.
	Peer *Subject

	isPeer   bool
	timeout  time.Duration
	pipeline func() (depth int) // nil unless requests may wait in line
	seen     *incidents         // shared with the peer
	poolSeed seed.Seed
	pool     sync.Map // of corrupt relays, by number
}

// SeedPool fixes the corrupt relays of pooled trials.
func (s *Subject) SeedPool(from seed.Seed) { s.poolSeed = from }

// Pair makes peer the second implementation.
func (s *Subject) Pair(peer *Subject) { s.Peer, peer.isPeer, peer.seen = peer, true, s.seen }

// Pipeline has so many copies of a program take the requests of all trials.
func (s *Subject) Pipeline(copies int) {
	if process, external := s.Scheme.(Process); external {
		s.Scheme, s.pipeline = process.Withdrawable(), process.Pipeline(copies, s.timeout)
	}
}

func (s *Subject) withdraw() {
	if s.pipeline != nil {
		s.Scheme.(Process).Withdraw()
	}
	if s.Peer != nil {
		s.Peer.withdraw()
	}
}

// depth is how many trials keep one copy busy.
func (s *Subject) depth() int {
	switch {
	case s.pipeline == nil:
		return 1
	case s.Peer != nil:
		return min(s.pipeline(), s.Peer.depth())
	}
	return s.pipeline()
}

// CanSeal reports whether the scheme can act as a malicious sender.
func (s *Subject) CanSeal() bool {
	_, can := s.Scheme.(scheme.Sealer)
	return can
}

// NewSubject checks what s says of itself. A call that later takes longer than
// timeout is a hang.
func NewSubject(ctx context.Context, s scheme.Scheme, timeout time.Duration) (*Subject, error) {
	if s == nil {
		return nil, errors.New("the scheme is nil")
	}
	var sizes Sizes
	described := (&Subject{timeout: timeout, seen: newIncidents()}).Run(ctx, seed.Seed{}, func(t *T) bool {
		sizes = ask(t, "describe", nil, func() (said Sizes, _ error) {
			said.Info = s.Describe()
			if extender, ok := s.(scheme.Extender); ok {
				said.Extras = extender.Extras()
			}
			return said, nil
		})
		return false
	})
	if described.Err != nil {
		return nil, described.Err
	}
	info, extras := sizes.Info, sizes.Extras
	info.Name = cmp.Or(info.Name, "unnamed scheme")
	info.MinPath = cmp.Or(info.MinPath, 1)
	info.MaxBack = cmp.Or(info.MaxBack, info.MaxPath)
	info.ReplySize = cmp.Or(info.ReplySize, info.MessageSize)
	info.Fields = slices.Clone(info.Fields)
	_, replies := s.(scheme.Replier)
	if extras.VariableHeaders {
		info.HeaderSize = 0
	}
	if err := validate(info, extras, replies); err != nil {
		return nil, fmt.Errorf("describe: %w", err)
	}
	if !replies {
		info.MaxBack = 0
	}
	return &Subject{Scheme: s, Sizes: Sizes{info, extras}, timeout: timeout, seen: newIncidents()}, nil
}

func validate(info scheme.Info, extras scheme.Extras, replies bool) error {
	type limit struct {
		name            string
		value, min, max int
	}
	limits := []limit{
		{"max_path", info.MaxPath, 1, maxPath},
		{"min_path", info.MinPath, 1, info.MaxPath},
		{"receiver_size", info.ReceiverSize, 0, maxSize},
		{"message_size", info.MessageSize, 1, maxSize},
		{"reply_size", info.ReplySize, 1, maxSize},
		{"min_message_size", extras.MinMessageSize, 0, info.MessageSize},
		{"data_size", extras.DataSize, 0, maxSize},
		{"min_data_size", extras.MinDataSize, 0, extras.DataSize},
		{"payload_size", extras.PayloadSize, 0, maxSize},
		{"failure_size", extras.FailureSize, 0, maxSize},
		{"min_failure_size", extras.MinFailureSize, 0, extras.FailureSize},
		{"filter_capacity", extras.FilterCapacity, 0, math.MaxInt},
	}
	if rate := extras.FilterDropRate; !(0 <= rate && rate <= maxDropRate) {
		return fmt.Errorf("filter_drop_rate is %v; it must be from 0 to %v", rate, maxDropRate)
	}
	if !extras.VariableHeaders {
		limits = append(limits, limit{"header_size", info.HeaderSize, 1, maxSize})
	}
	if replies {
		limits = append(limits, limit{"max_back", info.MaxBack, 1, maxPath})
	}
	for _, field := range info.Fields {
		limits = append(limits,
			limit{fmt.Sprintf("the offset of field %q", field.Name), field.Offset, 0, maxSize},
			limit{fmt.Sprintf("the size of field %q", field.Name), field.Size, 0, maxSize})
	}
	for _, l := range limits {
		if l.value < l.min || l.value > l.max {
			return fmt.Errorf("%s is %d; it must be from %d to %d", l.name, l.value, l.min, l.max)
		}
	}
	return nil
}
