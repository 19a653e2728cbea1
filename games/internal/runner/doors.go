package runner

import (
	"example.com/sphinxgames/adversaries"
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/gdh"
	"example.com/sphinxgames/internal/lab"
)

//lint:file-ignore SA1019 These five are deprecated for users, and exported for this package.

// Library lists the built-in adversaries.
func Library() []lab.Adversary { return adversaries.All() }

var (
	newKit    = challenger.NewKit
	playOnion = challenger.Play
	reduce    = gdh.Reduce
	guess     = gdh.Guess
)
