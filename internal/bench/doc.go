// Package bench holds the benchmarks behind docs/performance.md. They are in
// one package so that each ratio comes from one run.
package bench
