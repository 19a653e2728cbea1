package reports

import (
	"bytes"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/internal/text/fault"
)

func TestEveryCodeHasOneMeaningAndComesBeforeWhatItExplains(t *testing.T) {
	file, err := parser.ParseFile(token.NewFileSet(), "code.go", nil, 0)
	require.NoError(t, err)
	var declared, listed []Code
	ast.Inspect(file, func(n ast.Node) bool {
		if literal, ok := n.(*ast.BasicLit); ok {
			code, _ := strconv.Unquote(literal.Value)
			declared = append(declared, Code(code))
		}
		return true
	})
	for rank, m := range meanings {
		listed = append(listed, m.code)
		assert.NotEmpty(t, m.advice, m.code)
		assert.NotEmpty(t, fault.Step(m.assumption), m.code)
		for _, effect := range slices.Concat(m.explains, m.covers) {
			assert.GreaterOrEqual(t, effect.rank(), rank, "%s explains %s", m.code, effect)
		}
	}
	assert.ElementsMatch(t, declared, listed)
}

func brokenBy(adversary string, findings ...Finding) Result {
	r := measured("tlu", adversary, 1000)
	r.Finding, r.Also = &findings[0], findings[1:]
	return r
}

func crashAt(site string) Finding {
	f := CodeCrash.Finding("it fails at " + site)
	f.Site = site
	return f
}

func TestRewordingChangesNoCause(t *testing.T) {
	paths, err := filepath.Glob("../examples/*/baselines/*.json")
	require.NoError(t, err)
	withCodes := 0
	for _, path := range append(paths, "testdata/every-code") {
		report := reportOf()
		if filepath.Ext(path) == ".json" {
			report, err = ReadFile(path)
			require.NoError(t, err)
		} else {
			for _, m := range meanings {
				report.Results = append(report.Results, brokenBy(string(m.code), m.code.Finding("words of "+string(m.code))))
			}
		}
		all := report.sightings()
		if len(all) == 0 || all[0].released {
			continue
		}
		withCodes++
		summary := func() (causes []string) {
			report.FindCauses()
			for _, c := range report.Causes {
				causes = append(causes, fmt.Sprint(c.ID, c.Code, c.Assumption, c.Results))
			}
			return causes
		}
		before := summary()
		for i := range report.Results {
			r := &report.Results[i]
			for _, list := range [][]Finding{r.Also, r.Beside} {
				for k := range list {
					list[k].Text, list[k].Fix = "other words", "other advice"
				}
			}
			if r.Finding != nil {
				r.Finding.Text, r.Finding.Fix = "other words", "other advice"
			}
		}
		assert.Equal(t, before, summary(), path)
	}
	assert.Positive(t, withCodes)
}

func TestALeakWhoseChecksWereNotPlayedHasNoAssumption(t *testing.T) {
	for undiagnosed, want := range map[bool]string{false: fault.Padding, true: fault.Unknown} {
		leak := CodeLeakInPadding.Finding("zeros")
		leak.Undiagnosed = undiagnosed
		report := reportOf(brokenBy("learned", leak))
		report.FindCauses()
		assert.Equal(t, want, report.Causes[0].Assumption)
	}
}

func TestAReleasedReportKeepsItsIdentifiers(t *testing.T) {
	paths, err := filepath.Glob("../games/testdata/6d5c9d9-*.json")
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		report, err := ReadFile(path)
		require.NoError(t, err)
		stored, err := os.ReadFile(path)
		require.NoError(t, err)
		assert.JSONEq(t, string(stored), render(t, report, "json"), path)
		held := slices.Clone(report.Causes)
		require.NoError(t, report.Compare(report))
		for _, c := range held {
			assert.Contains(t, render(t, report, "text"), "Cause "+c.ID+" (known)", path)
		}
	}
}

func mergeOf(t *testing.T, shards ...*Report) *Report {
	var paths []string
	for i, shard := range shards {
		shard.Settings.Shard, shard.Settings.Shards, shard.Settings.AlphaEach = i+1, len(shards), 1e-9
		shard.FindCauses()
		paths = append(paths, filepath.Join(t.TempDir(), "shard.json"))
		require.NoError(t, os.WriteFile(paths[i], []byte(render(t, shard, "json")), 0o600))
	}
	merged, err := MergeFiles(paths...)
	require.NoError(t, err)
	return merged
}

func TestMergingIsAUnion(t *testing.T) {
	failed := unplayed("tlu", "a", Error)
	failed.Finding = new(crashAt("c.go:3"))
	quiet := measured("tlu", "a", 0)
	quiet.Beside = []Finding{crashAt("d.go:4")}
	shards := []*Report{
		reportOf(failed), reportOf(brokenBy("a", crashAt("a.go:1"))), reportOf(brokenBy("a", crashAt("b.go:2"), crashAt("a.go:1"))),
		reportOf(quiet),
	}
	shards[0].Notes, shards[1].Notes, shards[2].Notes = []string{"one"}, []string{"two"}, []string{"one"}
	merged := mergeOf(t, shards...)
	assert.Equal(t, Broken, merged.Results[0].Verdict)
	assert.Equal(t, []string{"one", "two"}, merged.Notes)
	assert.Len(t, merged.Causes, 4)

	merged = mergeOf(t, reportOf(quiet), reportOf(failed))
	assert.Equal(t, Error, merged.Results[0].Verdict)
	assert.Len(t, merged.Causes, 2)
}

func manyCauses(n int) *Report {
	report := reportOf()
	for i := range n {
		f := crashAt(fmt.Sprint("a.go:", i))
		if i%2 == 0 {
			f = CodeHeaderAlias.Finding("accepted")
			f.Part, f.Spots = fault.InHeader, []Spot{{Offset: 20 * i, Size: 1}}
		}
		report.Results = append(report.Results, brokenBy(fmt.Sprint("a", i), f))
	}
	return report
}

func TestThousandsOfCausesStayApart(t *testing.T) {
	assert.Len(t, mergeOf(t, manyCauses(4000), manyCauses(4000)).Causes, 4000)
}

func TestAReportPastALimitIsRefused(t *testing.T) {
	list := func(n int, item string) string { return "[" + strings.Repeat(item+",", n) + item + "]" }
	for says, body := range map[string]string{
		"5001 results, and the limit is 5000": `"results":` + list(maxResults, "{}"),
		"findings or causes, and the limit":   `"results":[{"also":` + list(maxFindings, "{}") + "}]",
		"objects, and the limit":              `"results":[{"finding":{"spots":` + list(maxObjects, "null") + "}}]",
	} {
		_, err := parse([]byte(`{"format":1,` + body + "}"))
		assert.ErrorContains(t, err, says)
	}
}

// The time of each should grow in proportion to the causes.
func BenchmarkManyCauses(b *testing.B) {
	for _, n := range []int{1000, 4000} {
		report := manyCauses(n)
		stored, err := json.Marshal(report)
		require.NoError(b, err)
		for _, format := range Formats() {
			b.Run(fmt.Sprint(format, "/", n), func(b *testing.B) {
				for b.Loop() {
					read, err := parse(stored)
					require.NoError(b, err)
					read.FindCauses()
					require.NoError(b, read.Compare(report))
					require.NoError(b, read.Write(new(bytes.Buffer), format))
				}
			})
		}
	}
}
