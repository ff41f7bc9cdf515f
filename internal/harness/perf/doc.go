// Package perf is the performance harness behind cmd/sinrbench. Its parts, in the order of the work:
//
//   - suite builds the benchmarks of a commit and runs several builds in turns.
//   - results reads what they print, in Go's benchmark format.
//   - compare judges two sets of results.
//   - history finds and plots the steps in a range of commits.
//   - hotspots says where a profile's time and memory went.
package perf
