package gamestest

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/text/file"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

const updateVariable = "SPHINXGAMES_UPDATE"

// RunWithBaseline is [Run] with the baseline in a file, in the manner of a golden file:
// a JSON report, or what gamerunner accept writes. The faults that it holds are accepted, and any other fails.
//
// To save the file, run the test with SPHINXGAMES_UPDATE=1, or with -update if
// your tests define that flag. A run that could not be played is not saved.
func RunWithBaseline(t *testing.T, s scheme.Scheme, o games.Options, path string) {
	t.Helper()
	if updating() {
		if err := save(t, s, withDefaults(o), path); err != nil {
			t.Fatalf("sphinxgames: %s is left as it was: %v", path, err)
		}
		return
	}
	var err error
	if o.Baseline, err = reports.ReadBaseline(path); err != nil {
		t.Fatalf("sphinxgames: %v\nhint: to save the baseline, run this test with %s=1", err, updateVariable)
	}
	Run(t, s, o)
	if t.Failed() {
		t.Logf("sphinxgames: to accept what was found, run this test with %s=1, and commit %s", updateVariable, path)
	}
}

func updating() bool {
	update, _ := strconv.ParseBool(os.Getenv(updateVariable))
	given := flag.Lookup("update")
	return update || given != nil && given.Value.String() == "true"
}

func save(t *testing.T, s scheme.Scheme, o games.Options, path string) error {
	o.Baseline, o.FailFast = nil, false
	report, err := games.Check(t.Context(), s, o)
	if err != nil {
		return err
	}
	// A report that would not pass as its own baseline could never make the test pass.
	alone := *report
	if err := alone.Compare(report); err != nil || alone.ExitCode() != 0 {
		return errors.Join(errors.New(alone.Summary()), err)
	}
	if isAccepted(path) {
		added, err := report.Accept(path, "accepted by a run with "+updateVariable)
		t.Logf("sphinxgames: saving %s; give each new fault its reason there: %q", path, added)
		return err
	}
	if err := keepsRows(report, path); err != nil {
		return err
	}
	var saved bytes.Buffer
	if err := errors.Join(report.Write(&saved, "json"), os.MkdirAll(filepath.Dir(path), 0o777)); err != nil {
		return err
	}
	t.Logf("sphinxgames: saving %s: %s", path, report.Summary())
	return file.WriteAtomically(path, saved.Bytes())
}

// isAccepted reports whether gamerunner accept wrote a baseline.
func isAccepted(path string) bool {
	_, asReport := reports.ReadFile(path)
	_, asBaseline := reports.ReadBaseline(path)
	return asReport != nil && asBaseline == nil
}

// keepsRows refuses to replace what cannot be read, or has rows that the report lacks.
func keepsRows(report *reports.Report, path string) error {
	old, err := reports.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return fmt.Errorf("%w; delete it to start anew", err)
	}
	for _, then := range old.Results {
		if !slices.ContainsFunc(report.Results, func(now reports.Result) bool { return now.Key == then.Key }) {
			return fmt.Errorf("this run would lose its row %s; delete it to start anew", then.Key)
		}
	}
	return nil
}
