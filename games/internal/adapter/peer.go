package adapter

import (
	"fmt"
	"strconv"

	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/text/plain"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/operation"
)

const sameFormat = "a peer must implement the same format, with the same encoding of keys and names"

// matchSizes narrows both sides to the onions that both can carry.
func matchSizes(s *trial.Subject) error {
	ours, theirs := &s.Sizes, &s.Peer.Sizes
	both := *ours
	a, b, x, y := ours.Info, theirs.Info, ours.Extras, theirs.Extras
	var err error
	differ := func(holds bool, field string, scheme, peer any) {
		if holds && err == nil {
			err = option.Hinted(fmt.Sprintf("its %s is %v, and the scheme's is %v", field, peer, scheme), sameFormat)
		}
	}
	overlap := func(field string, least1, most1, least2, most2 int) (least, most int) {
		least, most = max(least1, least2), min(most1, most2)
		differ(least > most, field, spanText(least1, most1), spanText(least2, most2))
		return least, most
	}
	differ(x.Layered != y.Layered, "feature layered", x.Layered, y.Layered)
	differ(!x.VariableHeaders && !y.VariableHeaders && a.HeaderSize != b.HeaderSize, "header_size", a.HeaderSize, b.HeaderSize)
	differ(x.VariableHeaders && y.VariableHeaders && x.PayloadSize != y.PayloadSize, "payload_size", x.PayloadSize, y.PayloadSize)
	differ(a.ReceiverSize != b.ReceiverSize, "receiver_size", a.ReceiverSize, b.ReceiverSize)
	both.Extras.MinMessageSize, both.Info.MessageSize = overlap("message_size",
		ours.Shortest(a.MessageSize), a.MessageSize, theirs.Shortest(b.MessageSize), b.MessageSize)
	both.Extras.VariableMessages = x.VariableMessages && y.VariableMessages
	both.Extras.MinDataSize, both.Extras.DataSize = overlap("data_size", x.MinDataSize, x.DataSize, y.MinDataSize, y.DataSize)
	if operation.Fail.OfferedBy(s.Scheme) && operation.Fail.OfferedBy(s.Peer.Scheme) { // without an overlap, that one case is skipped
		both.Extras.MinFailureSize, both.Extras.FailureSize = max(x.MinFailureSize, y.MinFailureSize), min(x.FailureSize, y.FailureSize)
	}
	both.Info.MinPath, both.Info.MaxPath = overlap("length of a path", a.MinPath, a.MaxPath, b.MinPath, b.MaxPath)
	if both.Info.MaxBack = min(a.MaxBack, b.MaxBack); both.CanReply() {
		_, both.Info.ReplySize = overlap("reply_size", ours.Shortest(a.ReplySize), a.ReplySize, theirs.Shortest(b.ReplySize), b.ReplySize)
	}
	if err == nil {
		*ours, *theirs = both, both
		theirs.Info.Name = b.Name
	}
	return err
}

func spanText(least, most int) string {
	if least == most {
		return strconv.Itoa(most)
	}
	return fmt.Sprintf("%d to %d", least, most)
}

// withPeer sends the plainest onion across, in each way. What fails only for
// some onions, or in one direction, is a finding and is left to the game.
func (c check) withPeer() {
	peer := check{c.AsPeer(), c.rand}
	plainChoice := func(keys check) trial.Choice { return keys.PlainChoice(c.rand, c.Info.MinPath, 0) }
	arrives := func(choice trial.Choice, sender, relays check) (sent, string) {
		w, crash := sender.try(choice, relays)
		switch {
		case crash != nil:
			return w, plain.FirstLine(crash)
		case !w.Arrived:
			return w, "a relay " + trial.Answer(w.Last().Out).String()
		}
		return w, ""
	}
	ours, failure := arrives(plainChoice(c), c, c)
	if failure != "" {
		return // the scheme fails alone, which correctness reports
	}
	theirs, failure := arrives(plainChoice(peer), peer, peer)
	if failure != "" {
		c.refuse("check the peer alone, with -game correctness", "it loses an onion of its own: %s", failure)
	}
	if a, b := len(ours.Steps[0].Packet), len(theirs.Steps[0].Packet); a != b {
		c.refuse(sameFormat, "its packets have %d bytes, and the scheme's have %d", b, a)
	}
	if _, failure := arrives(ours.Choice, peer, peer); failure != "" {
		c.refuse(sameFormat, "it cannot use the scheme's keys: %s", failure)
	}
	if _, failure := arrives(theirs.Choice, c, c); failure != "" {
		c.refuse(sameFormat, "the scheme cannot use its keys: %s", failure)
	}
	w, there := arrives(ours.Choice, c, peer)
	if _, back := arrives(theirs.Choice, peer, c); there != "" && back != "" && len(w.Steps) == 1 {
		c.refuse(sameFormat, "neither side takes the first layer of the other's onions: at the peer, %s", there)
	}
}
