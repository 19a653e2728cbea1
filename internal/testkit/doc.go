// Package testkit holds the tests of the module as a whole, and what many packages
// run their tests with. The packages below it are helpers for tests.
package testkit
