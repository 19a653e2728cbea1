package reports

import (
	"encoding/json"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// inspect is run by a page that holds the report in a wide frame and a narrow one.
const inspect = `<script>onload = () => document.body.textContent = JSON.stringify(pages().map(d => ({
	first: d.body.firstElementChild.innerText,
	overflow: d.documentElement.scrollWidth - d.documentElement.clientWidth,
	active: d.querySelectorAll("script, img, link, iframe, [src], [href]:not([href^='#'])").length,
	cells: [...d.querySelectorAll("#grid .mark")].map(e => e.innerText),
	controls: d.querySelectorAll("rect.control").length,
	weak: [...d.querySelectorAll(".map .broken rect")].filter(e => e.getBoundingClientRect().width >= 1).length,
	failing: d.querySelector(".chain .failing b").innerText,
	dangling: [...d.querySelectorAll("a")].filter(a => !d.querySelector(a.getAttribute("href"))).length,
})))
const pages = () => [...document.querySelectorAll("iframe")].map(f => f.contentDocument)</script>`

func TestThePageInABrowser(t *testing.T) {
	browser, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("needs chromium on the PATH")
	}
	dir, page := t.TempDir(), html.EscapeString(render(t, hostileReport(), "html"))
	harness := `<meta charset="utf-8"><iframe width="1200" srcdoc="` + page +
		`"></iframe><iframe width="340" srcdoc="` + page + `"></iframe>` + inspect
	require.NoError(t, os.WriteFile(filepath.Join(dir, "page.html"), []byte(harness), 0o600))
	// The browser's helpers may write to its profile after it has exited.
	profile, err := os.MkdirTemp("", "chromium")
	require.NoError(t, err)
	defer os.RemoveAll(profile)

	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--user-data-dir=" + profile,
		"--dump-dom", "file://" + filepath.Join(dir, "page.html"),
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // it will not start as root otherwise
	}
	dom, err := exec.CommandContext(t.Context(), browser, args...).Output()
	require.NoError(t, err)
	body := regexp.MustCompile(`(?s)<body>(.*)</body>`).FindSubmatch(dom)
	require.NotNil(t, body, "%s", dom)

	var frames []struct {
		First, Failing                             string
		Overflow, Active, Controls, Weak, Dangling int
		Cells                                      []string
	}
	require.NoError(t, json.Unmarshal([]byte(html.UnescapeString(string(body[1]))), &frames))
	require.Len(t, frames, 2)
	for _, frame := range frames {
		assert.Contains(t, frame.First, "and its peer </title></code><script>")
		assert.Equal(t, [3]int{}, [3]int{frame.Overflow, frame.Active, frame.Dangling}, "overflow, active content, dangling links")
		assert.ElementsMatch(t, []string{"✓ bounded", "✗ broken", "! error", "– not-applicable", "? inconclusive"}, frame.Cells)
		assert.Equal(t, []any{1, 2, "H3-H4"}, []any{frame.Controls, frame.Weak, frame.Failing})
	}
}
