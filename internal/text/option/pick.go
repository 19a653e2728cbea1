package option

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Hinted returns an error that ends in a line of advice.
func Hinted(problem, hint string) error { return fmt.Errorf("%s\nhint: %s", problem, hint) }

// Pick finds text among choices, in any letter case. What names the kind of
// thing chosen, for the error.
func Pick(what, text string, choices []string) (string, error) {
	const longestTypo = 64 // levenshtein refuses very long strings
	lower := strings.ToLower(strings.TrimSpace(text))
	nearest, distance := "", min(3, len(lower))
	for _, choice := range choices {
		if strings.ToLower(choice) == lower {
			return choice, nil
		}
		if len(lower) > longestTypo {
			continue
		}
		if d := levenshtein.ComputeDistance(lower, choice); d < distance {
			nearest, distance = choice, d
		}
	}
	hint := "choose from " + strings.Join(choices, ", ")
	switch {
	case len(choices) == 0:
		hint = "there is no " + what + " to choose here"
	case nearest != "":
		hint = fmt.Sprintf("did you mean %q?", nearest)
	}
	return "", Hinted(fmt.Sprintf("unknown %s %q", what, text), hint)
}
