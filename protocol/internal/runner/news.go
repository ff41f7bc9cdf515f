package runner

import (
	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/kernel/engine"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// News is one message on its way through the network. A station that has it stops listening.
type News struct {
	*Run
	Air     *engine.Air
	HeardAt []int64 // or Never
	Holders []int32 // in the order in which they got it
	Missing int     // judged stations without it; only the simulator knows this
	// Consulted, if set, is by slot what the protocol looks up for a new holder. Play prefetches it.
	Consulted []float64

	holding   *kd.Set // small enough for the cache, unlike HeardAt
	receivers []int32
}

// NewNews returns news that nobody has, in an air of its own.
func (r *Run) NewNews() *News {
	m := &News{Run: r, Air: r.NewAir(), HeardAt: huge.Make[int64](r.Slots), Holders: huge.Make[int32](r.N)[:0], Missing: r.Reachable}
	m.holding = r.Space.NewSet()
	r.Pool.Spans(r.Slots, 1<<18, func(_, from, to int) {
		for v := from; v < to; v++ {
			m.HeardAt[v] = Never
		}
	})
	r.current = m
	return m
}

// Release gives back the memory of the air and of the holders, whose number stays.
func (m *News) Release() {
	m.Air.Release()
	huge.Release(m.Holders)
}

// Has reports whether a station has the news.
func (m *News) Has(v int32) bool { return m.holding.Has(v) }

// Give hands the news to a station, as of the given round.
func (m *News) Give(v int32, round int64) {
	if m.Has(v) {
		return
	}
	m.holding.Add(v)
	m.HeardAt[v], m.Holders = round, append(m.Holders, v)
	if m.IsJudged(v) {
		m.Missing--
	}
}

// Receive gives a station the news now, and stops its listening.
func (m *News) Receive(v int32) {
	m.Give(v, m.Round)
	m.Air.Listen(v, false)
}

// Play plays rounds until somebody new hears or the given round is over.
func (m *News) Play(until int64) {
	m.receivers = m.receivers[:0]
	for _, p := range m.Air.Play(until) {
		m.receivers = append(m.receivers, p.Receiver)
	}
	huge.Prefetch(m.HeardAt, m.receivers)
	huge.Prefetch(m.Consulted, m.receivers)
	for _, v := range m.receivers {
		m.Receive(v)
	}
}

// EveryoneHasIt reports whether all judged stations have the news.
func (m *News) EveryoneHasIt() bool { return m.Missing == 0 }

// MayStop reports whether the simulator may end the run, although the stations would go on.
func (m *News) MayStop() bool { return m.EveryoneHasIt() && !m.Options.Unwatched }

// Judge reports on the news as the run's task.
func (m *News) Judge(fault string) {
	m.Table.InformedRound, m.Out.Informed = m.HeardAt, len(m.Holders)
	if !m.EveryoneHasIt() {
		m.Blame(fault, func(v int32) bool { return !m.Has(v) })
	}
}
