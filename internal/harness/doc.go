// Package harness groups what measures the product itself. None of it is linked into sinrsim.
//
//   - scene names the rounds on which speed is measured, and draws layouts for tests.
//   - trial draws rounds for the kernel's tests, and holds a resolver against the reference on them.
//   - peers has other ways to resolve a round, to compare the kernel with.
//   - theory holds the kernel against the closed forms for Poisson fields, and draws the result.
//   - perf compares, tracks and profiles benchmarks, for cmd/sinrbench.
//   - faults plants faults in the code, to see that the tests catch them.
//   - browser lets tests use the replay and the report in Chromium.
//   - heavy is the switch for test cases that need much time or memory.
//   - promise holds the API, the flags and the output fields against their records.
//
// The test in this folder holds the groups of internal/ to their maps and their order.
package harness
