// Package kernel decides who hears whom in one round of the SINR model.
//
// With T the round's senders and distances in units of the range, a station u outside T hears v in
// T exactly when
//
//	d(v,u)^-α ≥ 1 + β·Σ d(w,u)^-α, summed over all other w in T.
//
// [Reference] is that formula in float64, pair by pair. A [Resolver] returns the same receptions in
// close to linear time, whatever its options: it has no cutoff and no tolerance.
package kernel
