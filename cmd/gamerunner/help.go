package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"

	"example.com/sphinxgames/games"
)

func printHelp(out io.Writer) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprint(w, "gamerunner plays security games against onion and mix packet formats.\n\nUsage:\n")
	for _, c := range commands() {
		fmt.Fprintf(w, "  %s\t%s\n", strings.Join(strings.Fields("gamerunner "+c.name+" "+c.arguments), " "), c.summary)
	}
	fmt.Fprint(w, "\nFlags:\n")
	new(settings).flagSet().VisitAll(func(f *flag.Flag) {
		name, usage := flag.UnquoteUsage(f)
		switch f.DefValue {
		case "", "0", "0s", "false":
		default:
			usage += " (default " + f.DefValue + ")"
		}
		fmt.Fprintf(w, "  -%s %s\t%s\n", f.Name, name, usage)
	})
	fmt.Fprint(w, `
Exit codes:
  0  no attack found (with -baseline: nothing worse)
  1  something is broken (with -baseline: worse)
  2  wrong usage, a trial could not be played, or no game of privacy was applicable
  3  something is inconclusive

Example:
  gamerunner -game tlu -adv tagging
`)
	return w.Flush()
}

func list(context.Context, *settings) (int, error) {
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	aside := func(label string, items []string) string {
		if len(items) == 0 {
			return ""
		}
		return " [" + label + ": " + strings.Join(items, ", ") + "]"
	}
	fmt.Fprintln(w, "Games (-game; those marked * are the suite):")
	for _, g := range games.Games() {
		if g.Suite {
			g.Name += " *"
		}
		fmt.Fprintf(w, "  %s\t%s%s\n", g.Name, g.Summary, aside("other -rules", g.Rules[1:]))
	}
	fmt.Fprintln(w, "\nAdversaries (-adv):")
	for _, a := range games.Adversaries() {
		fmt.Fprintf(w, "  %s\t%s%s%s\n", a.Name, a.Summary, aside("plays", a.Games), aside("options", a.Options))
	}
	fmt.Fprintln(w, "\nSchemes (-scheme NAME:key=value,...; the first value is the default):")
	for _, s := range builtins() {
		fmt.Fprintf(w, "  %s\t%s\n", s.name, s.summary)
		for _, o := range s.options {
			fmt.Fprintf(w, "\t  %s\n", o)
		}
	}
	return 0, w.Flush()
}
