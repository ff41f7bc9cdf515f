// Package study groups the steps from a sweep's spec to a verdict, in the order of the work:
//
//   - plan expands a spec into runs, each with its id and seeds.
//   - sweep does the runs, and keeps their results in a folder.
//   - slurm submits them to a cluster instead.
//   - law parses growth laws, such as diameter*log(n).
//   - fit fits a law to the results, and judges whether they outgrow it.
//   - report makes a page of the results, with figures and verdicts.
//   - verify designs a sweep that settles one bound, and grows it until it does.
//   - search looks for the layout on which a protocol does worst, for the next spec.
//
// None knows how a run is simulated: cmd/cli hands sweep a simulator.
package study
