package main

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheReadmeShowsWhatItsFirstCommandPrints(t *testing.T) {
	readme, err := os.ReadFile("../../README.md")
	require.NoError(t, err)
	flags := regexp.MustCompile(`(?m)^go run \./cmd/gamerunner ([^#\n]*)`).FindSubmatch(readme)
	sample := regexp.MustCompile("(?s)```text\n(.+?)```").FindSubmatch(readme)
	require.NotNil(t, flags)
	require.NotNil(t, sample)

	printed, err := exec.Command("gamerunner", append(strings.Fields(string(flags[1])), "-seed", "readme")...).Output()
	require.NoError(t, err)
	assert.Contains(t, string(printed), "\n\n"+string(sample[1])+"\n")
}
