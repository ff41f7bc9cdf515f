package roster

import "github.com/sinrsim/sinrsim/internal/base/random"

// Jams reports whether a jammer sends in a round. Its duty is the chance of that, anew in each round.
func Jams(seed uint64, round int64, jammer int, duty float64) bool {
	if duty >= 1 {
		return true
	}
	draws := random.New(seed, "jam").With(uint64(round)).After(uint64(jammer))
	return draws.Float64() < duty
}
