package games

import (
	"example.com/sphinxgames/internal/challenger/linkage"
	"example.com/sphinxgames/internal/challenger/uc"
	"example.com/sphinxgames/internal/challenger/world"
	"example.com/sphinxgames/scheme"
)

// A control is a fault that an adversary must find before its silence counts.
type control struct {
	sphinx      string        // options of the reference Sphinx
	custom      scheme.Scheme // in its place
	game, rules string        // if not the same game, and not the default rules
}

func variant(options string) *control { return &control{sphinx: options} }

func underRules(rules string) *control { return &control{rules: rules} }

// A match is one case of one game. Only adversaries that test the harness have
// no control.
type match struct {
	game, played string
	control      *control
}

// How often an adversary plays without being named.
type standing int

const (
	inSuite  standing = iota // it can find a fault in a scheme
	withGame                 // when its game is named
	onlyNamed
)

type entry struct {
	adversary string
	standing  standing
	matches   []match
}

const (
	tlu, slu, sti, lu = world.TLU, world.SLU, world.STI, world.LU

	middle, exit           = world.MiddleRelay, world.ExitRelay
	replyStart, replyRelay = world.ReplyStart, world.ReplyRelay
	tail                   = world.Tail
)

// forward is both cases of both forward games, with one control.
func forward(c *control, more ...match) []match {
	return append([]match{{tlu, middle, c}, {tlu, exit, c}, {lu, middle, c}, {lu, exit, c}}, more...)
}

// catalogue says which adversary plays what, and against which control.
func catalogue() []entry {
	stream, printed, unblinded := variant("payload=stream"), underRules(world.Printed), variant("blinding=off")
	x25519, toy, guessing := variant("group=x25519"), variant("group=toy"), &control{game: kemDDH}
	bare, zeros, nymserver := variant("payload=plain"), variant("padding=zero"), variant("replies=nymserver")
	return []entry{
		{"honest", inSuite, []match{{correctness, "", variant("bug=trimmed-message")}}},
		{"malformed", inSuite, []match{{robustness, "", variant("bug=short-panic")}}},
		{"tamper", inSuite, []match{{robustness, "", stream}}},
		{"replay-tag", inSuite, []match{{robustness, "", variant("bug=alpha-replay-tag")}}},
		{"tagging", inSuite, []match{
			{tlu, middle, stream}, {tlu, exit, stream}, {lu, middle, variant("")}, {lu, exit, stream},
			{linkageGame, "", underRules(linkage.Integrated)}, {ucGame, "", underRules(uc.NoTagging)},
		}},
		{"zero-padding", inSuite, []match{{sti, tail, zeros}, {ucGame, "", zeros}}},
		{"mac-forge", inSuite, forward(variant("mac=2"))},
		{"key-maul", inSuite, forward(x25519, match{kemGame, "", x25519})},
		{"key-link", inSuite, []match{{tlu, middle, unblinded}, {lu, middle, unblinded}, {slu, replyRelay, unblinded}, {kemGame, "", unblinded}}},
		{"reply-shape", inSuite, []match{{slu, replyStart, variant("reply=plain")}, {slu, replyRelay, variant("bug=keystream-reuse")}}},
		{"sweep", inSuite, forward(x25519, match{slu, replyStart, x25519}, match{slu, replyRelay, x25519})},
		{"learned", inSuite, []match{
			{tlu, middle, unblinded}, {tlu, exit, bare}, {lu, middle, unblinded}, {lu, exit, bare},
			{slu, replyStart, variant("reply=plain")}, {slu, replyRelay, unblinded}, {sti, tail, variant("padding=biased")},
		}},
		{"ddh-only", inSuite, []match{{kemGame, "", guessing}, {kemDDH, "", guessing}, {kemGDH, "", guessing}}},
		{"dlog", inSuite, []match{{kemGame, "", toy}, {cdh, "", toy}}},
		{"nymserver-drop", inSuite, []match{{linkageGame, "", nymserver}}},
		{"nymserver-tag", inSuite, []match{{linkageGame, "", nymserver}}},
		{"random-script", inSuite, []match{{ucGame, "", underRules(uc.NoTagging)}}},
		{"replay", withGame, []match{{tlu, middle, underRules(world.NoReplayList)}}},
		{"tag-silence", withGame, []match{{tlu, middle, printed}}},
		{"reply-silence", withGame, []match{{tlu, exit, printed}}},
		{"reply-twice", withGame, []match{{tlu, exit, printed}, {slu, replyStart, printed}}},
		{"truncate", withGame, forward(nil)},
		{"coin", onlyNamed, forward(nil, match{slu, replyStart, nil}, match{slu, replyRelay, nil}, match{sti, tail, nil})},
	}
}
