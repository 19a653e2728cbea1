package hygiene

import (
	"slices"
	"strings"

	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
)

// Survey checks one onion of each shape by itself, and then compares their keys
// with those of that many more.
func Survey(l *lab.Lab, from search.Found, more int, shapes []shape.Shape) search.Found {
	usual := shape.Of(l.Near(3))
	shapes = slices.Concat(shapes, []shape.Shape{usual})
	alone := len(shapes)
	shapes = append(shapes, slices.Repeat([]shape.Shape{usual}, min(more, l.Effort.Changes))...)
	onions, indices := make([]Keys, len(shapes)), make([]int, len(shapes))
	for i := range indices {
		indices[i] = i
	}
	from = search.Search[int, *lab.Kit]{Places: indices, Judge: search.Alone(l, func(k *lab.Kit, i int, _ []search.Own) []search.Own {
		onion := Collect(k, shapes[i])
		if onions[i] = onion.Keys; i < alone {
			return onion.Witnesses(k)
		}
		return nil
	})}.Run(from)
	if !slices.ContainsFunc(from.Witnesses, search.Own.IsCrash) { // a call that hangs may still write to onions
		from.Witnesses = Compare(l, onions, from.Witnesses)
	}
	return from
}

// IsPublic reports whether the name of a secret says that it may be constant or public.
func IsPublic(name string) bool {
	name = strings.ToLower(name)
	return name == "iv" || name == "nonce" || strings.HasSuffix(name, "_iv") || strings.HasSuffix(name, "_nonce")
}
