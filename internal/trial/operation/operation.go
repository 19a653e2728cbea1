// Package operation is the table of what a scheme can be asked to do. Both ends
// of the wire protocol, the adapter check and the list of what was not tried read it.
package operation

import (
	"slices"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// An Operation is one row of the table.
type Operation struct {
	Name string
	// Request and Answer name the fields, in the order in which their values are
	// passed. A name that ends in "?" may be absent.
	Request, Answer []string
	// Perform scans a request into variables, and returns the answer's values.
	// Scan does not return if the request is bad, or s does not offer the operation.
	Perform func(s *Server, scan func(into ...any)) ([]any, error)

	// Feature declares an optional operation, and Absent is the error without it.
	Feature, Absent string
	// Check tries the feature on an onion that arrived. It says what is wrong, if
	// anything is; Hint may then replace the usual advice.
	Check func(t *trial.T, r *seed.Stream, w trial.Walk) (problem string)
	Hint  string

	implemented func(scheme.Scheme) bool
	untried     Missing
	shown       func(trial.Traits) bool // for a part of the answer that no feature declares
}

// Whole names a value that is no field: its own fields are the answer's.
const Whole = ""

// A Path points to the two fields of an onion that travel as one list.
type Path struct {
	Hops *[]scheme.Hop
	Data *[][]byte
}

// OfferedBy reports whether s can be asked. A program has a method for every
// operation, so there the description decides.
func (op *Operation) OfferedBy(s scheme.Scheme) bool {
	process, external := s.(trial.Process)
	return op.Feature == "" || op.implemented(s) && (!external || slices.Contains(process.Features(), op.Feature))
}

func implements[T any](s scheme.Scheme) bool {
	_, ok := s.(T)
	return ok
}

// Missing is a kind of fault that cannot be looked for, and what that would need.
type Missing struct {
	Kind  string
	Needs fault.Addition
}

// Untried lists what cannot be looked for with the operations that s offers.
func Untried(s *trial.Subject, traits trial.Traits) (list []Missing) {
	for _, op := range All {
		if op.untried.Kind != "" && (!op.OfferedBy(s.Scheme) || op.shown != nil && !op.shown(traits)) {
			list = append(list, op.untried)
		}
	}
	return list
}
