package adversaries

import (
	"example.com/sphinxgames/internal/network"
	"example.com/sphinxgames/internal/proof/uc"
	"example.com/sphinxgames/scheme"
)

// toCorruptExit has an honest sender send message over that many honest relays
// to a corrupt exit, with meddle on the first link. It returns what the exit
// makes of the onion, or a drop if that never arrives.
func toCorruptExit(s *uc.Session, honest int, message []byte, meddle func([]byte) []byte) scheme.Outcome {
	l := network.Letter{Message: message, Receiver: string(s.Random(s.Info().ReceiverSize))}
	for range honest {
		l.Path = append(l.Path, string(s.Join(true).Name))
	}
	exit := s.Join(false)
	l.Path = append(l.Path, string(exit.Name))

	link := last(s.Send(string(s.Join(true).Name), l))
	link.Data = meddle(link.Data)
	for range honest {
		got := s.Deliver(link)
		if len(got) == 0 {
			return scheme.Outcome{}
		}
		link = last(s.Forward(link.To, got[0].ID))
	}
	return s.Process(exit, link.Data)
}
