// Package kernel groups what decides who hears whom. docs/kernel.md has the method and its proof.
//
//   - sinr resolves one round on the index, with the loops of internal/simd. The public package
//     kernel is its front.
//   - engine runs round after round for the public package protocol: it draws the senders, and
//     asks sinr who hears them.
package kernel
