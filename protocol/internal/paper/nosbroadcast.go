package paper

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/kernel/engine"
	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// NoSBroadcast is broadcast in which stations sleep until informed, in O(D log² n) rounds.
func NoSBroadcast(r *runner.Run) { broadcastInPhases(r, math.MaxInt) }

// NoSBroadcastRetire lets a station rest after its first few phases. The proof needs only the first.
func NoSBroadcastRetire(r *runner.Run) { broadcastInPhases(r, r.Options.RetireAfter) }

func broadcastInPhases(r *runner.Run, phasesEach int) {
	message := r.NewNews()
	message.Originate()
	r.EndOnce(message.MayStop)
	for r.Awaits(r.Source) && r.Err == nil { // the phases count from the first that the source can begin
		phase := max(1, r.Phase())
		r.Wait(engine.Idle, (r.Roster.Next()-r.Round+phase-1)/phase*phase)
	}
	r.Table.Color = playPhases(message, 0, r.Diameter, phasesEach, message.MayStop)
	message.Judge("were never informed")
}

// playPhases plays the phases of NoSBroadcast among the holders from the first given on, each of whom
// takes part in phasesEach of them. It returns the last whole coloring.
func playPhases(m *runner.News, firstHolder, count, phasesEach int, done ending) (colors []float64) {
	informedBefore := []int{firstHolder} // [i+1] counts the holders when phase i began
	unwatch := func() {}
	for phase := 0; phase < count && m.Err == nil && !done(); phase++ {
		informedBefore = append(informedBefore, len(m.Holders))
		active := m.HoldersFrom(informedBefore[max(0, phase+1-phasesEach)])
		if len(active) == 0 {
			break
		}

		fresh := color(m.Run, active, false)
		if m.Err != nil {
			break
		}
		unwatch()
		huge.Release(colors)
		colors, unwatch = fresh, forget(m.Run, fresh, 0)

		for _, v := range active {
			m.Air.Send(v, m.SpreadProbability(colors[v]))
		}
		for end := m.Round + m.Window; m.Round < end && m.Err == nil && !done(); {
			m.Play(end)
		}
		m.Air.Silence()
	}
	return colors
}
