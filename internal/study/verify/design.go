package verify

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
)

// cell is a network's size and length. The length is asked for; its diameter is measured.
type cell struct{ n, hops int }

func compareCells(a, b cell) int { return cmp.Or(a.hops-b.hops, a.n-b.n) }

// design has the number of seeds for each cell.
type design map[cell]int

// The grid. From 2^10 stations on, the default coloring has a rung. A longer network would take some
// protocols past their limit on rounds.
const (
	leastN, mostN       = 1 << 10, 1 << 22
	leastHops, mostHops = 4, 256
	stride              = 4

	firstSeeds = 3
	mostSeeds  = 400
)

// wider adds the cells next to those that work, if a run there should fit the allowance. It returns nil if
// there is none.
func (q *inquiry) wider() (design, error) {
	d, added := q.done(), false
	var refusal error
	for n := leastN; n <= mostN; n *= stride {
		for hops := leastHops; hops <= mostHops; hops *= stride {
			c, first := cell{n, hops}, len(q.cells)+len(q.tried) == 0
			if q.cells[c] != nil || q.tried[c] || !first && !(q.forecast(c) <= q.allowance) {
				continue
			}
			if err := q.allows(c); err != nil {
				refusal = cmp.Or(refusal, err)
				continue
			}
			d[c], q.tried[c], added = firstSeeds, true, true
		}
	}
	switch {
	case added:
		return d, nil
	case len(q.cells)+len(q.tried) == 0:
		return nil, refusal
	}
	return nil, nil
}

// forecast guesses a run's seconds from the smaller or the shorter neighbor, which is taken to go on growing
// as it has. It is infinite if neither works.
func (s *survey) forecast(c cell) float64 {
	seconds := math.Inf(1)
	for _, way := range []struct {
		back        func(cell) cell
		least, most float64
	}{
		{func(c cell) cell { return cell{c.n / stride, c.hops} }, stride, stride * stride},
		{func(c cell) cell { return cell{c.n, c.hops / stride} }, 1, stride * stride},
	} {
		if near := s.cells[way.back(c)]; near != nil && near.works {
			growth := float64(stride)
			if far := s.cells[way.back(near.cell)]; far != nil {
				growth = min(max(near.seconds/far.seconds, way.least), way.most)
			}
			seconds = min(seconds, near.seconds*growth)
		}
	}
	return seconds
}

// deeper spends some seconds on more seeds, or returns nil if they buy none. The variance of a verdict is the sum of
// the doubts, each of which falls with its cell's seeds. It is least if they go as the root of a run's
// doubt over its cost (Neyman's allocation). An even part keeps up the failure rate and the tails.
func (s *survey) deeper(doubts map[int]float64, seconds float64) design {
	cells := s.judged()
	worth := make([]float64, len(cells))
	for i, c := range cells {
		for _, row := range c.rows {
			worth[i] += doubts[row.Line] * float64(len(c.rows))
		}
	}
	total := floats.Sum(worth)
	for i, c := range cells {
		worth[i] = math.Sqrt((worth[i]/cmp.Or(total, 1) + 0.5/float64(len(cells))) / c.seconds)
	}
	spend := func(level float64) (d design, cost float64) {
		d = s.done()
		for i, c := range cells {
			d[c.cell] = max(c.seeds, int(min(level*worth[i], mostSeeds)))
			cost += float64(d[c.cell]-len(c.rows)) * c.seconds
		}
		return d, cost
	}
	var best design
	for level := 0.1; level < 1e6; level *= 1.05 {
		if d, cost := spend(level); cost > seconds {
			break
		} else if cost > 0 {
			best = d
		}
	}
	return best
}
