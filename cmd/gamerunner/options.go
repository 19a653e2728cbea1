package main

import (
	"cmp"
	"fmt"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/text/plain"
	"example.com/sphinxgames/internal/text/shell"
)

// quietOptions returns what to hand to package games.
func (s *settings) quietOptions() games.Options {
	o := s.options
	o.Reproduce = s.reproduce
	if s.exec != "" || s.peer != "" && !isBuiltin(s.peer) {
		// The program's own limit, met twice, gives the better message, so it must come first.
		o.Timeout = max(o.Timeout, 3*o.Timeout+10*time.Second)
	}
	return o
}

// gameOptions adds a progress bar on a terminal, and returns a function that
// takes it down.
func (s *settings) gameOptions() (games.Options, func()) {
	o := s.quietOptions()
	if !term.IsTerminal(int(os.Stderr.Fd())) {
		return o, func() {}
	}
	bar := progressbar.NewOptions(1,
		progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetWidth(16), progressbar.OptionShowCount(),
		progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false),
		progressbar.OptionShowDescriptionAtLineEnd(), progressbar.OptionThrottle(80*time.Millisecond))
	start, share := time.Now(), 0.0
	var end time.Time
	o.Progress = func(p games.Progress) {
		if p.Found != nil {
			_ = bar.Clear()
			fmt.Fprintln(os.Stderr, plain.Line(fmt.Sprintf("broken: %s: %s", p.Found.Key, p.Found.Finding.Text)))
		}
		if bar.GetMax() != p.Total {
			bar.ChangeMax(p.Total)
		}
		if p.Share < share { // the command has begun another run
			start = time.Now()
		}
		if p.Share != share { // it stands still during a search
			share, end = p.Share, expectedEnd(start, time.Now(), p.Share, o.Budget)
		}
		bar.Describe(fmt.Sprintf("%s%.28s, %d trials", timeLeft(time.Now(), end), p.Playing, p.Trials))
		_ = bar.Set(p.Done) // a bar that cannot be drawn does not matter
	}
	return o, func() { _ = bar.Clear() }
}

// expectedEnd is zero until enough is done to tell.
func expectedEnd(start, now time.Time, share float64, budget time.Duration) time.Time {
	const enough = 0.04
	if share < enough {
		return time.Time{}
	}
	whole := time.Duration(float64(now.Sub(start)) / share)
	return start.Add(min(whole, cmp.Or(budget, whole)))
}

func timeLeft(now, end time.Time) string {
	const step = 5 * time.Second
	if end.IsZero() {
		return ""
	}
	return fmt.Sprintf("about %s left: ", max(step, end.Sub(now).Round(step)))
}

// reproduce writes the command line that plays what o selects.
func (s *settings) reproduce(o games.Options) string {
	line := shell.Command{"gamerunner"}
	if s.command.name == "hybrids" || s.command.name == "paper" {
		line = append(line, s.command.name)
	}
	line = append(line, o.Flags()...).Flag("exec", s.exec).Flag("peer", s.peer)
	if s.scheme != "sphinx" {
		line = line.Flag("scheme", s.scheme)
	}
	if s.given["timeout"] {
		line = line.Flag("timeout", s.options.Timeout)
	}
	return line.String()
}
