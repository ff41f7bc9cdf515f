package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// wobble is how far a cell's mean may lie from any smooth law, however many rows it has.
const wobble = 0.003

// noise says how far each cell's mean may be off. The variances are relative to the mean's square.
type noise struct {
	smooth []float64 // the means with less noise
	// The variance from the rows within cells: by its trend over the grid, and from each cell's own rows.
	trend, own []float64
	// shared is the variance that a cell's rows have in common, as where all seeds get one layout. It
	// shows as the cells' distance from a smooth surface.
	shared float64
	margins
}

// newNoise measures it. The fitted law and a guide are only hints at the smooth surface.
func newNoise(c *cells, m *model, guide []float64) *noise {
	n, rowFreedom := &noise{shared: wobble * wobble}, floats.Sum(c.count)-float64(len(c.count))
	n.withinCells(c, c.squares(m))
	logs := mapped(c.means(m.points, m.mean), math.Log)
	shapes := append(c.smoothShapes(), mapped(c.means(m.points, m.fitted), math.Log), mapped(c.means(m.points, guide), math.Log))
	// Some cells are kept spare, or the surface would take the shared noise for its own shape.
	keep := max((len(logs)-2)/2, 1)
	if rowFreedom < minSpare {
		keep = max(keep, 3)
	}
	var rest []float64
	var spare float64
	for range 3 {
		weights := mapped(n.trend, func(v float64) float64 { return 1 / (v + n.shared) })
		surface := c.surface(weights, logs, shapes, keep)
		if rest, spare = surface.residual(logs), float64(len(logs)-len(surface.vectors)); spare > 0 {
			// The method of moments.
			excess := (surface.dot(rest, rest)/spare - 1) * float64(len(logs)) / floats.Sum(weights)
			n.shared = max(n.shared+excess, wobble*wobble)
		}
	}
	n.smooth = mapped(floats.SubTo(logs, logs, rest), math.Exp)
	// Satterthwaite's rule, for a sum of two variances.
	part := (n.shared - wobble*wobble) / (n.shared + floats.Sum(n.trend)/float64(len(logs)))
	n.margins = newMargins(1 / (part*part/max(spare, 1) + (1-part)*(1-part)/max(rowFreedom, spare, 1)))
	return n
}

// withinCells fits the rows' variance as a power of each column, as few rows tell little of their own.
func (n *noise) withinCells(c *cells, squares []float64) {
	spare := mapped(c.count, func(count float64) float64 { return count - 1 })
	n.trend, n.own = make([]float64, len(spare)), make([]float64, len(spare))
	if floats.Sum(squares) == 0 || floats.Sum(spare) == 0 {
		return
	}
	pooled := floats.Sum(squares) / floats.Sum(spare)
	logs := make([]float64, len(spare))
	for i := range logs {
		logs[i] = math.Log(squares[i]/max(spare[i], 1) + pooled/100)
	}
	// The small weight holds the trend down where cells have one row.
	weights := mapped(spare, func(x float64) float64 { return x + 1e-6 })
	trend := mapped(floats.SubTo(logs, logs, newBasis(weights, c.logs()).residual(logs)), math.Exp)
	for i := range trend {
		trend[i] = min(max(trend[i], pooled/100), pooled*100)
	}
	floats.Scale(floats.Sum(quotient(squares, trend))/floats.Sum(spare), trend)
	for i, count := range c.count {
		n.trend[i], n.own[i] = trend[i]/count, (squares[i]+trend[i])/count/count
	}
}

func (c *cells) logs() (logs [][]float64) {
	for _, s := range c.scales {
		logs = append(logs, s.u)
	}
	return logs
}

// smoothShapes lists ways in which the logarithm of a value may bend.
func (c *cells) smoothShapes() (shapes [][]float64) {
	for k, s := range c.scales {
		for _, f := range []func(float64) float64{
			func(u float64) float64 { return u * u },
			func(u float64) float64 { return u * u * u },
			func(u float64) float64 { return math.Log(u - 0.9*s.low) },
			func(u float64) float64 { return math.Exp(s.low - u) },
			func(u float64) float64 { return math.Exp((u - s.high) / 2) },
			func(u float64) float64 { return math.Exp(u - s.high) },
		} {
			shapes = append(shapes, mapped(s.u, f))
		}
		const mostKnees = 7
		values := slices.Compact(slices.Sorted(slices.Values(s.u)))
		for i := 1; i < len(values)-1; i += (len(values) + mostKnees - 3) / mostKnees {
			shapes = append(shapes, mapped(s.u, func(u float64) float64 { return min(u, values[i]) }))
		}
		for _, other := range c.scales[:k] {
			shapes = append(shapes, product(s.u, other.u))
		}
	}
	return shapes
}

// surface starts with a power of each column, and adds the shape that explains most while that is
// clearly more than noise, and more than so many cells are spare.
func (c *cells) surface(weights, logs []float64, shapes [][]float64, keep int) basis {
	const clearly = 5 // times the variance
	b, rests := newBasis(weights, c.logs()), slices.Clone(shapes)
	for spare := len(logs) - len(b.vectors); spare > keep; spare-- {
		rest, best, most := b.residual(logs), -1, 0.0
		for j, shape := range shapes {
			if rests[j] = b.beyond(shape); rests[j] != nil {
				if gain := math.Pow(b.dot(rests[j], rest), 2) / b.dot(rests[j], rests[j]); gain > most {
					best, most = j, gain
				}
			}
		}
		if !(most > clearly*max((b.dot(rest, rest)-most)/float64(max(spare-1, 1)), 1)) {
			break
		}
		b = b.with(rests[best])
	}
	return b
}

// spread returns the standard error of a sum of the cells' relative errors with some weights. It takes
// the larger of two estimates: the trend is wrong where the noise has none, and a cell's own is unsteady.
func (n *noise) spread(weights []float64) float64 {
	squares := product(weights, weights)
	return math.Sqrt(max(floats.Dot(squares, n.trend), floats.Dot(squares, n.own)) + n.shared*floats.Sum(squares))
}
