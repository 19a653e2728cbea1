// Package adversaries is the library of attacks. Each is one file, which holds
// its strategy, the games that it plays and its controls. It sees a game's
// oracles and the scheme's public algorithms, and never the bit b, an honest
// secret or the scheme's name.
//
// Run them by name through package games, where you can also add your own.
package adversaries

import (
	"slices"

	"example.com/sphinxgames/internal/lab"
)

// All returns the attacks, in the order of a report's rows.
//
// Deprecated: It is exported for the runner. Use games.Adversaries.
func All() []lab.Adversary {
	all := slices.Concat([]lab.Adversary{honest()}, assumptions(), []lab.Adversary{
		malformed(),
		tamper(),
		replayTag(),
		seal(),
		refusals(),
		secrets(),
		sessions(),
		differential(),
		tagging(),
		zeroPadding(),
		macForge(),
		keyMaul(),
		keyLink(),
		replyShape(),
		sweep(),
		learned(),
		ddhOnly(),
		dlog(),
		nymserverDrop(),
		nymserverTag(),
		randomScript(),
		replay(),
		tagSilence(),
		replySilence(),
		replyTwice(),
		truncate(),
		coin(),
	})
	for i := range all {
		all[i].Resend = resend
	}
	return all
}
