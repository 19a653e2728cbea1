package adversaries

import (
	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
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
	sample := probe.PayloadScan.Sample(l.Lab)
	return search.Check(l.Lab, probe.Payloads(l.Lab).Judged(l.Lab, probe.Delivered), func(k *lab.Kit, s shape.Shape) []search.Own {
		delivered, _ := probe.Select(sample(k, s), probe.Delivered)
		return delivered
	})
}
