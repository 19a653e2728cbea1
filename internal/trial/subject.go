package trial

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/scheme"
)

const (
	maxSize = 1 << 20
	maxPath = 256
)

// A Subject is a scheme under test.
type Subject struct {
	Scheme scheme.Scheme
	// Info has its defaults filled in. MaxBack is 0 if there are no replies.
	Info    scheme.Info
	timeout time.Duration
}

// NewSubject checks what s says of itself. A call that later takes longer than
// timeout is a hang.
func NewSubject(ctx context.Context, s scheme.Scheme, timeout time.Duration) (*Subject, error) {
	if s == nil {
		return nil, errors.New("the scheme is nil")
	}
	var info scheme.Info
	described := (&Subject{timeout: timeout}).Run(ctx, seed.Seed{}, func(t *T) bool {
		t.call("describe", nil, func() error { info = s.Describe(); return nil })
		return false
	})
	if described.Err != nil {
		return nil, described.Err
	}
	info.Name = cmp.Or(info.Name, "unnamed scheme")
	info.MinPath = cmp.Or(info.MinPath, 1)
	info.MaxBack = cmp.Or(info.MaxBack, info.MaxPath)
	info.ReplySize = cmp.Or(info.ReplySize, info.MessageSize)
	info.Fields = slices.Clone(info.Fields)
	_, replies := s.(scheme.Replier)
	if err := validate(info, replies); err != nil {
		return nil, fmt.Errorf("describe: %w", err)
	}
	if !replies {
		info.MaxBack = 0
	}
	return &Subject{s, info, timeout}, nil
}

func validate(info scheme.Info, replies bool) error {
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
		{"header_size", info.HeaderSize, 1, maxSize},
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

// CanReply reports whether the scheme has replies.
func (s *Subject) CanReply() bool { return s.Info.MaxBack > 0 }

// Header returns η: as much of the header as packet has.
func (s *Subject) Header(packet []byte) []byte { return packet[:min(len(packet), s.Info.HeaderSize)] }
