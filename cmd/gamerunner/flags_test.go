package main

import (
	"errors"
	"flag"
	"strings"
	"testing"

	"github.com/kballard/go-shellquote"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
)

// Any command line is refused with a hint, or gives a reproducing line that a
// shell reads back as the same settings.
func FuzzCommandLine(f *testing.F) {
	for _, line := range []string{
		"-game|tlu|-adv|mac-forge:tries=3|-scheme|sphinx:mac=8,hops=2", "merge|a|-format|html|b", "-shard|2/3|-trials|-5",
		"hybrids|-seed|it's $(here) #|-exec|python3 \"my mix.py\"", "-scheme|lightning:filler=blank|-epsilon|NaN",
	} {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, line string) {
		s, err := parse(strings.Split(line, "|"))
		if errors.Is(err, flag.ErrHelp) || err == nil && s.version {
			return
		}
		if err == nil {
			_, err = openBuiltin(s.scheme)
		}
		if err == nil {
			_, err = games.Plan(nil, s.options)
		}
		if err != nil {
			require.ErrorContains(t, err, "\nhint: ")
			return
		}
		words, err := shellquote.Split(s.reproduce(s.options))
		require.NoError(t, err)
		if again, err := parse(words[1:]); s.command.name != "paper" {
			require.NoError(t, err)
			require.Equal(t, []string{s.options.Seed, s.exec, s.scheme}, []string{again.options.Seed, again.exec, again.scheme})
		}
	})
}
