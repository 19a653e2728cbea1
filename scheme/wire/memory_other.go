//go:build !linux

package wire

// Here a child's memory is not watched, and only the time limit ends it.

func family(int) []int { return nil }

func residentBytes([]int) int64 { return 0 }

type scale struct{}

func newScale([]int) *scale { return new(scale) }

func (*scale) read() weight { return weight{} }

func (*scale) close() {}
