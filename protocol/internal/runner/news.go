package runner

import (
	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/kernel/engine"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// News is one message on its way through the network. A station that has it stops listening, and
// one that stops loses it.
type News struct {
	*Run
	Air     *engine.Air
	HeardAt []int64 // or Never
	Holders []int32 // in the order in which they got it, with those that have Lost it
	Count   int     // of those that have it
	Missing int     // judged stations without it; only the simulator knows this
	// Consulted, if set, is by slot what the protocol looks up for a new holder. Play prefetches it.
	Consulted []float64

	holding   *kd.Set // small enough for the cache, unlike HeardAt
	receivers []int32
	place     []int // by slot: in Holders, or -1 once it has lost the news; nil without a roster
}

// NewNews returns news that nobody has, in an air of its own.
func (r *Run) NewNews() *News {
	m := &News{Run: r, Air: r.NewAir(), HeardAt: huge.Make[int64](r.Slots), Holders: huge.Make[int32](r.N)[:0], Missing: r.Reachable}
	if m.holding = r.Space.NewSet(); r.Roster != nil {
		m.place = huge.Make[int](r.Slots)
	}
	r.Pool.Spans(r.Slots, 1<<18, func(_, from, to int) {
		for v := from; v < to; v++ {
			m.HeardAt[v] = Never
		}
	})
	r.current = m
	return m
}

// Release gives back the memory of the air and of the holders, whose Count stays.
func (m *News) Release() {
	m.Air.Release()
	huge.Release(m.Holders)
}

// Has reports whether a station has the news.
func (m *News) Has(v int32) bool { return m.holding.Has(v) }

// Give hands the news to a station that runs, as of the given round.
func (m *News) Give(v int32, round int64) {
	if m.Has(v) || !m.Runs(v) {
		return
	}
	if m.holding.Add(v); m.place != nil {
		m.place[v] = len(m.Holders)
	}
	m.HeardAt[v], m.Holders, m.Count = round, append(m.Holders, v), m.Count+1
	if m.IsJudged(v) {
		m.Missing--
	}
}

// Originate gives the source the news, now and whenever it starts.
func (m *News) Originate() {
	m.Receive(m.Source)
	m.Watch(func(v int32, start bool) {
		if start && v == m.Source {
			m.Receive(v)
		}
	})
}

// Lost reports whether the station in a place of Holders has stopped since it came there.
func (m *News) Lost(place int) bool { return m.place != nil && m.place[m.Holders[place]] != place }

// HoldersFrom returns those from a place of Holders on that have not lost the news.
func (m *News) HoldersFrom(first int) (holders []int32) {
	if m.place == nil {
		return m.Holders[first:]
	}
	for place := first; place < len(m.Holders); place++ {
		if !m.Lost(place) {
			holders = append(holders, m.Holders[place])
		}
	}
	return holders
}

// turn follows a stop or a start. HeardAt keeps a stopped station's round, for the table.
func (m *News) turn(v int32, start bool) {
	if m.tasked.Has(v) && start {
		m.Missing++
	} else if m.tasked.Has(v) && !m.Has(v) {
		m.Missing--
	}
	if m.Air.Listen(v, start); start {
		m.HeardAt[v] = Never
	} else if m.Air.Send(v, 0); m.Has(v) {
		m.holding.Remove(v)
		m.place[v], m.Count = -1, m.Count-1
	}
}

// Receive gives a station the news now, and stops its listening.
func (m *News) Receive(v int32) {
	m.Give(v, m.Round)
	m.Air.Listen(v, false)
}

// Play plays rounds until somebody new hears, somebody stops or starts, or the given round is over.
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
	m.Settle()
}

// EveryoneHasIt reports whether there are judged stations, all of them have the news, and the plan starts no more.
func (m *News) EveryoneHasIt() bool {
	return m.Missing == 0 && m.Reachable > 0 && m.Round >= m.lastStart
}

// MayStop reports whether the simulator may end the run, although the stations would go on.
func (m *News) MayStop() bool { return m.EveryoneHasIt() && !m.Options.Unwatched }

// Judge reports on the news as the run's task.
func (m *News) Judge(fault string) {
	m.Table.InformedRound, m.Out.Informed = m.HeardAt, m.Count
	if m.Err == engine.ErrStopped {
		m.Err = nil
	}
	if m.Missing > 0 {
		m.Blame(fault, func(v int32) bool { return !m.Has(v) })
	}
}
