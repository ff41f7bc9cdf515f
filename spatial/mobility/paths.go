// Package mobility says where moving stations are in each round.
//
// [Waypoint] and [Direction] draw paths at random, and a [Trace] holds recorded ones. Each gives [Paths],
// whose positions depend on the seed, the station and the round alone, to the bit, on every processor.
//
// docs/movement.md describes the models.
package mobility

import (
	"math"

	"github.com/sinrsim/sinrsim/spatial"
)

// Paths are the ways that stations go. Rounds count from 1, and round 1 has the positions they start from.
type Paths interface {
	// Len returns the number of stations.
	Len() int
	// At sets the stations from ≤ i < to of into, which has Len stations, to their positions during a round.
	// Rounds may be asked in any order, though rising ones cost least. Calls may run at the same time
	// if they share no station.
	At(round int64, into spatial.Points, from, to int)
	// Next returns the first later round in which a position may differ, or math.MaxInt64.
	Next(round int64) int64
	// Drift bounds how far a station is in round to from where it was in an earlier round from, but for
	// rounding. It may be +Inf. That is in a straight line, or the short way round the network's torus. Under
	// another metric than their own torus, this package's paths that wrap are known to jump.
	Drift(from, to int64) float64
}

// periodOf returns the period with which some paths wrap, as far as that is known.
func periodOf(p Paths) (period spatial.Point) {
	if wrapping, ok := p.(interface{ Period() spatial.Point }); ok {
		return wrapping.Period()
	}
	return period
}

// Every returns paths whose positions change only after every k-th round, to where p's are by then.
func Every(k int64, p Paths) Paths {
	if k <= 1 {
		return p
	}
	return stepped{p, k}
}

type stepped struct {
	Paths
	every int64
}

// since returns the round whose positions hold in the given one.
func (s stepped) since(round int64) int64 { return round - max(round-1, 0)%s.every }

func (s stepped) At(round int64, into spatial.Points, from, to int) {
	s.Paths.At(s.since(round), into, from, to)
}

func (s stepped) Next(round int64) int64 {
	before := s.since(s.Paths.Next(s.since(round)) - 1)
	return before + min(s.every, math.MaxInt64-before)
}

func (s stepped) Drift(from, to int64) float64 { return s.Paths.Drift(s.since(from), s.since(to)) }

func (s stepped) Period() spatial.Point { return periodOf(s.Paths) }

// InUnits returns p with every coordinate divided by unit, such as the radio range.
func InUnits(unit float64, p Paths) Paths {
	if unit == 1 {
		return p
	}
	return scaled{p, unit}
}

type scaled struct {
	Paths
	unit float64
}

func (s scaled) Drift(from, to int64) float64 { return s.Paths.Drift(from, to) / s.unit }

func (s scaled) Period() spatial.Point {
	p := periodOf(s.Paths)
	return spatial.Point{p[0] / s.unit, p[1] / s.unit, p[2] / s.unit}
}

// batch is a number of stations whose coordinates stay in the cache from one pass to the next.
const batch = 512

func (s scaled) At(round int64, into spatial.Points, from, to int) {
	for ; from < to; from += batch {
		end := min(to, from+batch)
		s.Paths.At(round, into, from, end)
		for _, axis := range into.Axes() {
			for i := from; i < end; i++ {
				axis[i] /= s.unit
			}
		}
	}
}
