package engine

import (
	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// Reading is a station's received level in one round, in whole decibels over the noise.
type Reading struct{ Slot, Level int32 }

// sensors are the stations that are to be woken by a level.
type sensors struct {
	set        *kd.Set
	thresholds []int16                   // by slot; 0 for none
	counts     [rule.MostLevel + 1]int32 // by threshold
	lowest     int                       // no threshold is below it
	sorter     walk.Sorter
}

// Sense has Play report a station after each round in which it does not send and its level is at
// least a threshold, which is at most rule.MostLevel. 0 ends that.
func (a *Air) Sense(slot int32, threshold int) {
	if a.sensors == nil {
		a.sensors = &sensors{set: a.e.tree.NewSet(), thresholds: huge.Make[int16](len(a.e.tree.StationAt)), lowest: 1}
	}
	s := a.sensors
	if old := s.thresholds[slot]; old > 0 {
		s.counts[old]--
	}
	if s.thresholds[slot] = int16(threshold); threshold == 0 {
		s.set.Remove(slot)
		return
	}
	s.set.Add(slot)
	s.counts[threshold]++
	s.lowest = min(s.lowest, threshold)
}

func (a *Air) anySensor() bool { return a.sensors != nil && a.sensors.set.AnyIn(&a.e.tree.Nodes[0]) }

// sense lists those whom the last round wakes. The kernel takes one threshold for all.
func (a *Air) sense() {
	s := a.sensors
	if a.Quiet() || !a.anySensor() {
		return
	}
	for s.counts[s.lowest] == 0 {
		s.lowest++
	}
	for _, p := range s.sorter.Sort(a.e.tree, a.measure(s.set, s.lowest)) {
		if p.Level() >= int32(s.thresholds[p.Receiver]) {
			a.Sensed = append(a.Sensed, Reading{p.Receiver, p.Level()})
		}
	}
}

// Levels appends the levels above 0 that some stations had in the last round of the last Play, in any
// order. A sender has none. It must come before any SetPower.
func (a *Air) Levels(readings []Reading, stations *kd.Set) []Reading {
	if a.Quiet() {
		return readings
	}
	for slot, level := range walk.All(a.measure(stations, 1)) {
		readings = append(readings, Reading{slot, level})
	}
	return readings
}

func (a *Air) measure(stations *kd.Set, least int) []walk.Answers {
	round := a.e.roundOf(a.e.Round, a.Sent, stations)
	round.Question = rule.Question{Asks: rule.Level, Least: least}
	round.Sending, round.InOrder = a.draw.ordered, a.draw.ordered != nil
	return a.e.resolve(round)
}
