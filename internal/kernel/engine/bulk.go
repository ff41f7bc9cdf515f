package engine

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/huge"
)

// Expect asks for the memory that Send will need for a few hundred stations: first for their seats, and
// then for their places. It looks for those in the cohort of a neighbor in the list, where most are.
func (a *Air) Expect(slots []int32) {
	if a.seats == nil {
		return
	}
	huge.Prefetch(a.seats, slots)
	var places [64]int32
	seats, mask := a.seats, seat(1)<<a.placeBits-1
	for some := range slices.Chunk(slots, len(places)) {
		for i, slot := range some {
			places[i] = int32(seats[slot] & mask)
		}
		huge.Prefetch(a.cohorts[seats[some[0]]>>a.placeBits].slots, places[:len(some)])
	}
}

// SendAll is Send for some stations in turn.
func (a *Air) SendAll(slots []int32, probability float64) {
	for len(slots) > 0 {
		moved := a.move(slots, probability)
		if moved == 0 {
			a.Send(slots[0], probability)
		}
		slots = slots[max(moved, 1):]
	}
}

// move is Send for as many stations as go from the first one's cohort to one other, which it counts.
// Stations that began together stay together in a list, so these runs are long.
func (a *Air) move(slots []int32, probability float64) (moved int) {
	to := a.recent[hashOf(probability)]
	if len(slots) == 1 || to == nil || to.probability != probability || a.seats == nil || len(a.unseated) > 0 {
		return 0
	}
	from, _ := a.find(slots[0])
	if from == nil || from == to {
		return 0
	}
	slots = slots[:min(len(slots), cap(to.slots)-len(to.slots))]
	moved, lowest := reseat(slots, from.slots, a.seats, from.firstSeat, to.firstSeat+seat(len(to.slots)))
	from.slots, to.slots = from.slots[:len(from.slots)-moved], append(to.slots, slots[:moved]...)
	from.seated, from.settled, to.seated = len(from.slots), min(from.settled, lowest), len(to.slots)
	a.ahead.note(float64(moved) * from.probability)
	return moved
}

// reseat takes stations out of a cohort for as long as they are its members, and gives them seats from the
// next on. It returns their number and the lowest place that changed.
func reseat(slots, members []int32, seats []seat, first, next seat) (moved, lowest int) {
	lowest = len(members)
	for i, slot := range slots {
		old := seats[slot]
		place := uint(old - first)
		if place >= uint(len(members)) || members[place] != slot {
			return i, lowest
		}
		last := members[len(members)-1]
		members[place], seats[last] = last, old
		seats[slot], members, lowest = next+seat(i), members[:len(members)-1], min(lowest, int(place))
	}
	return len(slots), lowest
}
