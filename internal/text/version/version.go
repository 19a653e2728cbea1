// Package version says which sphinxgames is running.
package version

import "runtime/debug"

const module = "example.com/sphinxgames"

// String returns the module's version, or "devel" in a build that has none.
func String() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append([]*debug.Module{&info.Main}, info.Deps...) {
			if m.Path == module && m.Version != "" && m.Version != "(devel)" {
				return m.Version
			}
		}
	}
	return "devel"
}
