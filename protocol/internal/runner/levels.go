package runner

import (
	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/kernel/engine"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// NoLevel is the level of a station that sent, and of one that starts.
const NoLevel = -1

// meter has the last round's levels of the stations whose handlers may follow it.
type meter struct {
	levels   []int16          // by slot
	readings []engine.Reading // those of them that are not 0
	asking   *kd.Set
}

// Level returns a station's level in the round just played. It needs Handlers.Levels.
func (h *Host) Level(v int32) int {
	if h.starting {
		return NoLevel
	}
	return int(h.meter.levels[v])
}

// measureLevels comes before all of a round's handlers, since those may change a power.
func (h *Host) measureLevels(receptions []walk.Reply) {
	m := &h.meter
	if m.levels == nil {
		m.levels, m.asking = huge.Make[int16](h.Slots), h.Space.NewSet()
	}
	for _, r := range m.readings {
		m.levels[r.Slot] = 0
	}
	m.readings = append(m.readings[:0], h.Air.Sensed...)
	if h.Air.Quiet() {
		return
	}
	m.asking.Clear()
	for _, p := range receptions {
		m.asking.Add(p.Receiver)
	}
	for _, v := range h.timers.queuedFor(h.Round) {
		m.asking.Add(v)
	}
	for _, r := range h.Air.Sensed {
		m.asking.Remove(r.Slot)
	}
	m.readings = h.Air.Levels(m.readings, m.asking)
	for _, v := range h.Air.Sent {
		m.readings = append(m.readings, engine.Reading{Slot: v, Level: NoLevel})
	}
	for _, r := range m.readings {
		m.levels[r.Slot] = int16(r.Level)
	}
}
