package fit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// maxCells bounds the cost of a trial.
const maxCells = 150

// cells pools the points that agree in the swept columns. Of a finer grid than maxCells, it pools
// neighbors too.
type cells struct {
	grouping
	count  []float64
	scales []scale
}

// scale is a swept column over the cells. Of columns that move as one, only the widest has a scale.
type scale struct {
	name   string
	judged bool
	u      []float64 // log x, shifted where needed to start at log 2 or above
	slope  []float64 // its product with some logarithms is their exponent along this column
}

// newCells also notes in each axis which scale stands for it.
func newCells(p *points, axes []axis) *cells {
	var widest []*axis
	for i := range axes {
		if axes[i].logs != nil && axes[i].from < axes[i].to {
			widest = append(widest, &axes[i])
		}
	}
	slices.SortStableFunc(widest, func(a, b *axis) int { return cmp.Compare(b.to/b.from, a.to/a.from) })
	c := &cells{}
	var logs [][]float64
	for _, a := range widest {
		if explained(p.count, a.logs, logs) <= tiedShare {
			a.scale, logs = len(logs), append(logs, a.logs)
			c.scales = append(c.scales, scale{name: a.name, judged: a.whole != nil})
			continue
		}
		for k := range logs {
			if explained(p.count, a.logs, logs[k:k+1]) > explained(p.count, a.logs, logs[a.scale:a.scale+1]) {
				a.scale = k
			}
		}
	}
	c.grouping = groupBy(p.size(), logs)
	for bins := 48; len(c.first) > maxCells && bins > 1; bins = bins * 3 / 4 {
		c.grouping = groupByBins(p.size(), logs, bins)
	}
	c.count = make([]float64, len(c.first))
	for i, cell := range c.of {
		c.count[cell] += p.count[i]
	}
	for k := range logs {
		shift := max(math.Ln2-slices.Min(logs[k]), 0)
		logs[k] = c.means(p, logs[k])
		for _, x := range logs[k] {
			c.scales[k].u = append(c.scales[k].u, x+shift)
		}
	}
	alike := slices.Repeat([]float64{1}, len(c.count))
	for k := range logs {
		c.scales[k].slope = newBasis(alike, slices.Delete(slices.Clone(logs), k, k+1)).slopeWeights(logs[k])
	}
	return c
}

// means averages the points' values over each cell's rows.
func (c *cells) means(p *points, values []float64) []float64 {
	means := make([]float64, len(c.count))
	for i, cell := range c.of {
		means[cell] += values[i] * (p.count[i] / c.count[cell])
	}
	return means
}

// squares sums, for each cell, the squared relative distances of its rows from their mean. They
// are taken over the fitted law, so that its rise within a cell does not count as noise.
func (c *cells) squares(m *model) []float64 {
	ratios := make([]float64, m.size())
	for i := range ratios {
		ratios[i] = m.mean[i] / m.fitted[i]
	}
	means, squares := c.means(m.points, ratios), make([]float64, len(c.count))
	for i, cell := range c.of {
		r := ratios[i] / means[cell]
		squares[cell] += m.count[i]*(r-1)*(r-1) + m.squares[i]*r*r
	}
	return squares
}

// exponents returns the power of each scale's column that some values follow.
func (c *cells) exponents(values []float64) []float64 {
	least := math.Inf(1)
	for _, x := range values {
		if x > 0 {
			least = min(least, x)
		}
	}
	exponents := make([]float64, len(c.scales))
	for i, x := range values {
		log := math.Log(max(x, least/2)) // as log D is 0 where D is 1
		for k, s := range c.scales {
			exponents[k] += s.slope[i] * log
		}
	}
	return exponents
}

// trends returns, for each scale, the logarithm of the shape that some values follow along it: a
// power of the column, times an exponential if they rise ever more steeply.
func (c *cells) trends(values []float64) (trends []func(u float64) float64) {
	powers, alike := c.exponents(values), slices.Repeat([]float64{1}, len(values))
	var us [][]float64
	for _, s := range c.scales {
		us = append(us, s.u)
	}
	for k, u := range us {
		high, x, logs := slices.Max(u), make([]float64, len(u)), make([]float64, len(u))
		for i := range u {
			x[i], logs[i] = math.Exp(u[i]-high), math.Log(values[i])
		}
		rate := 0.0
		if c.scales[k].judged && powers[k] > 1 {
			rate = max(floats.Dot(newBasis(alike, us).slopeWeights(x), logs), 0)
		}
		power := powers[k] - rate*floats.Dot(c.scales[k].slope, x)
		trends = append(trends, func(u float64) float64 { return power*u + rate*math.Exp(u-high) })
	}
	return trends
}
