package testkit

import (
	"errors"
	"go/build"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const module = "example.com/sphinxgames/"

// layers lists the folders from the top. A package belongs to its nearest
// listed folder, and may import from its own line and from those below.
var layers = []string{
	"cmd examples internal/bench",
	"games/gamestest",
	"games",
	"games/internal",
	"adversaries",
	"adversaries/internal",
	"internal/lab",
	"gdh",
	"internal/proof",
	"internal/network",
	"challenger",
	"reports",
	"stats",
	"internal/testkit",
	"scheme/sphinx scheme/lightning scheme/wire",
	"internal/sphinx",
	"internal/trial",
	"scheme",
	"internal/seed internal/text",
}

func layerOf(folder string) int {
	for ; folder != "."; folder = filepath.ToSlash(filepath.Dir(folder)) {
		if i := slices.IndexFunc(layers, func(l string) bool { return slices.Contains(strings.Fields(l), folder) }); i >= 0 {
			return i
		}
	}
	return -1
}

func TestImportsRunDownTheLayout(t *testing.T) {
	t.Chdir("../..")
	imports := 0
	require.NoError(t, filepath.WalkDir(".", func(folder string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() || folder == "." {
			return err
		}
		if name := entry.Name(); name[0] == '.' || name == "testdata" || name == "node_modules" || name == "target" {
			return fs.SkipDir
		}
		p, err := build.ImportDir(folder, 0)
		if _, none := errors.AsType[*build.NoGoError](err); none {
			return nil
		}
		folder = filepath.ToSlash(folder)
		assert.GreaterOrEqual(t, layerOf(folder), 0, "%s has no place in the layout", folder)
		for _, path := range p.Imports {
			if imported, own := strings.CutPrefix(path, module); own {
				imports++
				assert.GreaterOrEqual(t, layerOf(imported), layerOf(folder), "%s imports %s, which is above it", folder, imported)
				assert.NotContains(t, imported, "testkit", "%s imports a helper for tests", folder)
			}
		}
		return err
	}))
	assert.Greater(t, imports, 50, "the walk missed the module")
}

func TestInternalStaysSmall(t *testing.T) {
	folders, err := os.ReadDir("..")
	require.NoError(t, err)
	assert.LessOrEqual(t, len(folders), 10)
}

func TestNoLineIsTooLongToRead(t *testing.T) {
	const columns = 140
	files := 0
	require.NoError(t, filepath.WalkDir("../..", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" {
			return err
		}
		text, err := os.ReadFile(path)
		for i, line := range strings.Split(string(text), "\n") {
			assert.LessOrEqual(t, utf8.RuneCountInString(line)+3*strings.Count(line, "\t"), columns, "%s:%d", path, i+1)
		}
		files++
		return err
	}))
	assert.Greater(t, files, 100, "the walk missed the module")
}
