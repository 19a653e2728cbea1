package adversaries

import (
	"example.com/sphinxgames/adversaries/internal/assume"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/reports"
)

// assumptions lists the rows of that game. Each is named for the property that it checks.
func assumptions() []lab.Adversary {
	type search = func(game.Checks) game.Check
	row := func(name, assumption, control string, check search, summary string, finds ...reports.Code) lab.Adversary {
		cost := map[string]float64{fault.Randomness: 2, fault.MAC: 6}[assumption]
		matches := game.Assumptions.By(check, small(control))
		return lab.Adversary{Name: name, Summary: summary, Assumption: assumption, Finds: finds, Cost: cost, Matches: matches}
	}
	answersOnce := func(l game.Checks) game.Check { return assume.AnswersOnce(l, otherForms) }
	return []lab.Adversary{
		row("fresh-values", fault.Randomness, "bug=few-keys", assume.FreshValues,
			"what a sender draws never repeats: across onions, reply blocks, senders and copies of the program",
			reports.CodeFixedCoins, reports.CodeRepeatedCoins, reports.CodeFewKeys),
		row("secret-keys", fault.KEM, "bug=public-blind", assume.SecretKeys,
			"nothing that protects a layer can be had without the relay's secret",
			reports.CodeNoSecretNeeded, reports.CodeKeyPublic, reports.CodeBlindingPublic, reports.CodeAlphaUnchanged,
			reports.CodeSpentKey),
		row("header-integrity", fault.MAC, "mac=8", assume.HeaderIntegrity, "no changed header is accepted",
			reports.CodeHeaderNewTag, reports.CodeHeaderMarked, reports.CodeHeaderUnchecked, reports.CodeHeaderAlias,
			reports.CodeMACShort),
		row("hidden-routing", fault.PRG, "bug=no-keystream", assume.HiddenRouting, "a header shows nothing of later hops",
			reports.CodeHeaderInClear, reports.CodeHeaderSentOn, reports.CodeHeaderBlank),
		row("payload-integrity", fault.PRP, "payload=stream", assume.PayloadIntegrity,
			"a payload looks random, and a change destroys all of it and is noticed at the end",
			reports.CodePayloadInClear, reports.CodeReplyInClear, reports.CodePayloadMalleable, reports.CodePayloadUnchecked,
			reports.CodeReplyUnchecked, reports.CodeReceiverReadable),
		row("answers-once", fault.NoReplay, "bug=unsolicited-reply", answersOnce,
			"every form of an onion has one replay tag, and a node takes no reply that it did not ask for",
			reports.CodeTagChanges, reports.CodeTagShared),
	}
}
