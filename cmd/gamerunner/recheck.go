package main

import (
	"context"
	"fmt"
	"strings"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/text/plain"
	"example.com/sphinxgames/reports"
)

func recheck(ctx context.Context, s *settings) (code int, err error) {
	if len(s.files) != 1 {
		return 0, option.Hinted("recheck needs one JSON report or baseline", "gamerunner recheck baseline.json -exec ./adapter")
	}
	stored, err := reports.ReadBaseline(s.files[0])
	if err != nil {
		return 0, err
	}
	subject, closeScheme, err := s.openSchemes(ctx)
	if err != nil {
		return 0, err
	}
	defer closeScheme()
	rechecks, err := games.Recheck(ctx, subject, stored, s.quietOptions())
	if err != nil {
		return 0, err
	}
	var text strings.Builder
	count := map[string]int{}
	for i, f := range stored.Faults() {
		r := rechecks[i]
		count[r.Status]++
		fmt.Fprintf(&text, "\n%s\n  %s\n", plain.Line("Cause "+f.ID+": "+f.Text), plain.Line(r.Status+": "+r.What))
	}
	headline := fmt.Sprintf("Causes that no longer show: all %d. A recheck looks for no others; to do that, play the games.", len(rechecks))
	switch {
	case len(rechecks) == 0:
		headline = plain.Line(s.files[0]) + " has no cause to recheck."
	case count[reports.StillShows] > 0:
		code, headline = 1, fmt.Sprintf("Causes that still show: %d of %d.", count[reports.StillShows], len(rechecks))
	case count[reports.Undecided] > 0:
		code, headline = 3, fmt.Sprintf("No verdict on %d of %d causes.", count[reports.Undecided], len(rechecks))
	}
	_, err = fmt.Print(headline, "\n", text.String())
	return code, err
}
