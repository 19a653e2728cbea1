package world

import (
	"fmt"

	"example.com/sphinxgames/internal/trial"
)

// Decoy is the contents of the replacement in TLU and SLU: a random message for
// a random receiver, with no reply.
func (s *Stage) Decoy() trial.Choice {
	r := s.Secret.Derive("decoy").Stream()
	return trial.Choice{Message: s.RandomMessage(r), Receiver: r.Bytes(s.Info.ReceiverSize)}
}

// The replacements below keep the data of the corrupt relays that they pass,
// and draw anew that of the honest one where they end. Where a format has no
// path as short as the paper's, relays that nobody sees make up the length.

// ForwardDecoy is TLU's replacement, whose layer J reaches the honest relay.
func (s *Stage) ForwardDecoy() trial.Choice {
	c := s.Decoy()
	path, _ := s.lengthen(s.blinded(s.Forward().Cut(0, s.J)), s.comparable(len(s.Path)), false)
	c.Path, c.PathData = path.Relays, path.Data
	return c
}

// ReplyDecoy is SLU's replacement. Layer first follows the honest relay.
func (s *Stage) ReplyDecoy() (c trial.Choice, first int) {
	c = s.Decoy()
	path, added := s.lengthen(s.blinded(s.Backward().Cut(s.JBack, len(s.Back))), s.comparable(len(s.Back)), true)
	c.Path, c.PathData = path.Relays, path.Data
	return c, added + 1
}

// Shortened is STI's replacement. Layer first follows the honest relay.
func (s *Stage) Shortened() (c trial.Choice, first int) {
	c = s.Choice
	path, added := s.lengthen(s.Forward().Cut(s.J, len(s.Path)), s.Info.MinPath, true)
	c.Path, c.PathData = path.Relays, path.Data
	if s.JBack > 0 {
		back, _ := s.lengthen(s.blinded(s.Backward().Cut(0, s.JBack)), s.MinBack(), false)
		c.Back, c.BackData = back.Relays, back.Data
	}
	return c, added + 1
}

// comparable is the least length of a replacement for a path of n relays.
func (s *Stage) comparable(n int) int {
	if s.Extras.Layered {
		return max(s.Info.MinPath, min(n, s.Info.MaxPath))
	}
	return s.Info.MinPath
}

func (s *Stage) lengthen(path trial.Stretch, want int, before bool) (trial.Stretch, int) {
	return s.Lengthen(s.Secret.Derive(fmt.Sprint("unseen relays ", before)).Stream(), path, want, before)
}

func (s *Stage) blinded(path trial.Stretch) trial.Stretch {
	if s.Extras.DataSize > 0 {
		for len(path.Data) < len(path.Relays) {
			path.Data = append(path.Data, make([]byte, s.Extras.MinDataSize))
		}
		path.Data[len(path.Data)-1] = s.RandomData(s.Secret.Derive("decoy data").Stream())
	}
	return path
}
