package testkit

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var (
	link        = regexp.MustCompile(`\]\(([^)#:]*)#?([^):]*)\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation = regexp.MustCompile(`[^\pL\pN -]`)
)

func TestEveryLinkInTheDocsLeadsSomewhereAndTheReadmeListsEveryPage(t *testing.T) {
	t.Chdir("../..")
	pages, err := filepath.Glob("docs/*.md")
	require.NoError(t, err)
	require.NotEmpty(t, pages)
	read := func(page string) string {
		text, err := os.ReadFile(page)
		require.NoError(t, err)
		return string(text)
	}
	for _, page := range pages {
		assert.Contains(t, read("README.md"), "("+filepath.ToSlash(page)+")")
	}
	for _, page := range append(pages, "README.md") {
		for _, l := range link.FindAllStringSubmatch(read(page), -1) {
			target := page
			if l[1] != "" {
				target = filepath.Join(filepath.Dir(page), l[1])
			}
			if _, err := os.Stat(target); !assert.NoError(t, err, page) || l[2] == "" {
				continue
			}
			var anchors []string
			for _, h := range heading.FindAllStringSubmatch(read(target), -1) {
				anchors = append(anchors, strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-"))
			}
			assert.Contains(t, anchors, l[2], "%s links to %s", page, target)
		}
	}
}
