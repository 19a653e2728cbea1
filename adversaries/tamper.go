package adversaries

import (
	"slices"

	"example.com/sphinxgames/adversaries/internal/failure"
	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/reports"
)

func tamper() lab.Adversary {
	return lab.Adversary{
		Name:    "tamper",
		Cost:    5,
		Finds:   []reports.Code{reports.CodePayloadUnchecked, reports.CodeReplyUnchecked},
		Summary: "changes each payload bit of onions and replies, and each bit of a failure; none may be delivered",
		Matches: slices.Concat(
			game.Robustness.By(changePayloads, small("payload=stream")),
			game.Failures.By(failure.Integrity, small("failures=checksum"), game.Integrity),
		),
	}
}

func changePayloads(l game.Checks) game.Check {
	needPayload(l.Lab)
	sample := probe.PayloadScan.Sample(l.Lab)
	harms := []reports.Code{reports.CodePayloadUnchecked, reports.CodeReplyUnchecked}
	return search.Check(l.Lab, probe.Payloads(l.Lab).Judged(l.Lab, harms...), func(k *lab.Kit, s shape.Shape) []search.Own {
		delivered, _ := probe.Select(sample(k, s), harms...)
		return delivered
	})
}
