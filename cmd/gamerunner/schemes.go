package main

import (
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/kballard/go-shellquote"

	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/scheme"
	"example.com/sphinxgames/scheme/lightning"
	"example.com/sphinxgames/scheme/sphinx"
	"example.com/sphinxgames/scheme/wire"
)

type builtin struct {
	name, summary string
	options       []string
	open          func(options string) (scheme.Scheme, error)
}

func builtins() []builtin {
	return []builtin{
		{"sphinx", "the paper's adapted Sphinx, and its flawed variants", sphinx.Options(), sphinx.New},
		{"lightning", "lightning-onion v1.3.0, which Lightning nodes run", lightning.Options(), lightning.New},
	}
}

// openScheme returns the scheme that the flags name, and a function that ends its use.
func (s *settings) openScheme(ctx context.Context) (scheme.Scheme, func(), error) {
	if !s.given["exec"] {
		subject, err := openBuiltin(s.scheme)
		return subject, func() {}, err
	}
	argv, err := shellquote.Split(s.exec)
	if err != nil {
		return nil, nil, option.Hinted("-exec: "+err.Error(), "quote it as for a shell: -exec 'python3 \"my mix.py\"'")
	}
	program, err := wire.Start(ctx, argv, s.options.Timeout)
	if err != nil {
		return nil, nil, option.Hinted(err.Error(), `try the program by hand: given {"op":"describe"}, it must answer with one line of JSON`)
	}
	return program, func() { program.Close() }, nil
}

func serve(ctx context.Context, s *settings) (int, error) {
	subject, err := openBuiltin(s.scheme)
	if err != nil {
		return 0, err
	}
	// Reading standard input cannot be cancelled, so Ctrl-C leaves it behind.
	done := make(chan error, 1)
	go func() { done <- wire.Serve(subject, os.Stdin, os.Stdout) }()
	select {
	case err = <-done:
	case <-ctx.Done():
	}
	return 0, err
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
