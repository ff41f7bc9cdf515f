// Package trial draws rounds for the kernel's tests, and holds a resolver against the reference on them.
package trial

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// Round is one round on one layout, in terms of station numbers.
type Round struct {
	Points  spatial.Points
	Law     rule.Law
	Senders []int // in station order

	rule.Question
	Powers []float64 // by station, or nil
	Draws  random.Stream
	Deaf   func(station int) bool // nil if all listen
}

func (c Round) String() string {
	return fmt.Sprintf("%T %+v, powers %t, %+v, %d of %d sending", c.Law.Metric, c.Law, c.Powers != nil, c.Question, len(c.Senders), c.Points.Len())
}

func (c Round) listens(station int) bool { return c.Deaf == nil || !c.Deaf(station) }

// Deafen has about a share of the stations not listen.
func (c *Round) Deafen(rng *rand.Rand, share float64) {
	deaf := make([]bool, c.Points.Len())
	for station := range deaf {
		deaf[station] = rng.Float64() < share
	}
	c.Deaf = func(station int) bool { return deaf[station] }
}

// Arrivals returns all senders, which its answers call by their station numbers.
func (c Round) Arrivals() *rule.Arrivals {
	a := &rule.Arrivals{Law: c.Law}
	for _, station := range c.Senders {
		if a.At, a.Slots = append(a.At, c.Points.At(station)), append(a.Slots, int32(station)); c.Powers != nil {
			a.Powers = append(a.Powers, c.Powers[station])
		}
	}
	return a
}

// Reference returns a function that gives the reference's answer for a station if it were at some place.
func (c Round) Reference() func(station int, at spatial.Point) int32 {
	a := c.Arrivals()
	return func(station int, at spatial.Point) int32 {
		a.Measure(at)
		return a.Answer(rule.Query{Question: c.Question, Draw: rule.Draw(c.Draws, int32(station))})
	}
}

// Want returns each station's answer.
func (c Round) Want() []int32 {
	answers, reference := slices.Repeat([]int32{rule.None}, c.Points.Len()), c.Reference()
	for station := range answers {
		if c.listens(station) {
			if _, sends := slices.BinarySearch(c.Senders, station); !sends {
				answers[station] = reference(station, c.Points.At(station))
			}
		}
	}
	return answers
}

// Index returns the network, and the round in terms of its slots.
func (c Round) Index(isa simd.ISA, workers *pool.Pool) (walk.Network, walk.Round) {
	n := walk.Network{Space: kd.Index(c.Points, c.Law.Metric, isa, true, workers), Law: c.Law, Pool: workers}
	round := walk.Round{Question: c.Question, Listeners: n.NewSet(), Draws: c.Draws}
	for _, station := range c.Senders {
		round.Senders = append(round.Senders, n.SlotOf[station])
	}
	if c.Powers != nil {
		round.Powers = make([]float64, len(n.StationAt))
	}
	for station, slot := range n.SlotOf {
		if c.listens(station) {
			round.Listeners.Add(slot)
		}
		if c.Powers != nil {
			round.Powers[slot] = c.Powers[station]
		}
	}
	return n, round
}
