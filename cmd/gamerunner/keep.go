package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// This file keeps -o from destroying stored results.

const howToReplace = "write to another file, or add -overwrite to replace this one"

// stored returns the report at -o, if there is one to protect.
func (s *settings) stored() *reports.Report {
	if existing, err := os.Stat(s.output); err != nil || !existing.Mode().IsRegular() || s.overwrite {
		return nil
	}
	report, err := reports.ReadFile(s.output)
	if err != nil {
		return nil
	}
	return report
}

// refuseUnreadable keeps what may be a JSON report, though this release cannot read it.
func (s *settings) refuseUnreadable() error {
	if existing, err := os.Stat(s.output); err != nil || !existing.Mode().IsRegular() || s.overwrite {
		return nil
	}
	if _, err := reports.ReadFile(s.output); err != nil && mayBeJSON(s.output) {
		return option.Hinted(fmt.Sprintf("-o would replace a report that cannot be read, so what is lost is unknown: %v", err),
			howToReplace)
	}
	return nil
}

// mayBeJSON tells a damaged report from an empty file, and from the other formats.
func mayBeJSON(path string) bool {
	stored, err := os.Open(path)
	if err != nil {
		return true
	}
	defer stored.Close()
	start, err := io.ReadAll(io.LimitReader(stored, 4096))
	// UTF-16 has zeros between the letters, and a merge conflict has lines before them.
	start = bytes.TrimSpace(bytes.TrimPrefix(bytes.ToValidUTF8(bytes.ReplaceAll(start, []byte{0}, nil), nil), []byte("\ufeff")))
	return err != nil || bytes.HasPrefix(start, []byte("{")) || formatField.Match(start)
}

var formatField = regexp.MustCompile(`(?m)^\s*"format":`)

func (s *settings) outputIsBaseline() bool {
	output, err1 := os.Stat(s.output)
	baseline, err2 := os.Stat(s.baseline)
	return err1 == nil && err2 == nil && os.SameFile(output, baseline)
}

// refuseLoss is called before anything is played. Holds says whether the new
// report will have a row, and shard which part of a run it will be.
func (s *settings) refuseLoss(holds func(reports.Key) bool, shard, shards int) error {
	old := s.stored()
	if old == nil {
		return nil
	}
	refuse := func(format string, args ...any) error {
		return option.Hinted(fmt.Sprintf("-o %s holds a JSON report, and ", s.output)+fmt.Sprintf(format, args...), howToReplace)
	}
	lost := slices.DeleteFunc(slices.Clone(old.Results), func(r reports.Result) bool { return holds(r.Key) })
	switch {
	case s.format != "json" && s.outputIsBaseline():
		return nil // it goes beside the baseline
	case s.format != "json":
		return refuse("%s would replace it", s.format)
	case len(lost) > 0:
		return refuse("this run would lose %d of its %d rows, such as %s", len(lost), len(old.Results), lost[0].Key)
	case shards > 0 && (old.Settings.Shards == 0 || old.Settings.Shards == shards && old.Settings.Shard != shard):
		return refuse("shard %d/%d would replace other trials than its own", shard, shards)
	}
	return nil
}

// refuseLossByPlay knows the rows of a run from its plan.
func (s *settings) refuseLossByPlay(subject scheme.Scheme, o games.Options) error {
	plan, err := games.Plan(subject, o)
	if err != nil {
		return err
	}
	return s.refuseLoss(func(key reports.Key) bool {
		if (key.Hop != "") != (s.command.name == "hybrids") {
			return false
		}
		return slices.ContainsFunc(plan, func(planned reports.Key) bool {
			// Which adversaries play a proof depends on the scheme, unless one is named.
			if planned.Hop = key.Hop; key.Hop != "" && o.Adversary == "" {
				planned.Adversary = key.Adversary
			}
			return planned == key
		})
	}, o.Shard, o.Shards)
}

// reasonToKeep says why a finished report must not replace the one at -o after all.
func (s *settings) reasonToKeep(report *reports.Report) string {
	switch old := s.stored(); {
	case old == nil:
	case s.outputIsBaseline() && (report.ExitCode() != 0 || s.format != "json"):
		return "it is the baseline of this run"
	case !failed(old) && failed(report), old.Stopped == "" && report.Stopped != "", old.Refused == "" && report.Refused != "":
		return "this run did not complete"
	}
	return ""
}

func failed(report *reports.Report) bool {
	return report.Stopped != "" || slices.ContainsFunc(report.Results, func(r reports.Result) bool { return r.Verdict == reports.Error })
}
