package option

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var specs = []Spec{Word("colour", "red", "green"), Number("tries", 4, 1, 99)}

func TestCanonicalFormOmitsDefaultsAndKeepsOrder(t *testing.T) {
	for text, want := range map[string]string{
		"":                          "x",
		"colour=red,tries=04":       "x",
		" Tries = 7 ,COLOUR=Green,": "x:colour=green,tries=7",
	} {
		values, err := Parse(text, specs)
		require.NoError(t, err)
		assert.Equal(t, want, values.Canonical("x"))
	}
}

func TestErrorsNameTheCauseAndHint(t *testing.T) {
	for text, want := range map[string]string{
		"color=red":       `did you mean "colour"?`,
		"colour=purple":   "choose from red, green",
		"tries=0":         "from 1 to 99",
		"tries":           "has no value",
		"tries=1,tries=2": "given twice",
	} {
		_, err := Parse(text, specs)
		assert.ErrorContains(t, err, want)
		assert.ErrorContains(t, err, "\nhint: ")
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{"", "tries=7,colour=green", "=,=", "tries=99999999999999999999"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		values, err := Parse(text, specs)
		if err != nil {
			require.ErrorContains(t, err, "hint: ")
			return
		}
		_, options := Split(values.Canonical("x"))
		again, err := Parse(options, specs)
		require.NoError(t, err)
		require.Equal(t, values.Canonical("x"), again.Canonical("x"))
	})
}
