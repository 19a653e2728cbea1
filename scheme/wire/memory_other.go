//go:build !linux

package wire

// Here a child's memory is not watched, and only the time limit ends it.

func family(int) []int { return nil }

func residentBytes([]int) int64 { return 0 }

func claimedBytes([]int) int64 { return 0 }
