package baseline

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// Grid floods with knowledge that the other protocols lack: a station knows its cell of a grid and
// how many share it. It sends only in that cell's turn, with probability 1/count. On a network that
// changes, it learns both anew whenever all cells have had their turn.
func Grid(r *runner.Run) {
	h, cells := r.NewHost(), newCells(r)
	changes, census := r.Paths != nil || r.Roster != nil, int64(0)
	// await sends in the next round if that is the cell's turn, and sleeps until then otherwise.
	await := func(e *runner.Effects, v int32) {
		if changes && h.Round/cells.turns != census {
			cells, census = newCells(r), h.Round/cells.turns
		}
		turn, count := cells.of(v)
		if wait := (turn + cells.turns - h.Round%cells.turns) % cells.turns; wait > 0 {
			if changes {
				wait = min(wait, cells.turns-h.Round%cells.turns)
			}
			e.Send(v, 0)
			e.SetTimer(v, wait)
			return
		}
		e.Send(v, 1/float64(count))
		e.SetTimer(v, 1)
	}
	p := flood(r, await)
	p.Timer = runner.Each(await)
	h.Serve(p)
}

type cells struct {
	turns int64
	turn  []int64 // by slot
	count []int32
}

func (c *cells) of(v int32) (turn int64, count int32) { return c.turn[v], c.count[v] }

// newCells makes cells ε/2 across, so that any station of a cell speaks for all of it (Fact 1).
// Cells that share a turn are so far apart that all of them together leave an edge its headroom.
func newCells(r *runner.Run) *cells {
	dim, law := r.Dim, runner.RegimeOf(r.Model, float64(r.Dim))
	side := law.Epsilon / 2 / math.Sqrt(float64(dim))
	crowd := 2 * law.Gamma * law.Alpha / (law.Alpha - law.Gamma) // about Σ|z|^-α over the lattice
	period := math.Ceil((1 + portable.Pow(crowd/law.Headroom(), 1/law.Alpha)) / side)

	c := &cells{turns: int64(portable.Pow(period, float64(dim))), turn: make([]int64, r.Slots), count: make([]int32, r.Slots)}
	cellOf := func(v int32) (cell [3]float64) {
		for axis, x := range r.At(v) {
			cell[axis] = math.Floor(x / side)
		}
		return cell
	}
	heads := map[[3]float64]int32{}
	for _, v := range r.Running(r.Everyone) {
		heads[cellOf(v)]++
	}
	for _, v := range r.Everyone {
		cell := cellOf(v)
		for _, index := range cell[:dim] {
			c.turn[v] = c.turn[v]*int64(period) + int64(math.Mod(math.Mod(index, period)+period, period))
		}
		c.count[v] = max(1, heads[cell])
	}
	return c
}
