package main

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestTheTimeLeftFollowsTheShareOfWork(t *testing.T) {
	start := time.Unix(0, 0)
	now := start.Add(20 * time.Second)
	assert.Equal(t, "about 1m0s left: ", timeLeft(now, expectedEnd(start, now, 0.25, 0)))
	assert.Equal(t, "about 10s left: ", timeLeft(now, expectedEnd(start, now, 0.25, 30*time.Second)), "a budget ends it")
	assert.Equal(t, "about 5s left: ", timeLeft(now.Add(time.Hour), expectedEnd(start, now, 0.25, 0)), "it is never negative")
	assert.Empty(t, timeLeft(now, expectedEnd(start, now, 0.01, 0)))
}
