package main

import (
	"context"
	"os"
	"slices"
	"strings"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

type command struct {
	name, arguments, summary string
	flags                    string // those that it takes
	run                      func(context.Context, *settings) (code int, err error)
}

const (
	trialFlags   = "game adv scheme exec peer timeout rules seed trials epsilon alpha budget workers shard "
	reportFlags  = "format full o overwrite baseline "
	playFlags    = trialFlags + reportFlags + "fail-fast"
	recheckFlags = "scheme exec peer timeout seed epsilon alpha budget workers"
	paperFlags   = "seed epsilon alpha budget workers format o overwrite"
)

func commands() []command {
	return []command{
		{"", "[flags]", "play games; with no -game and no -adv, the whole suite", playFlags, reporting(playing(games.Check))},
		{"list", "", "list the games, adversaries and schemes", "", list},
		{"hybrids", "[flags]", "measure each hop of a game's proof", playFlags, reporting(playing(games.Hybrids))},
		{"paper", "[flags]", "measure each claim of the paper beside its expected value", paperFlags, reporting(paper)},
		{"replay", "[flags]", "print trial -trial N of the run that the other flags describe", trialFlags + "trial", replay},
		{"serve", "[-scheme S]", "speak the wire protocol for a built-in scheme", "scheme", serve},
		{"merge", "FILE... [flags]", "join shards' JSON reports; one whole report is rendered again", reportFlags, reporting(merge)},
		{"accept", "FILE [ID...] [flags]", "add a JSON report's causes, or those named, to the baseline -o", "reason o", accept},
		{"recheck", "FILE [flags]", "say which causes of a JSON report or a baseline still show", recheckFlags, recheck},
	}
}

func (c command) takes(flag string) bool { return slices.Contains(strings.Fields(c.flags), flag) }

// A producer makes the report of a command.
type producer func(context.Context, *settings) (*reports.Report, error)

// playing opens the scheme for one of the entry points of package games.
func playing(play func(context.Context, scheme.Scheme, games.Options) (*reports.Report, error)) producer {
	return func(ctx context.Context, s *settings) (*reports.Report, error) {
		subject, closeScheme, err := s.openSchemes(ctx)
		if err != nil {
			return nil, err
		}
		defer closeScheme()
		if err := s.refuseLossByPlay(subject, s.options); err != nil {
			return nil, err
		}
		options, finish := s.gameOptions()
		defer finish()
		return play(ctx, subject, options)
	}
}

func replay(ctx context.Context, s *settings) (int, error) {
	subject, closeScheme, err := s.openSchemes(ctx)
	if err != nil {
		return 0, err
	}
	defer closeScheme()
	return 0, games.Replay(ctx, os.Stdout, subject, s.quietOptions(), s.trial)
}

func paper(ctx context.Context, s *settings) (*reports.Report, error) {
	old := s.stored()
	if err := s.refuseLoss(func(reports.Key) bool { return old.Settings.Command == "paper" }, 0, 0); err != nil {
		return nil, err
	}
	options, finish := s.gameOptions()
	defer finish()
	return games.Paper(ctx, options)
}

func merge(_ context.Context, s *settings) (*reports.Report, error) {
	if len(s.files) == 0 {
		return nil, option.Hinted("merge needs files", "gamerunner merge shard-*.json")
	}
	merged, err := reports.MergeFiles(s.files...)
	if err != nil {
		return nil, err
	}
	return merged, s.refuseLoss(func(key reports.Key) bool {
		return slices.ContainsFunc(merged.Results, func(r reports.Result) bool { return r.Key == key })
	}, 0, 0)
}
