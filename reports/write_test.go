package reports

import (
	"encoding/xml"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTextFromASchemeStaysText(t *testing.T) {
	for _, format := range Formats() {
		out := render(t, hostileReport(), format)
		assert.False(t, strings.ContainsAny(out, "\x1b\x00\u202e"), format)
		if format == "text" || format == "markdown" {
			assert.NotContains(t, out, "\n# forged", format)
		}
		if format == "html" || format == "junit" {
			assert.NotContains(t, out, "<script", format)
		}
	}
	for line := range strings.Lines(render(t, hostileReport(), "markdown")) {
		outsideCode, _, _ := strings.Cut(line, "`` ")
		assert.NotRegexp(t, `<\w|[^\\]\]\(|[^\\]://|@all`, outsideCode)
		if strings.HasPrefix(line, "|") {
			assert.Equal(t, 7, strings.Count(line, "|")-strings.Count(line, `\|`), line)
		}
	}
}

func TestJUnitCountsEachVerdict(t *testing.T) {
	var got junitSuites
	require.NoError(t, xml.Unmarshal([]byte(render(t, hostileReport(), "junit")), &got))
	assert.Equal(t, junitCounts{Tests: 6, Failures: 2, Errors: 2}, got.junitCounts)
	assert.Equal(t, 1, got.Suites[len(got.Suites)-1].Skipped)
	assert.Contains(t, got.Suites[0].Cases[1].Failure.Text, "<script>alert(1)</script>")
}

func TestBoundsAreRoundedOutward(t *testing.T) {
	assert.Equal(t, []string{"0", "0.0097", "0.905", "9.5e-07", "1"}, []string{
		bound(0, math.Floor), bound(0.00961, math.Ceil), bound(0.9059, math.Floor), bound(9.41e-7, math.Ceil), bound(1, math.Ceil),
	})
}

func TestTextFromASchemeIsNoWorkflowCommand(t *testing.T) {
	for _, format := range Formats() {
		assert.NotRegexp(t, `(?m)^\s*::|##\[`, render(t, hostileReport(), format), format)
	}
}

// The schema of Jenkins's xUnit plugin allows only these on the root.
func TestJUnitKeepsItsRootWithinTheSchema(t *testing.T) {
	var root struct {
		Attributes []xml.Attr `xml:",any,attr"`
	}
	require.NoError(t, xml.Unmarshal([]byte(render(t, hostileReport(), "junit")), &root))
	require.NotEmpty(t, root.Attributes)
	for _, attribute := range root.Attributes {
		assert.Contains(t, []string{"name", "time", "tests", "failures", "errors"}, attribute.Name.Local)
	}
}
