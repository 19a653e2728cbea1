//go:build !linux

package main

func yieldToPrograms() {}
