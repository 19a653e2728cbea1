package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

func TestTheRunnerYieldsWithoutLosingPriority(t *testing.T) {
	before, err := unix.SchedGetAttr(0, 0)
	if err != nil || before.Policy != unix.SCHED_NORMAL && before.Policy != unix.SCHED_BATCH {
		t.Skip("the policy is hidden, or the user's own choice")
	}
	yieldToPrograms()
	after, err := unix.SchedGetAttr(unix.Getpid(), 0)
	require.NoError(t, err)
	assert.Equal(t, []any{uint32(unix.SCHED_BATCH), before.Nice}, []any{after.Policy, after.Nice})
}
