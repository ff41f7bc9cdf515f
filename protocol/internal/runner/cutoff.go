package runner

import (
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/kernel/roster"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

const (
	// firstLook is the round after which a flood first looks whether it is cut off. Each later look doubles it.
	firstLook = 1024
	// benefit is the factor on a sender's power that covers the reference's rounding, in a sum of any length.
	benefit = 1 + 0x1p-16
)

// nextLook returns the next round after which a flood looks whether a network's changes have cut it off.
func (h *Host) nextLook() int64 {
	if !h.handlers.Flood || h.Paths == nil && h.Roster == nil && h.Jammers == nil {
		return math.MaxInt64
	}
	look := int64(firstLook)
	for look <= h.Round {
		look *= 2
	}
	return look
}

// isCutOff reports that nobody will move, stop or start, and that no station without the news would hear a holder
// that sends alone, beside the jammers that always do. More senders only add interference.
func (m *News) isCutOff() bool {
	if m.Roster != nil && m.Roster.Next() != roster.Never || m.Paths != nil && m.Paths.Next(m.Round) != math.MaxInt64 {
		return false
	}
	law, strongest := m.Resolver.Law, 1.0
	if m.Powers != nil {
		strongest = slices.Max(m.Powers)
	}
	link := rule.Arrivals{Law: law, At: make([]spatial.Point, 1), Powers: make([]float64, 1)}
	for _, j := range m.Jammers {
		if j.Duty == 1 && j.Channel <= 0 {
			link.At, link.Powers = append(link.At, j.At), append(link.Powers, j.Power)
		}
	}
	ball := m.Reindex().Ball(law.Reach(strongest))
	holding := ball.NewSet()
	for station, v := range m.Everyone {
		if m.Has(v) {
			holding.Add(ball.SlotOf[station])
		}
	}
	var tiles []int32
	for station, v := range ball.SlotOf {
		if holding.Has(v) || !m.Runs(m.Everyone[station]) {
			continue
		}
		tiles = ball.Search(tiles[:0], v/kd.Lanes, new(kd.PointBox(ball.At(v))), holding)
		for _, tile := range tiles {
			for holder := range kd.Slots(tile, ball.Around(v, tile, holding.Tile(tile))) {
				if link.At[0], link.Powers[0] = ball.At(holder), benefit; m.Powers != nil {
					link.Powers[0] *= m.Powers[m.Everyone[ball.StationAt[holder]]]
				}
				if link.Measure(ball.At(v)); law.Fading || link.Heard(0) == 0 {
					return false
				}
			}
		}
	}
	return true
}
