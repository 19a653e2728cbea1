// Package option parses NAME:key=value,... as it appears in -scheme and -adv.
package option

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A Spec declares one option: a word out of Choices, or else a whole number.
type Spec struct {
	Key, Default string
	Choices      []string
	Min, Max     int
}

// Word declares an option whose default is its first choice.
func Word(key string, choices ...string) Spec {
	return Spec{Key: key, Default: choices[0], Choices: choices}
}

// Number declares a numeric option.
func Number(key string, byDefault, lowest, highest int) Spec {
	return Spec{Key: key, Default: strconv.Itoa(byDefault), Min: lowest, Max: highest}
}

// String shows what the option takes.
func (s Spec) String() string {
	if s.Choices != nil {
		return s.Key + "=" + strings.Join(s.Choices, "|")
	}
	return fmt.Sprintf("%s=%s (%d to %d)", s.Key, s.Default, s.Min, s.Max)
}

func (s Spec) normalise(value string) (string, error) {
	if s.Choices != nil {
		return Pick(s.Key, value, s.Choices)
	}
	n, err := strconv.Atoi(value)
	if err != nil || n < s.Min || n > s.Max {
		return "", Hinted(fmt.Sprintf("bad %s %q", s.Key, value), fmt.Sprintf("%s is a whole number from %d to %d", s.Key, s.Min, s.Max))
	}
	return strconv.Itoa(n), nil
}

// Values holds a value for each declared option.
type Values struct {
	specs []Spec
	given map[string]string
}

// Split separates the name from the options.
func Split(text string) (name, options string) {
	name, options, _ = strings.Cut(text, ":")
	return strings.TrimSpace(name), options
}

// Parse reads key=value,... in any letter case.
func Parse(text string, specs []Spec) (Values, error) {
	values := Values{specs, map[string]string{}}
	keys := make([]string, len(specs))
	for i, spec := range specs {
		keys[i] = spec.Key
	}
	for item := range strings.SplitSeq(text, ",") {
		if strings.TrimSpace(item) == "" {
			continue
		}
		key, value, hasValue := strings.Cut(item, "=")
		key, err := Pick("option", key, keys)
		if err != nil {
			return values, err
		}
		spec := specs[slices.Index(keys, key)]
		if !hasValue {
			return values, Hinted(fmt.Sprintf("option %s has no value", key), "write "+spec.String())
		}
		if values.Given(key) {
			return values, Hinted(fmt.Sprintf("option %s is given twice", key), "give each option once")
		}
		if values.given[key], err = spec.normalise(strings.TrimSpace(value)); err != nil {
			return values, err
		}
	}
	return values, nil
}

// Given reports whether the text named the option.
func (v Values) Given(key string) bool {
	_, given := v.given[key]
	return given
}

// Word returns an option's value, or its default.
func (v Values) Word(key string) string {
	if v.Given(key) {
		return v.given[key]
	}
	return v.specs[slices.IndexFunc(v.specs, func(s Spec) bool { return s.Key == key })].Default
}

// Number returns a numeric option's value, or its default.
func (v Values) Number(key string) int {
	n, _ := strconv.Atoi(v.Word(key)) // checked by Parse
	return n
}

// Canonical writes name with the options that are not the default, in the
// order of their declaration. Baselines match on it.
func (v Values) Canonical(name string) string {
	separator := ":"
	for _, spec := range v.specs {
		if value := v.Word(spec.Key); value != spec.Default {
			name += separator + spec.Key + "=" + value
			separator = ","
		}
	}
	return name
}

// Describe shows what each option takes.
func Describe(specs []Spec) []string {
	lines := make([]string, len(specs))
	for i, spec := range specs {
		lines[i] = spec.String()
	}
	return lines
}
