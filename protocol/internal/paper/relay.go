package paper

import "github.com/sinrsim/sinrsim/protocol/internal/runner"

// ending tells the simulator when it may stop a spread before its last round.
type ending func() bool

func playToTheEnd() bool { return false }

// relay has each holder from the first given on spread for one window, from now or from when it gets
// the news. It returns after the last round, or when nobody spreads any more.
func relay(m *runner.News, firstHolder int, color func(v int32) float64, last int64, done ending) {
	begin, started, stopped := m.Round, firstHolder, firstHolder
	windowEnd := func(holder int) int64 { return max(m.HeardAt[m.Holders[holder]], begin) + m.Window }
	for m.Err == nil && m.Round < last && !done() {
		for started < len(m.Holders) {
			alike, own := started+1, color(m.Holders[started])
			for alike < len(m.Holders) && color(m.Holders[alike]) == own { // so short a loop overlaps its cache misses
				alike++
			}
			for probability := m.SpreadProbability(own); started < alike; started++ {
				if !m.Lost(started) {
					m.Air.Send(m.Holders[started], probability)
				}
			}
		}
		for ; stopped < started && (m.Lost(stopped) || windowEnd(stopped) <= m.Round); stopped++ {
			if !m.Lost(stopped) {
				m.Air.Send(m.Holders[stopped], 0)
			}
		}
		if stopped == started {
			return
		}
		m.Play(min(last, windowEnd(stopped)))
	}
	m.Air.Silence()
}
