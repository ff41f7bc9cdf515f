package fit

import (
	"cmp"
	"math"
	"slices"
)

// maxCells bounds the cost of a verdict.
const maxCells = 1000

// cells pools the points that agree in the swept columns. Of a finer grid than maxCells, it pools
// neighbors too.
type cells struct {
	grouping
	count  []float64
	scales []scale
}

// scale is a swept column over the cells. Of columns that move as one, only the widest has a scale.
type scale struct {
	name     string
	judged   bool
	u        []float64 // log x, shifted where needed to start at log 2 or above
	low      float64   // the least of u
	high     float64
	logPower []float64 // the exponents that u has
	slope    []float64 // its product with some logarithms is their exponent along this column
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
	for bins := 48; len(c.first) > maxCells && bins > minValues; bins = bins * 3 / 4 {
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
		c.scales[k].low, c.scales[k].high = slices.Min(c.scales[k].u), slices.Max(c.scales[k].u)
	}
	for k := range logs {
		c.scales[k].slope = newBasis(ones(len(c.count)), slices.Delete(slices.Clone(logs), k, k+1)).slopeWeights(logs[k])
	}
	for k, s := range c.scales {
		c.scales[k].logPower = c.exponents(s.u)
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

// top marks with 1 the cells in the top part of the range, and those of the next value down.
func (s scale) top(part float64) []float64 {
	span, from := s.high-s.low, s.low
	for _, u := range s.u {
		if u <= s.high-(part-1e-9)*span {
			from = max(from, u)
		}
	}
	return mapped(s.u, func(u float64) float64 {
		if u < from-nearby*span {
			return 0
		}
		return 1
	})
}

// nearby is the part of a range within which values count as one, as a measured diameter's do.
const nearby = 0.05
