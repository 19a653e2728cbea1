package paper

import (
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/network/linkage"
	"example.com/sphinxgames/internal/proof/uc"
	"example.com/sphinxgames/internal/trial/world"
)

// A claim is something that the paper says, and the run that tests it.
type claim struct {
	section, text string

	game, played, adversary, rules, sphinx string
	proof                                  bool // measure the game's hybrids
	trials                                 int
	epsilon                                float64 // if the default would take too long

	want   float64 // the advantage; 0 means bounded
	blames string  // in its place, the assumption at which the proof fails
}

func claims() []claim {
	const loose, nymserver = 0.05, "replies=nymserver"
	return []claim{
		{section: "2.4.2", text: "Zero padding tells the exit the path's length",
			game: world.STI, adversary: "zero-padding", sphinx: "padding=zero", want: 1},
		{section: "2.4.2", text: "Tagging links sender and receiver if the receiver is the last relay",
			game: game.Linkage.Name, adversary: "tagging", rules: linkage.Integrated, want: 1},
		{section: "3.1.2", text: "Replays must be dropped", game: world.TLU, adversary: "replay", rules: "no-replay-list", want: 1},
		{section: "3.1.2", text: "The payload needs a PRP", game: world.TLU, adversary: "tagging", sphinx: "payload=stream", want: 1},
		{section: "3.2", text: "Without a Tag message, Sphinx does not realise the functionality",
			game: game.UC.Name, adversary: "tagging", rules: uc.NoTagging, want: 1},
		{section: "3.3.2", text: "Tagging wins the older LU→", game: world.LU, played: world.MiddleRelay, adversary: "tagging", want: 1},
		{section: "4.2", text: "Dropping an onion defeats a nymserver",
			game: game.Linkage.Name, adversary: "nymserver-drop", sphinx: nymserver, trials: 600, want: 0.5},
		{section: "4.2", text: "So does tagging one, seen from the links alone",
			game: game.Linkage.Name, adversary: "nymserver-tag:sees=links", sphinx: nymserver, trials: 600, want: 0.5},
		{section: "4.2, 5.1", text: "The adapted Sphinx, used under the three conditions, links nobody", game: game.Linkage.Name},
		{section: "4.3.2", text: "The RO-KEM satisfies Sphinx-KEM-IND-CCA", game: game.KEM.Name},
		{section: "4.3.2", text: "A reduction with DDH alone is caught",
			game: game.KEMDDH.Name, adversary: "ddh-only:queries=4", trials: 600, want: 0.75},
		{section: "4.3.2, D", text: "The reduction to GDH simulates the challenger",
			game: game.KEMGDH.Name, adversary: "ddh-only:queries=4", epsilon: loose},
		{section: "D", text: "It turns a KEM adversary into a solution of CDH",
			game: game.CDH.Name, adversary: "dlog", sphinx: "group=toy", want: 1},
		{section: "4.4", text: "Sphinx satisfies RSOR-Correctness", game: game.Correctness.Name},
		{section: "4.4, F.1", text: "Sphinx satisfies TLU→", game: world.TLU},
		{section: "4.4, F.2", text: "Sphinx satisfies SLU←", game: world.SLU},
		{section: "4.4, F.3", text: "Sphinx satisfies STI↔", game: world.STI},
		{section: "3.4, 4.4, G", text: "Sphinx realises F_RSOR", game: game.UC.Name},
		{section: "5.1", text: "The exit must not depend on the receiver",
			game: game.Linkage.Name, adversary: "tagging", rules: linkage.ExitByReceiver, trials: 600, want: 0.75},
		{section: "5.1", text: "Senders must not react visibly to a tagged reply",
			game: game.Linkage.Name, adversary: "tagging", rules: linkage.VisibleReaction, trials: 600, want: 2.0 / 3},
		{section: "5.1", text: "Sessions must not be visible to the exit",
			game: game.Linkage.Name, adversary: "tagging", rules: linkage.VisibleSessions, want: 1},
		{section: "F.1", text: "No hop of the TLU→ proof shows", game: world.TLU, proof: true, epsilon: loose},
		{section: "F.2", text: "No hop of the SLU← proof shows", game: world.SLU, proof: true, epsilon: loose},
		{section: "F.3", text: "No hop of the STI↔ proof shows", game: world.STI, proof: true, epsilon: loose},
		{section: "F.1", text: "The TLU→ proof uses the PRP",
			game: world.TLU, adversary: "tagging", sphinx: "payload=stream", proof: true, epsilon: loose, blames: "prp"},
		{section: "F.1", text: "The TLU→ proof uses the MAC",
			game: world.TLU, adversary: "mac-forge", sphinx: "mac=1", proof: true, epsilon: loose, blames: "mac"},
		{section: "F.3", text: "The STI↔ proof uses the random padding",
			game: world.STI, adversary: "zero-padding", sphinx: "padding=zero", proof: true, epsilon: loose, blames: "padding"},
	}
}
