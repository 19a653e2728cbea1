package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/reports"
)

// settings is a parsed command line.
type settings struct {
	command command
	files   []string
	given   map[string]bool

	options                  games.Options
	scheme, exec, peer       string
	format, output, baseline string
	reason                   string
	trial                    int
	version, overwrite, full bool
}

func (s *settings) flagSet() *flag.FlagSet {
	f := flag.NewFlagSet("gamerunner", flag.ContinueOnError)
	f.SetOutput(io.Discard)
	o := &s.options
	f.StringVar(&o.Game, "game", "", "the `GAME` to play")
	f.StringVar(&o.Adversary, "adv", "", "the adversary, as `NAME[:key=value,...]`")
	f.StringVar(&s.scheme, "scheme", "sphinx", "a built-in scheme, as `NAME[:key=value,...]`")
	f.StringVar(&s.exec, "exec", "", "a `'COMMAND ARGS'` that speaks the wire protocol, in place of -scheme")
	f.StringVar(&s.peer, "peer", "", "a second implementation, for -game interop: a `'COMMAND ARGS'`, or a built-in scheme")
	f.DurationVar(&o.Timeout, "timeout", 30*time.Second, "the `TIME` limit for each request to the scheme")
	f.StringVar(&o.Rules, "rules", "repaired", "a variant of the game's `RULES`")
	f.StringVar(&o.Seed, "seed", "", "any `TEXT`; random and printed if left out")
	f.IntVar(&o.Trials, "trials", 0, "exactly `N` trials a world; if left out, stop when decided")
	f.Float64Var(&o.Epsilon, "epsilon", 0.01, "the advantage `E` below which a result is bounded")
	f.Float64Var(&o.Alpha, "alpha", 1e-6, "the chance `A` of any false alarm in the run")
	f.DurationVar(&o.Budget, "budget", 0, "stop after this `TIME`, and report what is known")
	f.IntVar(&o.Workers, "workers", 0, "`N` trials at once; all cores if left out")
	f.StringVar(&s.format, "format", "text", "the report's `FORMAT`: "+strings.Join(reports.Formats(), ", "))
	f.BoolVar(&s.full, "full", false, "in the format text, print every row and packet, and not one screen")
	f.StringVar(&s.output, "o", "", "write to `FILE`, not to standard output")
	f.BoolVar(&s.overwrite, "overwrite", false, "let -o replace a report even if results are lost")
	f.BoolVar(&o.FailFast, "fail-fast", false, "end the run at the first broken result; with -baseline, at the first that is worse")
	f.StringVar(&s.baseline, "baseline", "", "fail only on what is worse than in this `FILE`, which accept wrote, or a JSON report")
	f.StringVar(&s.reason, "reason", "", "the `TEXT` that says why the causes are accepted")
	f.Func("shard", "play part `I/N` of a run with -seed and -trials", s.setShard)
	f.IntVar(&s.trial, "trial", 0, "the trial `N` to replay, counted from 0")
	f.BoolVar(&s.version, "version", false, "print the version")
	return f
}

func (s *settings) setShard(text string) error {
	first, second, _ := strings.Cut(text, "/")
	shard, err1 := strconv.Atoi(first)
	shards, err2 := strconv.Atoi(second)
	if err1 != nil || err2 != nil || shard < 1 || shard > shards {
		return errors.New("write I/N with I from 1 to N, such as 2/8")
	}
	s.options.Shard, s.options.Shards = shard, shards
	return nil
}

const seeHelp = "run gamerunner -help"

func parse(args []string) (*settings, error) {
	s := &settings{given: map[string]bool{}}
	flags := s.flagSet()
	var words []string
	for {
		if err := flags.Parse(args); err != nil {
			return nil, explain(flags, err)
		}
		if flags.NArg() == 0 {
			break
		}
		words, args = append(words, flags.Arg(0)), flags.Args()[1:]
	}
	if err := s.chooseCommand(words); err != nil || s.version {
		return s, err
	}
	var err error
	flags.Visit(func(f *flag.Flag) {
		s.given[f.Name] = true
		if err == nil {
			err = s.checkFlag(f)
		}
	})
	if err != nil {
		return nil, err
	}
	if s.given["exec"] && s.given["scheme"] {
		return nil, option.Hinted("-exec and -scheme both name the scheme", "give one of them")
	}
	s.format, err = option.Pick("format", s.format, reports.Formats())
	return s, err
}

func (s *settings) chooseCommand(words []string) error {
	all := commands()
	s.command = all[0]
	if len(words) == 0 {
		return nil
	}
	if words[0] == "help" {
		return flag.ErrHelp
	}
	var names []string
	for _, c := range all[1:] {
		names = append(names, c.name)
	}
	name, err := option.Pick("command", words[0], names)
	if err != nil {
		return err
	}
	s.command, s.files = all[1+slices.Index(names, name)], words[1:]
	if len(s.files) > 0 && !strings.Contains(s.command.arguments, "FILE") {
		return option.Hinted(fmt.Sprintf("%s takes no argument %q", name, s.files[0]), seeHelp)
	}
	return nil
}

// checkFlag refuses what would otherwise be silently ignored, or taken for "the default".
func (s *settings) checkFlag(f *flag.Flag) error {
	_, usage := flag.UnquoteUsage(f)
	switch value := f.Value.String(); {
	case !s.command.takes(f.Name):
		return option.Hinted(fmt.Sprintf("-%s does not apply to %q", f.Name, strings.TrimSpace("gamerunner "+s.command.name)), seeHelp)
	case f.Name == "shard" || f.Name == "trial":
		return nil
	case strings.TrimSpace(value) == "":
		return option.Hinted(fmt.Sprintf("-%s is empty", f.Name), "give "+usage)
	}
	switch f.Value.(flag.Getter).Get() {
	case 0, 0.0, time.Duration(0):
		return option.Hinted(fmt.Sprintf("-%s must be above 0", f.Name), "give "+usage)
	}
	return nil
}

// explain adds a hint to an error of package flag.
func explain(flags *flag.FlagSet, err error) error {
	if errors.Is(err, flag.ErrHelp) {
		return err
	}
	var names []string
	hint := seeHelp
	flags.VisitAll(func(f *flag.Flag) {
		names = append(names, "-"+f.Name)
		if strings.Contains(err.Error()+":", " -"+f.Name+":") {
			name, usage := flag.UnquoteUsage(f)
			hint = fmt.Sprintf("-%s %s: %s", f.Name, name, usage)
		}
	})
	if unknown, ok := strings.CutPrefix(err.Error(), "flag provided but not defined: "); ok {
		name, err := option.Pick("flag", unknown, names)
		if err != nil {
			return err
		}
		hint = fmt.Sprintf("did you mean %q?", name) // it differs in case alone
	}
	return option.Hinted(err.Error(), hint)
}
