// Package testkit holds the tests of the module as a whole. The packages below
// it are helpers for tests.
package testkit
