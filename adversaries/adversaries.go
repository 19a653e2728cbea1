// Package adversaries is the library of attacks, one to a file. Each sees a
// game's oracles and the scheme's public algorithms, and never the bit b, an
// honest secret or the scheme's name.
//
// Run them by name through package games, where you can also add your own.
package adversaries

import "example.com/sphinxgames/internal/lab"

// All is called by package games, which says what each one plays.
func All() []lab.Adversary {
	return []lab.Adversary{
		honest(), tagging(), zeroPadding(), macForge(), keyMaul(), keyLink(), replyShape(),
		replay(), tagSilence(), replySilence(), replyTwice(), truncate(), coin(),
		ddhOnly(), dlog(), sweep(), learned(), malformed(), tamper(), replayTag(),
		nymserverDrop(), nymserverTag(), randomScript(),
	}
}
