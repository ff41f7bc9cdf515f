// Package kernel decides who hears whom in one round of the SINR model.
//
// Distances are in ranges. A listener u receives from a sender v if and only if
//
//	d(v,u)^-α ≥ 1 + β·Σ d(w,u)^-α, where w runs over the round's other senders.
//
// A [Round] may give each sender a power, which multiplies its terms, and a [Model] may add
// Rayleigh fading. A round may also have channels and jammers, and stations may move between rounds.
//
// [Reference] is that formula in float64, pair by pair. A [Resolver] returns the same receptions in
// close to linear time, whatever its options: it has no cutoff and no tolerance.
//
// A resolver also answers for given links: [Resolver.SINR], [Resolver.Decodes], [Resolver.Success] and
// [Resolver.Received]. Those that give a number take a tolerance, which is proved.
//
// The work is done in internal/kernel, on the index of internal/spatial/kd and with the vector loops of
// internal/simd. docs/kernel.md has the method.
package kernel
