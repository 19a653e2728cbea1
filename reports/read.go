package reports

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	maxFileSize = 64 << 20
	// No run comes near these. They bound the time and memory that a file can cost.
	maxResults, maxFindings, maxObjects = 5000, 20000, 500_000
	// maxTrials keeps sums of counts exact.
	maxTrials = 1e15
)

// ReadFile reads a JSON report of at most 64 MiB, in UTF-8 or UTF-16.
func ReadFile(path string) (*Report, error) { return read(path, parseText) }

// ReadBaseline reads what [Report.Compare] takes: a file that [Report.Accept] has written, or any report.
func ReadBaseline(path string) (*Report, error) {
	return read(path, func(data []byte) (*Report, error) {
		if !isAcceptance(data) {
			return parseText(data)
		}
		b, err := parseAcceptance(data)
		if err != nil {
			return nil, err
		}
		baseline, err := b.report()
		for i := 0; err == nil && i < len(baseline.accepts); i++ {
			err = baseline.accepts[i].readStored(path)
		}
		return baseline, err
	})
}

func read(path string, parse func([]byte) (*Report, error)) (*Report, error) {
	data, err := readText(path)
	if err != nil {
		return nil, err
	}
	report, err := parse(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return report, nil
}

// readText returns a file in UTF-8.
func readText(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxFileSize+1))
	if err != nil {
		return nil, err
	}
	if data, err = toUTF8(data); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return data, nil
}

func parseText(data []byte) (*Report, error) {
	if isAcceptance(data) {
		return nil, errors.New("this is a baseline of accepted faults, and no report")
	}
	// The version comes first, because a newer format may fail in any other way.
	var head struct{ Format json.RawMessage }
	switch trimmed := bytes.TrimSpace(data); {
	case len(trimmed) == 0:
		return nil, errors.New("the file is empty")
	case trimmed[0] != '{':
		return nil, errors.New("this is not a JSON report; save one with -format json")
	}
	if err := json.Unmarshal(data, &head); err != nil {
		return nil, explainJSON(data, err)
	}
	var version float64
	switch err := json.Unmarshal(head.Format, &version); {
	case err != nil || version < 1:
		return nil, errors.New(`this is not a sphinxgames report: it has no "format" number`)
	case version > FormatVersion:
		return nil, fmt.Errorf("the report has format %g, and this release reads up to %d; use a newer gamerunner", version, FormatVersion)
	}
	if err := checkSize(data); err != nil {
		return nil, err
	}
	report, data := new(Report), wholeNumbers(data)
	if err := json.Unmarshal(data, report); err != nil {
		return nil, explainJSON(data, err)
	}
	return report, report.validate()
}

// checkSize counts with empty types, which take no memory.
func checkSize(data []byte) error {
	var outer struct{ Results, Causes []struct{} }
	var inner struct {
		Results []struct{ Also, Beside []struct{} }
	}
	// What does not fit these types is explained when the report itself is read.
	if _ = json.Unmarshal(data, &outer); len(outer.Results) > maxResults {
		return fmt.Errorf("the report has %d results, and the limit is %d", len(outer.Results), maxResults)
	}
	_ = json.Unmarshal(data, &inner)
	findings := 0
	for _, result := range inner.Results {
		findings += 1 + len(result.Also) + len(result.Beside)
	}
	if findings = max(findings, len(outer.Causes)); findings > maxFindings {
		return fmt.Errorf("the report has %d findings or causes, and the limit is %d", findings, maxFindings)
	}
	if objects := bytes.Count(data, []byte("{")) + bytes.Count(data, []byte("null")); objects > maxObjects {
		return fmt.Errorf("the report has about %d objects, and the limit is %d", objects, maxObjects)
	}
	return nil
}

func toUTF8(data []byte) ([]byte, error) {
	if len(data) > maxFileSize {
		return nil, fmt.Errorf("the file is larger than the limit of %d MiB", maxFileSize>>20)
	}
	// JSON starts with an ASCII character, so UTF-16 shows even without a mark.
	var unmarked transform.Transformer = transform.Nop
	switch {
	case len(data) > 1 && data[0] == 0:
		unmarked = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder()
	case len(data) > 1 && data[1] == 0:
		unmarked = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	}
	decoded, _, err := transform.Bytes(unicode.BOMOverride(unmarked), data)
	if err != nil || !utf8.Valid(decoded) || bytes.IndexByte(decoded, 0) >= 0 {
		return nil, errors.New("the file is not UTF-8 or UTF-16 text")
	}
	return decoded, nil
}

func explainJSON(data []byte, err error) error {
	line := func(offset int64) int { return 1 + bytes.Count(data[:min(int(offset), len(data))], []byte("\n")) }
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		if int(syntax.Offset) >= len(data) {
			return errors.New("the JSON ends too soon; the file is truncated")
		}
		return fmt.Errorf("line %d is not valid JSON: %w", line(syntax.Offset), err)
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("line %d: %q cannot be a JSON %s", line(mismatch.Offset), mismatch.Field, mismatch.Value)
	}
	return err
}

func (r *Report) validate() error {
	if len(r.Results) == 0 {
		return errors.New("the report has no results")
	}
	if s := r.Settings; s.Shards != 0 && (s.Shard < 1 || s.Shard > s.Shards) {
		return fmt.Errorf("there is no shard %d/%d", s.Shard, s.Shards)
	}
	r.Scheme.Name = cmp.Or(r.Scheme.Name, r.Results[0].Scheme)
	seen := map[Key]bool{}
	for i := range r.Results {
		result := &r.Results[i]
		if err := result.validate(); err != nil {
			return fmt.Errorf("result %d (%s): %w", i+1, result.Key, err)
		}
		// The paper's claims play one game against several schemes.
		if seen[result.Key] && result.Claim == "" {
			return fmt.Errorf("result %d (%s) is there twice", i+1, result.Key)
		}
		seen[result.Key] = true
	}
	return nil
}

func (r *Result) validate() error {
	// A name that was retyped must still match, or its baseline would silently lapse.
	for _, name := range [...]*string{&r.Game, &r.Rules, &r.Case, &r.Adversary} {
		*name = strings.ToLower(strings.TrimSpace(*name))
	}
	r.Rules = cmp.Or(r.Rules, defaultRules)
	if len(r.Trials) == 0 && len(r.Ones) == 0 {
		r.Trials, r.Ones = []int{0, 0}, []int{0, 0}
	}
	switch {
	case r.Game == "" || r.Adversary == "":
		return errors.New("it names no game, or no adversary")
	case !slices.Contains(verdicts, r.Verdict):
		return fmt.Errorf("unknown verdict %q", r.Verdict)
	case len(r.Trials) != len(r.Ones) || len(r.Trials) > 2:
		return errors.New(`"trials" and "ones" need one entry for each world`)
	case min(r.Advantage, r.Low, r.High) < 0 || max(r.Advantage, r.Low, r.High) > 1 || r.Low > r.High:
		return fmt.Errorf("impossible advantage %g [%g, %g]", r.Advantage, r.Low, r.High)
	}
	for i, trials := range r.Trials {
		if r.Ones[i] < 0 || r.Ones[i] > trials || float64(trials) > maxTrials {
			return fmt.Errorf("impossible count: %d ones in %d trials", r.Ones[i], trials)
		}
	}
	if r.Control != nil {
		return r.Control.validate()
	}
	return nil
}
