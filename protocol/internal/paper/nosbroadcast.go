package protocol

import "math"

// nosbroadcast is broadcast in which stations sleep until informed, in O(D log² n) rounds.
func nosbroadcast(r *run) { broadcastInPhases(r, math.MaxInt) }

// nosbroadcastRetire lets a station rest after its first few phases. The proof needs only the first.
func nosbroadcastRetire(r *run) { broadcastInPhases(r, r.options.RetireAfter) }

func broadcastInPhases(r *run, phasesEach int) {
	message := r.newNews()
	message.receive(r.source)
	r.table.Color = message.phases(0, r.diameter, phasesEach, message.everyoneHasIt)
	message.judge("were never informed")
}

// phases plays the phases of NoSBroadcast among the holders from the first given on, each of whom
// takes part in phasesEach of them. It returns the last whole coloring.
func (m *news) phases(firstHolder, count, phasesEach int, done ending) (colors []float64) {
	informedBefore := []int{firstHolder} // [i+1] counts the holders when phase i began
	for phase := 0; phase < count && m.Err == nil && !done(); phase++ {
		informedBefore = append(informedBefore, len(m.holders))
		active := m.holders[informedBefore[max(0, phase+1-phasesEach)]:]
		if len(active) == 0 {
			break
		}

		fresh := m.color(active)
		if m.Err != nil {
			break
		}
		colors = fresh

		for _, v := range active {
			m.air.Send(v, m.spreadProbability(colors[v]))
		}
		for end := m.Round + m.window; m.Round < end && m.Err == nil && !done(); {
			m.play(end)
		}
		for _, v := range active {
			m.air.Send(v, 0)
		}
	}
	return colors
}
