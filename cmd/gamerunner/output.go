package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/text/plain"
	"example.com/sphinxgames/reports"
)

// reporting runs produce, writes its report and takes the exit code from it.
// All that can go wrong with files is found out before the run.
func reporting(produce producer) func(context.Context, *settings) (int, error) {
	return func(ctx context.Context, s *settings) (int, error) {
		baseline, err := s.readBaseline()
		if err != nil {
			return 0, err
		}
		if s.output != "" {
			if err := checkWritable(s.output); err != nil {
				return 0, option.Hinted(fmt.Sprintf("cannot write -o %s: %v", s.output, err), "name a file in a folder that exists")
			}
		}
		report, err := produce(ctx, s)
		if err != nil {
			return 0, err
		}
		if baseline != nil {
			if err := report.Compare(baseline); err != nil {
				return 0, err
			}
		}
		complainOfErrors(report)
		return report.ExitCode(), s.write(report)
	}
}

func (s *settings) readBaseline() (*reports.Report, error) {
	if s.baseline == "" {
		return nil, nil
	}
	baseline, err := reports.ReadFile(s.baseline)
	if err == nil {
		err = new(reports.Report).Compare(baseline) // refuses what cannot be a baseline
	}
	if err != nil {
		return nil, option.Hinted("-baseline: "+err.Error(), "save one with -format json -o FILE")
	}
	return baseline, nil
}

func (s *settings) write(report *reports.Report) error {
	var rendered bytes.Buffer
	if err := report.Write(&rendered, s.format); err != nil {
		return err
	}
	if s.output == "" {
		_, err := rendered.WriteTo(os.Stdout)
		return err
	}
	path := s.output
	if why := s.reasonToKeep(report); why != "" {
		path += ".new"
		complain(fmt.Sprintf("%s is left as it was, because %s; the report is in %s", s.output, why, path))
	}
	if err := writeAtomically(path, rendered.Bytes()); err != nil {
		_, printing := rendered.WriteTo(os.Stdout)
		return errors.Join(fmt.Errorf("cannot write %s, so the report is on standard output: %w", path, err), printing)
	}
	fmt.Fprintln(os.Stderr, plain.Line(report.Summary()))
	return nil
}

// reasonToKeep says why the report must not replace the one at -o, which may be
// somebody's baseline.
func (s *settings) reasonToKeep(report *reports.Report) string {
	existing, err := os.Stat(s.output)
	if err != nil || !existing.Mode().IsRegular() {
		return ""
	}
	if baseline, err := os.Stat(s.baseline); err == nil && os.SameFile(existing, baseline) && (report.ExitCode() != 0 || s.format != "json") {
		return "it is the baseline of this run"
	}
	if old, err := reports.ReadFile(s.output); err == nil && !failed(old) && failed(report) {
		return "this run did not complete"
	}
	return ""
}

func failed(report *reports.Report) bool {
	return report.Stopped != "" || slices.ContainsFunc(report.Results, func(r reports.Result) bool { return r.Verdict == reports.Error })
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
