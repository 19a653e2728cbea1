package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"example.com/sphinxgames/internal/text/file"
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
			signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) // or a closed standard error would end the run
			if err := file.CheckWritable(s.output); err != nil {
				return 0, option.Hinted(fmt.Sprintf("cannot write -o %s: %v", s.output, err), "name a file in a folder that exists")
			}
		}
		if err := s.refuseUnreadable(); err != nil {
			return 0, err
		}
		s.options.Baseline = baseline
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
	baseline, err := reports.ReadBaseline(s.baseline)
	if err == nil {
		err = new(reports.Report).Compare(baseline) // refuses what cannot be a baseline
	}
	if err != nil {
		return nil, option.Hinted("-baseline: "+err.Error(),
			"save a report with -format json -o FILE, and make a baseline of it with gamerunner accept")
	}
	return baseline, nil
}

func (s *settings) write(report *reports.Report) error {
	var rendered bytes.Buffer
	render := func(w io.Writer) error { return report.Write(w, s.format) }
	if s.format == "text" && !s.full {
		render = report.WriteSummary
	}
	if err := render(&rendered); err != nil {
		return err
	}
	if s.output == "" {
		_, err := rendered.WriteTo(os.Stdout)
		return err
	}
	path := s.output
	if why := s.reasonToKeep(report); why != "" {
		path += ".new"
		const kept = "%s is left as it was, because %s; the report is in %s\nhint: move that into place, or add -overwrite"
		complain(fmt.Sprintf(kept, s.output, why, path))
	}
	if err := file.WriteAtomically(path, rendered.Bytes()); err != nil {
		_, printing := rendered.WriteTo(os.Stdout)
		return errors.Join(fmt.Errorf("cannot write %s, so the report is on standard output: %w", path, err), printing)
	}
	fmt.Fprintln(os.Stderr, plain.Line(report.Summary()))
	return nil
}

// complainOfErrors puts each reason why a trial could not be played on standard error.
func complainOfErrors(report *reports.Report) {
	if report.Refused != "" {
		complain(report.Refused)
		return
	}
	var said []string
	for _, result := range report.Results {
		if result.Verdict == reports.Error && report.ExitCode() != 0 && !slices.Contains(said, result.Reason) {
			said = append(said, result.Reason)
			complain(result.Key.String() + ": " + result.Reason)
		}
	}
}
