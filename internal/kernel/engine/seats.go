package engine

import "github.com/sinrsim/sinrsim/internal/base/huge"

// seat is a sender's place in its cohort, and above that as much of the cohort's number as fits. Seats are
// read at random, so their size sets the cost of a change.
type seat uint32

// seating finds a sender in its cohort.
type seating struct {
	seats     []seat // by slot; that of a silent or unseated station means nothing
	placeBits uint
	unseated  []*cohort
}

// recordSeats notes where the newest senders are. That waits until one of them changes, because in
// a broadcast few ever do.
func (a *Air) recordSeats() {
	if a.seats == nil {
		a.seats = huge.Make[seat](len(a.e.tree.StationAt))
	}
	for _, g := range a.unseated {
		for ; g.seated < len(g.slots); g.seated++ {
			a.seats[g.slots[g.seated]] = g.firstSeat + seat(g.seated)
		}
	}
	a.unseated = a.unseated[:0]
}

// find returns a seated sender's cohort and its place there, or nil for a silent station.
func (a *Air) find(slot int32) (g *cohort, place int) {
	place = int(a.seats[slot] & (1<<a.placeBits - 1))
	for number := uint64(a.seats[slot] >> a.placeBits); number < uint64(len(a.cohorts)); number += 1 << (32 - a.placeBits) {
		if g = a.cohorts[number]; place < len(g.slots) && g.slots[place] == slot {
			return g, place
		}
	}
	return nil, 0
}
