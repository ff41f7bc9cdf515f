// Package kernel groups what decides who hears whom. docs/kernel.md has the method, and docs/proofs.md its
// bounds. Each package imports only some of those above it, and a test holds them to that.
//
//   - rule says what one listener makes of what reaches it: the reference, and the same from bounds.
//   - walk is the contract of a method that answers a whole round: a question goes in, answers come out.
//   - forest lays a round's senders side by side, and forms them into groups for the next.
//   - fieldwalk is the fast method, for the plane, space and the torus. It folds far senders into polynomials.
//   - ballwalk is the method for any metric. It covers the senders with balls.
//   - dispatch gives a round to the first walk that takes it, and shares it among the workers.
//   - setup puts the index, the walks and the dispatcher together, for the public kernel and protocol.
//   - medium answers rounds on a network that changes: with movement, channels and jammers.
//   - roster says which stations run in a round.
//   - engine runs round after round for the public package protocol. It draws the senders.
//   - pointsum answers queries on given links. It sums the gains at a point, within a tolerance.
package kernel
