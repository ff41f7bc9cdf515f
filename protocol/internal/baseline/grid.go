package protocol

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/portable"
)

// grid floods with knowledge that the other protocols lack: a station knows its cell of a grid and
// how many share it. It sends only in that cell's turn, with probability 1/count.
func grid(r *run) {
	cells := r.newCells()
	// await sends in the next round if that is the cell's turn, and sleeps until then otherwise.
	await := func(s *flooder) {
		turn, count := cells.of(s.slot)
		if wait := (turn + cells.turns - s.Round()%cells.turns) % cells.turns; wait > 0 {
			s.Silence()
			s.SetTimer(wait)
			return
		}
		s.Send(1/float64(count), token{})
		s.SetTimer(1)
	}
	p := flood(await)
	p.Timer = await
	p.play(r)
}

type cells struct {
	turns int64
	turn  []int64 // by slot
	count []int32
}

func (c *cells) of(v int32) (turn int64, count int32) { return c.turn[v], c.count[v] }

// newCells makes cells ε/2 across, so that any station of a cell speaks for all of it (Fact 1).
// Cells that share a turn are so far apart that all of them together leave an edge its headroom.
func (r *run) newCells() *cells {
	dim, law := r.net.dim, regimeOf(r.net.model, float64(r.net.dim))
	side := law.epsilon / 2 / math.Sqrt(float64(dim))
	crowd := 2 * law.gamma * law.alpha / (law.alpha - law.gamma) // about Σ|z|^-α over the lattice
	period := math.Ceil((1 + portable.Pow(crowd/law.headroom(), 1/law.alpha)) / side)

	c := &cells{turns: int64(portable.Pow(period, float64(dim))), turn: make([]int64, r.slots), count: make([]int32, r.slots)}
	cellOf := func(v int32) (cell [3]float64) {
		for axis, x := range r.net.space.At(v) {
			cell[axis] = math.Floor(x / side)
		}
		return cell
	}
	heads := map[[3]float64]int32{}
	for _, v := range r.everyone {
		heads[cellOf(v)]++
	}
	for _, v := range r.everyone {
		cell := cellOf(v)
		for _, index := range cell[:dim] {
			c.turn[v] = c.turn[v]*int64(period) + int64(math.Mod(math.Mod(index, period)+period, period))
		}
		c.count[v] = heads[cell]
	}
	return c
}
