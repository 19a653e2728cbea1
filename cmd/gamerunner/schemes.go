package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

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

// openSchemes returns the scheme that the flags name, and a function that ends
// its use. It puts the peer, if there is one, in the options.
func (s *settings) openSchemes(ctx context.Context) (subject scheme.Scheme, end func(), err error) {
	var programs []wire.Program
	end = func() {
		for _, program := range programs {
			program.Close()
		}
	}
	open := func(flag, text string, builtin bool) (scheme.Scheme, error) {
		if builtin {
			return openBuiltin(text)
		}
		program, err := s.start(ctx, flag, text)
		if err == nil {
			programs = append(programs, program)
		}
		return program, err
	}
	if subject, err = open("-exec", cmp.Or(s.exec, s.scheme), s.exec == ""); err != nil || s.peer == "" {
		return subject, end, err
	}
	if s.options.Peer, err = open("-peer", s.peer, isBuiltin(s.peer)); err != nil {
		end()
		return nil, nil, fmt.Errorf("the peer: %w", err)
	}
	return subject, end, nil
}

func (s *settings) start(ctx context.Context, flag, command string) (wire.Program, error) {
	argv, err := shellquote.Split(command)
	if err != nil {
		return nil, option.Hinted(flag+": "+err.Error(), "quote it as for a shell: "+flag+` 'python3 "my mix.py"'`)
	}
	yieldToPrograms()
	program, err := wire.Start(ctx, argv, s.options.Timeout)
	if err != nil {
		return nil, option.Hinted(err.Error(), `try the program by hand: given {"op":"describe"}, it must answer with one line of JSON`)
	}
	return program, nil
}

func isBuiltin(text string) bool {
	name, _ := option.Split(text)
	return slices.ContainsFunc(builtins(), func(b builtin) bool { return strings.EqualFold(b.name, name) })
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
