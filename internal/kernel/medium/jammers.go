package medium

import (
	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/spatial"
)

// Every is the channel of a jammer that jams them all.
const Every = -1

// Jammer is a sender that is no station. It stands still, and nobody receives from it.
type Jammer struct {
	At      spatial.Point
	Power   float64 // over the nominal one, above 0
	Duty    float64 // its chance to send in a round
	Channel int32   // or Every
}

// Jams reports whether j sends on a channel.
func (j *Jammer) Jams(channel int32) bool { return j.Channel == Every || j.Channel == channel }

// Jamming appends the numbers of the jammers that send in a round, in order. Each has a draw of its own.
func Jamming(sending []int32, jammers []Jammer, seed uint64, round int64) []int32 {
	if len(jammers) == 0 {
		return sending
	}
	draws := random.New(seed, "jam").With(uint64(round))
	for i := range jammers {
		if draws.Float64() < jammers[i].Duty {
			sending = append(sending, int32(i))
		}
	}
	return sending
}
