package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// wobble is how far a cell's mean may lie from any smooth law, however many rows it has.
const wobble = 0.005

// trial compares mixes of one law's candidates by how well they fit the cells' means.
type trial struct {
	*cells
	all    []*candidate
	mean   []float64 // of the data
	smooth []float64 // those means with less noise, from a mix of all candidates
	unit   []float64 // the size of each mean's noise
	target []float64 // the means in those units
	best   mix       // with faster terms allowed

	// The variance of the target: as if all rows were alike, and from each cell's own rows.
	pooled, own []float64
	freedom     float64
}

func newTrial(c *cells, m *model) *trial {
	t := &trial{cells: c, all: c.candidates(m), mean: c.means(m.points, m.mean)}
	squares, spare := c.squares(m), float64(m.rows()-len(c.count))
	variance := 0.01 // with no repeats, any value weighs the cells alike
	if spare > 0 {
		variance = floats.Sum(squares) / spare
	}
	// Reweighting makes this a gamma regression. The weights are then kept, so that all mixes compare.
	t.smooth = slices.Clone(t.mean)
	for range 3 {
		t.weigh(variance)
		for i, rest := range bestMix(t.all, t.target).rest {
			t.smooth[i] = max(t.mean[i]-rest*t.unit[i], t.smooth[i]/3, t.mean[i]/3)
		}
	}
	t.weigh(variance)
	for i, stories := range storiesOf(len(c.scales), level, bending) {
		if m := t.mixOf(stories, func(*candidate) bool { return true }); i == 0 || m.misfit < t.best.misfit {
			t.best = m
		}
	}
	t.measureNoise(squares)
	return t
}

func (t *trial) weigh(variance float64) {
	t.unit, t.target = make([]float64, len(t.mean)), make([]float64, len(t.mean))
	inverse := make([]float64, len(t.mean))
	for i, count := range t.count {
		t.unit[i] = t.smooth[i] * math.Sqrt(variance/count+wobble*wobble)
		t.target[i], inverse[i] = t.mean[i]/t.unit[i], 1/t.unit[i]
	}
	for _, c := range t.all {
		if c.vector == nil {
			c.vector = make([]float64, len(inverse))
		}
		floats.MulTo(c.vector, c.values, inverse)
		floats.Scale(1/floats.Norm(c.vector, 2), c.vector)
	}
}

func (t *trial) where(keep func(*candidate) bool) (kept []*candidate) {
	for _, c := range t.all {
		if keep(c) {
			kept = append(kept, c)
		}
	}
	return kept
}

func (t *trial) mixOf(stories []story, keep func(*candidate) bool) mix {
	return bestMix(t.where(func(c *candidate) bool { return c.tells(stories) && keep(c) }), t.target)
}

// measureNoise takes it from the rows within cells and the cells' distances from the best mix. If
// the cells lie further off than their rows explain, as where seeds share a layout, only that counts.
func (t *trial) measureNoise(squares []float64) {
	cells, rows := float64(len(t.count)), floats.Sum(t.count)
	spareCells := max(cells-float64(len(t.best.members)), 1)
	t.freedom = rows - cells + spareCells
	t.pooled, t.own = make([]float64, len(t.count)), make([]float64, len(t.count))
	total := 0.0
	for i, count := range t.count {
		inside, off := squares[i]*math.Pow(t.mean[i]/t.smooth[i], 2), count*math.Pow(t.best.rest[i]*t.unit[i]/t.smooth[i], 2)
		t.own[i], total = (inside+off*cells/spareCells)/count, total+inside+off
	}
	excess := 0.0
	for i, count := range t.count {
		units := math.Pow(t.smooth[i]/t.unit[i], 2)
		t.pooled[i], t.own[i] = (total/t.freedom/count+wobble*wobble)*units, (t.own[i]/count+wobble*wobble)*units
		excess += t.best.rest[i] * t.best.rest[i] / t.pooled[i] / spareCells
	}
	if rows > cells && excess*spareCells > (distuv.ChiSquared{K: spareCells}).Quantile(0.9) {
		floats.Scale(excess, t.pooled)
		t.freedom = max(spareCells, 3)
	}
}

// pValue is the chance that noise lets a mix with some extra freedom fit so much better than
// another. The noise that counts is that of the cells in which the two differ.
func (t *trial) pValue(m, freer mix, extra int) float64 {
	var apart, pooled, own float64
	for i, rest := range m.rest {
		d := (rest - freer.rest[i]) * (rest - freer.rest[i])
		apart, pooled, own = apart+d, pooled+d*t.pooled[i], own+d*t.own[i]
	}
	f := (m.misfit - freer.misfit) / float64(extra) * apart / max(pooled, own)
	if !positive(f) {
		return 1
	}
	return distuv.F{D1: float64(extra), D2: t.freedom}.Survival(f)
}

// share returns the most that some of a mix's members make up of its value, anywhere in the range.
func (t *trial) share(m mix, of func(*candidate) bool) (most float64) {
	part := make([]float64, len(t.target))
	for j, c := range m.members {
		if of(c) {
			floats.AddScaled(part, m.amounts[j], c.vector)
		}
	}
	for i, x := range part {
		if x > 0 {
			most = max(most, x/(t.target[i]-m.rest[i]))
		}
	}
	return most
}

// force returns the best mix of some candidates, beside one that is given a share.
func (t *trial) force(c *candidate, share float64, others []*candidate) mix {
	most := 0.0
	for i, x := range c.vector {
		most = max(most, x*t.unit[i]/t.smooth[i])
	}
	return bestMix(others, floats.AddScaledTo(make([]float64, len(t.target)), t.target, -share/most, c.vector))
}
