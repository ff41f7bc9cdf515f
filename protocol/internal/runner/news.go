package protocol

import (
	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/kernel/engine"
)

// news is one message on its way through the network. A station that has it stops listening.
type news struct {
	*run
	air     *engine.Air
	heardAt []int64 // or Never
	holders []int32 // in the order in which they got it
	missing int     // judged stations without it; only the simulator knows this
}

func (r *run) newNews() *news {
	m := &news{run: r, air: r.NewAir(), heardAt: huge.Make[int64](r.slots), holders: huge.Make[int32](r.n)[:0], missing: r.measures.Reachable}
	for v := range m.heardAt {
		m.heardAt[v] = Never
	}
	r.current = m
	return m
}

func (m *news) has(v int32) bool { return m.heardAt[v] != Never }

// give hands the news to a station, as of the given round.
func (m *news) give(v int32, round int64) {
	if m.has(v) {
		return
	}
	m.heardAt[v], m.holders = round, append(m.holders, v)
	if m.isJudged(v) {
		m.missing--
	}
}

func (m *news) receive(v int32) {
	m.give(v, m.Round)
	m.air.Listen(v, false)
}

// play plays rounds until somebody new hears or the given round is over.
func (m *news) play(until int64) {
	for _, p := range m.air.Play(until) {
		m.receive(p.Receiver)
	}
}

// ending tells the simulator when it may stop a spread before its last round.
type ending func() bool

func (m *news) everyoneHasIt() bool { return m.missing == 0 }

func playToTheEnd() bool { return false }

// relay has each holder from the first given on spread for one window, from now or from when it gets
// the news. It returns after the last round, or when nobody spreads any more.
func (m *news) relay(firstHolder int, color func(v int32) float64, last int64, done ending) {
	begin, started, stopped := m.Round, firstHolder, firstHolder
	windowEnd := func(holder int) int64 { return max(m.heardAt[m.holders[holder]], begin) + m.window }
	for m.Err == nil && m.Round < last && !done() {
		for ; started < len(m.holders); started++ {
			m.air.Send(m.holders[started], m.spreadProbability(color(m.holders[started])))
		}
		for ; stopped < started && windowEnd(stopped) <= m.Round; stopped++ {
			m.air.Send(m.holders[stopped], 0)
		}
		if stopped == started {
			return
		}
		m.play(min(last, windowEnd(stopped)))
	}
	for _, v := range m.holders[stopped:started] {
		m.air.Send(v, 0)
	}
}

// judge reports on the news as the run's task.
func (m *news) judge(fault string) {
	m.table.InformedRound, m.out.Informed = m.heardAt, len(m.holders)
	m.blame(fault, func(v int32) bool { return !m.has(v) })
}
