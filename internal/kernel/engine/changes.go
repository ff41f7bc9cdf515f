package engine

import (
	"sync"

	"github.com/sinrsim/sinrsim/internal/kernel/medium"
	"github.com/sinrsim/sinrsim/internal/kernel/roster"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/mobility"
)

// Changes is how a network changes. A station keeps its slot wherever it goes.
//
// Stops and starts alone keep the engine's shortcuts, between one of them and the next. With movement,
// jammers or channels, rounds go through a medium, one at a time.
type Changes struct {
	Paths   mobility.Paths // or nil
	PathDim int
	Jammers []medium.Jammer
	Roster  *roster.Roster // at round 1, or nil if all stations always run
	// Changed gets the stops and starts after one round, which is then the engine's. It must take a station
	// that has stopped out of any Air.
	Changed func([]roster.Event)
}

// changing is the engine's state for Changes.
type changing struct {
	// Channels is by slot, and nil while all stations are on channel 0.
	Channels []int32

	running *kd.Set
	medium  *medium.Medium // nil while the resolver will do
	jamming []int32
	jammed  int64 // the round of jamming

	placeLock sync.Mutex
	places    spatial.Points
}

func (e *Engine) initChanges() {
	if e.running = e.tree.FullSet(); e.Roster != nil {
		for station, slot := range e.tree.SlotOf {
			if !e.Roster.Runs(station) {
				e.running.Remove(slot)
			}
		}
	}
	if e.Paths != nil {
		e.places = spatial.NewPoints(e.tree.Len(), e.PathDim)
	}
	if e.Paths != nil || len(e.Jammers) > 0 {
		e.useMedium()
	}
}

func (e *Engine) useMedium() {
	if e.medium == nil {
		e.medium = medium.New(e.Resolver, e.Reference, e.Jammers)
	}
}

// Runs reports whether a station runs.
func (e *Engine) Runs(slot int32) bool { return e.Roster == nil || e.running.Has(slot) }

// Settle makes the stops and starts that are due after the last round. Wait and Run do so by themselves.
// After Air.Play it is the caller's part, once the stations have acted on that round.
func (e *Engine) Settle() {
	if e.Roster == nil || e.Roster.Next() > e.Round {
		return
	}
	events := e.Roster.Step()
	for _, event := range events {
		if slot := e.tree.SlotOf[event.Station]; event.Start {
			e.running.Add(slot)
		} else if e.running.Remove(slot); e.testing {
			e.tally.drop(slot)
		}
	}
	e.Changed(events)
}

// unchanged returns how many of the wanted rounds come before the next stop or start.
func (e *Engine) unchanged(wanted int64) int64 {
	if e.Roster == nil {
		return wanted
	}
	return min(wanted, e.Roster.Next()-e.Round)
}

// Jamming returns the numbers of the jammers that sent in the last round, valid until the next.
func (e *Engine) Jamming() []int32 {
	if e.jammed != e.Round {
		e.jamming, e.jammed = medium.Jamming(e.jamming[:0], e.Jammers, e.Seed, e.Round), e.Round
	}
	return e.jamming
}

// resolve answers the last round on all workers.
func (e *Engine) resolve(round walk.Round) []walk.Answers {
	if e.medium == nil {
		return e.Resolver.Resolve(round)
	}
	if e.Paths != nil {
		e.medium.Follow(e.Paths, e.Round)
	}
	return e.medium.Resolve(medium.Round{Round: round, Channels: e.Channels, Jamming: e.Jamming()})
}

// Taken returns the fastest and the slowest path that rounds have taken.
func (e *Engine) Taken() (fastest, slowest walk.Path) {
	if e.medium == nil {
		return e.Resolver.Paths()
	}
	return e.medium.Paths()
}

// At returns where a station was in the last round, or is before the first. Calls may overlap.
func (e *Engine) At(slot int32) spatial.Point {
	if e.Paths == nil {
		return e.tree.At(slot)
	}
	station := int(e.tree.StationAt[slot])
	e.placeLock.Lock()
	defer e.placeLock.Unlock()
	e.Paths.At(max(e.Round, 1), e.places, station, station+1)
	return e.places.At(station)
}

// Reindex returns an index of where the stations were in the last round. Once they have moved, it has other
// slots than the engine, and each call builds it anew.
func (e *Engine) Reindex() kd.Space {
	first := e.Resolver.Space
	if e.Paths == nil {
		return first
	}
	e.Pool.Spans(e.tree.Len(), 1<<12, func(_, from, to int) { e.Paths.At(max(e.Round, 1), e.places, from, to) })
	return kd.Index(e.places, first.Metric, first.SIMD, !e.Reference, e.Pool)
}
