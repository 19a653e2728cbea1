// Package sphinx is the adapted Sphinx of Scherer, Weis and Strufe, and its
// flawed variants.
//
// It is for tests, not for traffic: it exposes all that a relay decrypts and
// makes no effort to run in constant time.
package sphinx

import (
	"io"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/format"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/scheme"
)

// New returns the sound format for empty options, and otherwise a variant such
// as "padding=zero,hops=3". [Options] lists what can be set.
//
// The result has every optional interface of package scheme, except that it is
// no [scheme.Replier] if its replies go through a nymserver, and is a
// [scheme.Failer] only with the option failures.
func New(options string) (scheme.Scheme, error) {
	values, err := option.Parse(options, specs())
	if err != nil {
		return nil, err
	}
	f, err := variant(values)
	if err != nil {
		return nil, err
	}
	s := forwardOnly{f, values.Canonical("sphinx")}
	switch {
	case f.Nymserver:
		return s, nil
	case f.Failures != nil:
		return failing{repliable{s}}, nil
	}
	return repliable{s}, nil
}

// Options describes each option of [New]. The first value is the default.
func Options() []string { return option.Describe(specs()) }

type forwardOnly struct {
	*format.Format
	name string
}

func (s forwardOnly) Describe() scheme.Info { return s.Info(s.name) }

func (s forwardOnly) Extras() scheme.Extras {
	return scheme.Extras{Refusals: true, FilterCapacity: s.Filter.Capacity}
}

func (s forwardOnly) KeyGen(rand io.Reader) (scheme.Relay, error) {
	coins, err := seed.Read(rand)
	if err != nil {
		return scheme.Relay{}, err
	}
	name, secret := coins.Derive("name"), coins.Derive("secret")
	return scheme.Relay{Name: name[:format.Kappa], Public: s.KEM.Public(secret), Secret: secret[:]}, nil
}

func (s forwardOnly) FormLayers(rand io.Reader, onion scheme.Onion) (scheme.Layers, error) {
	coins, err := seed.Read(rand)
	if err != nil {
		return nil, err
	}
	layers, err := s.Build(s.Coins(coins), onion)
	if err != nil {
		return nil, err
	}
	return layers, nil
}

func (s forwardOnly) Form(rand io.Reader, onion scheme.Onion) (packet, state []byte, err error) {
	layers, err := s.FormLayers(rand, onion)
	if err != nil {
		return nil, nil, err
	}
	packet, err = layers.FormOnion(1, nil)
	return packet, layers.State(), err
}

type repliable struct{ forwardOnly }

func (s repliable) Reply(_ io.Reader, exit scheme.Relay, packet, message []byte) (scheme.Outcome, error) {
	return s.FormReply(exit, packet, message)
}
