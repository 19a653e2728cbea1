package main

import (
	"context"
	"os"
	"slices"

	"example.com/sphinxgames/reports"
)

// reporting runs produce, writes its report and takes the exit code from it.
func reporting(produce producer) func(context.Context, *settings) (int, error) {
	return func(ctx context.Context, s *settings) (int, error) {
		report, err := produce(ctx, s)
		if err != nil {
			return 0, err
		}
		complainOfErrors(report)
		return report.ExitCode(), report.Write(os.Stdout, s.format)
	}
}

// complainOfErrors puts each reason why a trial could not be played on standard error.
func complainOfErrors(report *reports.Report) {
	var said []string
	for _, result := range report.Results {
		if result.Verdict == reports.Error && !slices.Contains(said, result.Reason) {
			said = append(said, result.Reason)
			complain(result.Key.String() + ": " + result.Reason)
		}
	}
}
