package main

import (
	"context"
	"fmt"
	"slices"

	"example.com/sphinxgames/internal/option"
	"example.com/sphinxgames/scheme"
	"example.com/sphinxgames/scheme/sphinx"
)

type builtin struct {
	name, summary string
	options       []string
	open          func(options string) (scheme.Scheme, error)
}

func builtins() []builtin {
	return []builtin{
		{"sphinx", "the paper's adapted Sphinx, and its flawed variants", sphinx.Options(), sphinx.New},
	}
}

// openScheme returns the scheme that the flags name, and a function that ends its use.
func (s *settings) openScheme(ctx context.Context) (scheme.Scheme, func(), error) {
	subject, err := openBuiltin(s.scheme)
	return subject, func() {}, err
}

func openBuiltin(text string) (scheme.Scheme, error) {
	all := builtins()
	var names []string
	for _, b := range all {
		names = append(names, b.name)
	}
	name, options := option.Split(text)
	name, err := option.Pick("scheme", name, names)
	if err != nil {
		return nil, err
	}
	subject, err := all[slices.Index(names, name)].open(options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return subject, nil
}
