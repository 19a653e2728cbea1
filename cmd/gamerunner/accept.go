package main

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/text/plain"
	"example.com/sphinxgames/reports"
)

func accept(_ context.Context, s *settings) (int, error) {
	if len(s.files) == 0 || s.output == "" {
		return 0, option.Hinted("accept needs a report, and a baseline to write",
			`gamerunner accept report.json -reason "why" -o baseline.json`)
	}
	report, err := reports.ReadFile(s.files[0])
	if err != nil {
		return 0, err
	}
	added, err := report.Accept(s.output, s.reason, s.files[1:]...)
	if err != nil {
		return 0, err
	}
	said := fmt.Sprintf("Newly accepted in %s: %s. Commit it, and play with -baseline.", s.output,
		cmp.Or(strings.Join(added, ", "), "nothing"))
	_, err = fmt.Println(plain.Line(said))
	return 0, err
}
