package reports

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
)

const minimal = `{"format": 1, "seed": "7f3a", "results": [{"game": "tlu", "case": "j<n", "scheme": "sphinx", "adversary": "tagging",
	"verdict": "bounded", "advantage": 0, "low": 0, "high": 0.0098, "trials": [1024, 1024], "ones": [0, 0]}]}`

// The files in testdata were written by releases, and are never regenerated.
func TestReleasedReportsOpenWhole(t *testing.T) {
	paths, err := filepath.Glob("testdata/format*.json")
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		saved, err := os.ReadFile(path)
		require.NoError(t, err)
		report, err := ReadFile(path)
		require.NoError(t, err)
		assert.JSONEq(t, string(saved), render(t, report, "json"), path)
	}
}

func TestAReportReadsTheSameHoweverItWasSaved(t *testing.T) {
	want := hostileReport()
	saved := render(t, want, "json")
	require.Equal(t, -1, strings.IndexFunc(saved, func(r rune) bool { return r > 126 }), "the JSON is ASCII")

	compact, err := json.Marshal(want)
	require.NoError(t, err)
	variants := [][]byte{[]byte(saved), compact, []byte("\ufeff" + saved), []byte(strings.ReplaceAll(saved, "\n", "\r\n"))}
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		for _, mark := range []unicode.BOMPolicy{unicode.UseBOM, unicode.IgnoreBOM} {
			encoded, err := unicode.UTF16(order, mark).NewEncoder().Bytes(compact)
			require.NoError(t, err)
			variants = append(variants, encoded)
		}
	}
	for i, data := range variants {
		got, err := parse(data)
		require.NoError(t, err, "variant %d", i)
		assert.Equal(t, want, got, "variant %d", i)
	}
}

func TestRetypedNamesStillMatch(t *testing.T) {
	report, err := parse([]byte(strings.Replace(minimal, `"tlu"`, `" TLU "`, 1)))
	require.NoError(t, err)
	assert.Equal(t, Key{Game: "tlu", Rules: "repaired", Case: "j<n", Adversary: "tagging"}, report.Results[0].Key)
}

func TestBadFilesGetAClearMessage(t *testing.T) {
	edit := func(old, new string) string { return strings.Replace(minimal, old, new, 1) }
	for want, text := range map[string]string{
		"the file is empty":        " \n",
		"truncated":                minimal[:90],
		"not a JSON report":        "scheme sphinx, seed 1",
		"not a sphinxgames report": `{"name": "package"}`,
		"format 2":                 `{"format": 2, "results": 7}`,
		"no results":               `{"format": 1}`,
		"line 2 is not valid JSON": edit(`"verdict"`, `verdict`),
		"cannot be a JSON string":  edit("0.0098", `"small"`),
		`unknown verdict "fine"`:   edit("bounded", "fine"),
		"impossible count":         edit("[0, 0]", "[0, 2000]"),
		"impossible advantage":     edit("0.0098", "7"),
		"one entry for each world": edit("[0, 0]", "[0]"),
		"not UTF-8":                edit("sphinx", "sph\xefnx"),
		"limit of 64 MiB":          strings.Repeat(" ", maxFileSize+1),
	} {
		_, err := parse([]byte(text))
		assert.ErrorContains(t, err, want)
	}
}

// Whatever is accepted can be compared and rendered, and reads back the same.
func FuzzParse(f *testing.F) {
	f.Add([]byte(minimal))
	compact, err := json.Marshal(hostileReport())
	require.NoError(f, err)
	f.Add(compact)
	f.Add(bytes.Replace(compact, []byte(`"command":"games"`), []byte(`"command":"games","shard":1,"shards":1,"alpha_each":1e-9`), 1))
	f.Fuzz(func(t *testing.T, data []byte) {
		report, err := parse(data)
		if err != nil {
			return
		}
		again, err := parse([]byte(render(t, report, "json")))
		require.NoError(t, err)
		require.Equal(t, render(t, report, "json"), render(t, again, "json"))
		if again.Compare(report) == nil {
			require.Empty(t, again.Baseline.Worse)
		}
		if checkShards([]shard{{"", report}}) == nil {
			report.Results[0] = mergeResult(report.Results[:1], report.Settings.AlphaEach)
		}
		for _, format := range Formats() {
			require.NotEmpty(t, render(t, report, format))
		}
	})
}

func TestWholeNumbersAreReadInAnyNotation(t *testing.T) {
	for _, number := range []string{"877", "877.0", "8.77e2", "8.77E+02", "87700e-2"} {
		report, err := parse([]byte(strings.Replace(minimal, "[0, 0]", "[0.0, "+number+"]", 1)))
		require.NoError(t, err, number)
		assert.Equal(t, []int{0, 877}, report.Results[0].Ones)
	}
	for _, number := range []string{"877.5", "1e999999999"} {
		_, err := parse([]byte(strings.Replace(minimal, "[0, 0]", "[0, "+number+"]", 1)))
		assert.ErrorContains(t, err, "ones", number)
	}
}
