package adversaries

import (
	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/internal/lab"
)

func tamper() lab.Adversary {
	return lab.Adversary{
		Name:    "tamper",
		Summary: "changes each payload bit of onions and replies; none may be delivered",
		Matches: in(lab.Robustness, variant("payload=stream")),
		Check: func(l *lab.Lab) lab.Check {
			needPayload(l)
			sample := probe.PayloadHunt().Sample(l)
			return probe.Measure(l, probe.Select(probe.Payloads(l).Report(l), probe.Delivered), func(b *lab.Bench) []probe.Fault {
				return probe.Select(sample(b), probe.Delivered)
			})
		},
	}
}
