// Package pointsum sums the senders' gains at given stations, within a proved error. It answers the four
// queries on links. docs/links.md has the method and its bounds.
//
// Each link holds an interval around its sum. A pass over the senders' tree narrows it, and the query then
// answers, or says how narrow the next must be. So no answer rests on a guess of how to spend the error.
//
//   - summer.go takes a query, and shares its links among the workers.
//   - questions.go says what each query makes of an interval, and of the plain terms.
//   - task.go makes passes over some links until all are answered.
//   - pass.go is one pass: it takes each node of senders whole, opens it, or sums it by pairs.
//   - senders.go builds their tree, and branch.go cuts it and the links along the index.
//   - grid.go interpolates in a box, and bounds.go says what that and rounding may cost.
//   - leaves.go sums the senders that a pass has left, and batch.go any run, in vectors or in float64.
//   - plain.go is the reference, which defines every answer.
package pointsum
