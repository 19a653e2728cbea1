package adapter

import (
	"cmp"
	"fmt"
	"sort"

	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/operation"
	"example.com/sphinxgames/scheme"
)

// paths forms onions at the ends of the declared ranges.
func (c check) paths() {
	info := c.Info
	forward, err := c.workingRange(info.MinPath, info.MaxPath, func(n int) trial.Choice { return c.PlainChoice(c.rand, n, 0) })
	if forward.most == 0 {
		c.otherSizes()
		c.refuse("correct message_size, receiver_size, min_path or max_path; if they are right, the format cannot form any onion",
			"form fails for every path, with a message of message_size (%d) and a receiver of receiver_size (%d): %v",
			info.MessageSize, info.ReceiverSize, err)
	}
	c.holdTo("min_path", info.MinPath, forward.least, "a path", err)
	c.holdTo("max_path", info.MaxPath, forward.most, "a path", err)
	if !c.CanReply() {
		return
	}
	back, err := c.workingRange(c.MinBack(), info.MaxBack, func(n int) trial.Choice { return c.PlainChoice(c.rand, info.MinPath, n) })
	if back.most == 0 {
		c.refuse(`leave "replies" out of features; if the format has replies, it cannot form them`,
			"features declares replies, but form fails for every reply path: %v", err)
	}
	c.holdTo("min_path", c.MinBack(), back.least, "a reply path", err)
	c.holdTo("max_back", info.MaxBack, back.most, "a reply path", err)
}

type span struct{ least, most int }

// workingRange narrows a range from both ends until form works, and returns the first failure.
func (c check) workingRange(least, most int, choose func(n int) trial.Choice) (works span, failure error) {
	fails := func(n int) bool {
		choice := choose(n)
		err := c.Attempt(func() { c.Form(c.rand.Seed(), choice) })
		if least, smaller := c.least(choice); err != nil && smaller {
			err = c.Attempt(func() { c.Form(c.rand.Seed(), least) })
		}
		failure = cmp.Or(failure, err)
		return err != nil
	}
	const patience = 16
	for works.least = least; fails(works.least); works.least++ {
		if works.least == min(most, least+patience) {
			return span{}, failure
		}
	}
	if works.most = most; most > works.least && fails(most) {
		works.most = works.least + sort.Search(most-works.least, func(i int) bool { return fails(works.least + i + 1) })
	}
	return works, failure
}

// least returns an onion with the shortest message and the least data, and whether
// that is less. If it works, a failure at larger sizes is for correctness to report.
func (c check) least(choice trial.Choice) (_ trial.Choice, smaller bool) {
	shortest := c.Shortest(c.Info.MessageSize)
	choice.Message, choice.PathData, choice.BackData = choice.Message[:shortest], nil, nil
	return choice, shortest < c.Info.MessageSize || c.Extras.MinDataSize < c.Extras.DataSize
}

func (c check) holdTo(field string, declared, found int, what string, err error) {
	if declared != found {
		c.refuse(fmt.Sprintf("set %s to %d; if %d is right, the fault is the format's", field, found, declared),
			"%s is %d, but form fails for %s of that length, and works at %d: %v", field, declared, what, found, err)
	}
}

// delivery sends an onion, and compares the sizes of what arrives.
func (c check) delivery() sent {
	w, _ := c.try(c.usual(), twice{c})
	if least, smaller := c.least(c.usual()); !w.intact() && smaller {
		if small, _ := c.try(least, c); small.intact() {
			return w
		}
	}
	if got := w.Last().Out; !w.Arrived {
		c.otherSizes()
	} else if len(got.Message) != len(w.Message) || len(got.Receiver) != len(w.Receiver) {
		// A size is wrong every time; a fault may show for some contents only.
		if again := c.send(c.usual(), c); again.Arrived {
			c.sameSize("message_size", w.Message, got.Message, again.Last().Out.Message)
			c.sameSize("receiver_size", w.Receiver, got.Receiver, again.Last().Out.Receiver)
		}
	}
	return w
}

func (c check) sameSize(field string, given, got, again []byte) {
	if len(got) != len(given) && len(got) == len(again) {
		c.refuse(fmt.Sprintf("set %s to %d; if %d is right, the format cuts or pads what it carries", field, len(got), len(given)),
			"%s is %d, but what arrives has %d bytes", field, len(given), len(got))
	}
}

// otherSizes is for a scheme that delivers nothing as it is described. Only then
// is it sent other sizes, to see whether one of them works.
func (c check) otherSizes() {
	plain := c.usual()
	plain.Back, plain.BackData = nil, nil
	if c.everArrives(plain) {
		return // the sizes are not what is wrong
	}
	c.Unfit = true
	vary := func(field string, n int, part func(*trial.Choice) *[]byte, common ...int) {
		near := []int{n - 1, n + 1, n - 2, n + 2, n - 4, n + 4, n - 8, n + 8, n - 16, n + 16, n / 2, 2 * n}
		for _, size := range append(near, common...) {
			if size < 0 || size == n {
				continue
			}
			choice := c.usual()
			choice.Back, choice.BackData, *part(&choice) = nil, nil, trial.PlainBytes(c.rand, size)
			if w, _ := c.try(choice, c); w.intact() {
				c.refuse(fmt.Sprintf("set %s to what the format takes; if %d is right, the format fails at that size", field, n),
					"%s is %d, but no onion arrives at that size, and one does at %d", field, n, size)
			}
		}
	}
	vary("receiver_size", c.Info.ReceiverSize, func(o *trial.Choice) *[]byte { return &o.Receiver }, 0, 4, 8, 16, 20, 32, 33)
	vary("message_size", c.Info.MessageSize, func(o *trial.Choice) *[]byte { return &o.Message }, 1024, 512, 256, 128, 64, 32, 16)
}

// replies answers an onion, and follows the reply home.
func (c check) replies(w sent) {
	if !c.CanReply() {
		return
	}
	exit, message := w.Last(), trial.PlainBytes(c.rand, c.Info.ReplySize)
	reply := func() scheme.Outcome { return c.Reply(c.rand.Seed(), exit.Relay, exit.Packet, message) }
	var out scheme.Outcome
	if crash := c.Attempt(func() { out = reply() }); crash != nil {
		c.refuse(`implement reply, correct reply_size, or leave "replies" out of features; if all are right, the format cannot reply`,
			"features declares replies, but reply fails for a message of reply_size (%d): %v", len(message), crash)
	}
	if out.Kind == scheme.Drop {
		if operation.Reply.Check(c.T, c.rand, w.Walk) == "" {
			c.refuseFilter("the exit replies only to a packet that it has not processed")
		}
		return
	}
	if reply().Kind == scheme.Drop {
		c.refuseFilter("the exit replies to a packet once, and drops it the second time")
	}
	if home := w.Route.Walk(twice{c}, len(w.Path), w.Hops(), out.Packet); home.Arrived {
		c.sameSize("reply_size", message, home.Last().Out.Message, home.Last().Out.Message)
	}
}
