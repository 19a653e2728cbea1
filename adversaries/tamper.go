package adversaries

import (
	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
)

func tamper() lab.Adversary {
	return lab.Adversary{
		Name:    "tamper",
		Summary: "changes each payload bit of onions and replies; none may be delivered",
		Matches: game.Robustness.By(changePayloads, small("payload=stream")),
	}
}

func changePayloads(l game.Checks) game.Check {
	needPayload(l.Lab)
	result, sample := probe.Payloads(l.Lab).Found, probe.PayloadScan.Sample(l.Lab)
	result.Witnesses = probe.Select(result.Witnesses, probe.Delivered)
	return search.Check(l.Lab, result, func(k *lab.Kit) []search.Own { return probe.Select(sample(k), probe.Delivered) })
}
