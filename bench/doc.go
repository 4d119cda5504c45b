// Package bench holds the benchmarks, which time tailrace beside a peer or a baseline in the same
// run. One whose peer or data is missing is skipped. docs/performance.md has the method.
package bench
