package reports

import (
	"encoding/xml"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"example.com/sphinxgames/internal/text/fault"
)

func openByte(offset int) *Report {
	f := CodeHeaderAlias.Finding("it accepts the changed header")
	f.Part, f.Roles, f.Spots = fault.InHeader, []string{fault.Exit}, []Spot{{Offset: offset, Size: 1}}
	report := reportOf(brokenBy("sweep", f))
	report.Settings.Audited = true
	return report
}

func TestABaselineThatAnEditorHasSavedReadsTheSameOrSaysWhyNot(t *testing.T) {
	path := filepath.Join(t.TempDir(), "baseline.json")
	_, err := openByte(40).Accept(path, "a reason, with ü and [\n 1\n]")
	require.NoError(t, err)
	stored, err := os.ReadFile(path)
	require.NoError(t, err)
	text := string(stored)
	assert.Contains(t, text, `"bytes": [40, 40]`)
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	require.NoError(t, err)
	replaced := func(old, by string) string { return strings.Replace(text, old, by, 1) }
	for edited, says := range map[string]string{
		"\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"): "", utf16: "", replaced(`\u2190`, "←"): "",
		replaced("[40, 40]", "[4e1,40.0]"): "",
		replaced(`"bytes"`, `"byte"`):      `unknown field "byte"`, replaced("[40, 40]", "[40]"): "the first byte and the last",
		replaced("header-alias", "header-alas"): "unknown to this release", text[:len(text)/2]: "truncated",
		replaced(`_format": 1`, `_format": 2`): "newer gamerunner", "<<<<<<< HEAD\n" + text: "line 1",
	} {
		require.NoError(t, os.WriteFile(path, []byte(edited), 0o600))
		baseline, err := ReadBaseline(path)
		if says != "" {
			assert.ErrorContains(t, err, says)
			_, err = openByte(40).Accept(path, "again")
			assert.Error(t, err, "a damaged file is not replaced")
			continue
		}
		require.NoError(t, err)
		for want, offset := range []int{40, 41} {
			now := openByte(offset)
			require.NoError(t, now.Compare(baseline))
			assert.Equal(t, want, now.ExitCode())
		}
	}
}

func TestAnIncompleteRunCannotBeAccepted(t *testing.T) {
	for says, edit := range map[string]func(*Report){
		"did not complete": func(r *Report) { r.Stopped = "the budget ran out" },
		"earlier release":  func(r *Report) { r.Results[0].Finding.Code = "" },
		"could never pass": func(r *Report) { r.Results = append(r.Results, measured("tlu", "open", 5)) },
	} {
		report := openByte(1)
		edit(report)
		_, err := report.Accept(filepath.Join(t.TempDir(), "baseline.json"), "why")
		assert.ErrorContains(t, err, says)
	}
}

func TestMarkdownFitsAComment(t *testing.T) {
	for causes, ending := range map[int]string{3: "The packets are left out", 900: "the rest of this report are left out"} {
		report := manyCauses(causes)
		for _, r := range report.Results {
			r.Finding.Example = &Example{Packet: strings.Repeat("ab", 32<<10)}
		}
		markdown := render(t, report, "markdown")
		assert.Less(t, len(markdown), 60_000)
		assert.Contains(t, markdown, "### Cause")
		assert.Contains(t, markdown, ending)
	}
}

func TestJUnitFailsWheneverTheRunDoesAndShowsTheCauseInTheCase(t *testing.T) {
	read := func(r *Report) (got junitSuites) {
		require.NoError(t, xml.Unmarshal([]byte(render(t, r, "junit")), &got))
		return got
	}
	assert.Equal(t, 1, read(reportOf(unplayed("slu", "a", NotApplicable))).Errors)
	report := openByte(7)
	report.FindCauses()
	test := read(report).Suites[0].Cases[0]
	assert.Contains(t, test.Failure.Text, fmt.Sprintf("Cause %s: it accepts", report.Causes[0].ID))
	assert.Regexp(t, `<testcase [^>]* time="0"`, render(t, report, "junit"))
}
