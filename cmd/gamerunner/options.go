package main

import (
	"fmt"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/text/shell"
)

// gameOptions returns what to hand to package games, and a function that takes
// the progress bar down.
func (s *settings) gameOptions() (games.Options, func()) {
	o := s.options
	o.Reproduce = s.reproduce
	if s.given["exec"] {
		// The program's own limit gives the better message, so it must come first.
		o.Timeout = max(o.Timeout, 2*o.Timeout+10*time.Second)
	}
	if !term.IsTerminal(int(os.Stderr.Fd())) {
		return o, func() {}
	}
	bar := progressbar.NewOptions(1,
		progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetWidth(16), progressbar.OptionShowCount(),
		progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false),
		progressbar.OptionShowDescriptionAtLineEnd(), progressbar.OptionThrottle(80*time.Millisecond))
	o.Progress = func(p games.Progress) {
		if bar.GetMax() != p.Total {
			bar.ChangeMax(p.Total)
		}
		bar.Describe(fmt.Sprintf("%.34s, %d trials", p.Playing, p.Trials))
		_ = bar.Set(p.Done) // a bar that cannot be drawn does not matter
	}
	return o, func() { _ = bar.Clear() }
}

// reproduce writes the command line that plays what o selects.
func (s *settings) reproduce(o games.Options) string {
	line := shell.Command{"gamerunner"}
	if s.command.name == "hybrids" || s.command.name == "paper" {
		line = append(line, s.command.name)
	}
	line = append(line, o.Flags()...).Flag("exec", s.exec)
	if s.scheme != "sphinx" {
		line = line.Flag("scheme", s.scheme)
	}
	if s.given["timeout"] {
		line = line.Flag("timeout", s.options.Timeout)
	}
	return line.String()
}
