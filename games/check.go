// Package games plays the security games against a packet format, and is where
// users start: [Check] plays any [scheme.Scheme] and returns a report. Package
// gamestest runs that inside go test.
//
// "No attack found" is a bound on the adversaries that played. It is no proof
// of security.
package games

import (
	"context"

	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// Check plays what o selects against s.
//
// The error is for a run that cannot start: bad options, or a scheme that
// describes itself absurdly. All else is in the report, failures of the scheme
// included. If ctx ends, the report holds what is known by then.
func Check(ctx context.Context, s scheme.Scheme, o Options) (*reports.Report, error) {
	r, err := newRun(gamesCommand, o)
	if err != nil {
		return nil, err
	}
	chosen, err := choose(o, extraGames(s)...)
	if err != nil {
		return nil, err
	}
	return r.report(ctx, s, chosen)
}
