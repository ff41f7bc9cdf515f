package engine

import "github.com/sinrsim/sinrsim/internal/base/huge"

// SendAll is Send for some stations in turn. It asks early for the memory that each will need: first for
// its seat, and once that has come, for its place in its group.
func (a *Air) SendAll(slots []int32, probabilities []float64) {
	for at := -2 * huge.Ahead; at < len(slots); at += huge.Step {
		if a.seats != nil {
			huge.Prefetch(a.seats, huge.Part(slots, at+2*huge.Ahead))
			a.prefetchPlaces(huge.Part(slots, at+huge.Ahead))
		}
		for i, slot := range huge.Part(slots, at) {
			a.Send(slot, probabilities[at+i])
		}
	}
}

// prefetchPlaces serves those in the first one's group, as most neighbors in a list are.
func (a *Air) prefetchPlaces(slots []int32) {
	if len(slots) == 0 {
		return
	}
	var places [huge.Step]int32
	for i, slot := range slots {
		places[i] = a.seats[slot].place
	}
	members := a.groups[a.seats[slots[0]].group].slots
	huge.Prefetch(members, places[:len(slots)])
	huge.Prefetch(a.seats, huge.Part(members, len(members)-huge.Ahead-huge.Step)) // of those who will fill the gaps
}
