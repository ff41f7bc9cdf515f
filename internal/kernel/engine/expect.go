package engine

import (
	"runtime"

	"github.com/sinrsim/sinrsim/internal/base/huge"
)

// Expect fetches the memory that Send will need for some stations. Their cache misses then overlap,
// where Send would wait for each in turn.
func (a *Air) Expect(slots []int32) {
	if a.seats == nil || len(slots) < 8 {
		return
	}
	huge.Touch(a.seats, slots)
	var sum int32
	for _, slot := range slots {
		if seat := a.seats[slot]; int(seat.place) < len(a.groups[seat.group].slots) {
			sum += a.groups[seat.group].slots[seat.place]
		}
	}
	runtime.KeepAlive(sum)
}
