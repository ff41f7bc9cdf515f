package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// candidate is a term of the law times a shape along each scale.
type candidate struct {
	shapes []*shape
	faster bool // than any mix of the law's terms
	values []float64
	// vector is the values in units of the noise, over their length.
	vector []float64
}

// candidates lists each of the law's terms with shapes along one or two scales.
func (c *cells) candidates(m *model) (all []*candidate) {
	measured := c.trends(floats.DivTo(make([]float64, len(c.count)), c.means(m.points, m.mean), c.means(m.points, m.fitted)))
	var terms, exponents [][]float64
	var shapes [][][]*shape // by term and scale
	for j, term := range m.terms {
		if means := c.means(m.points, term); slices.Max(means) > 0 {
			floats.Scale(1/slices.Max(means), means)
			terms, exponents, shapes = append(terms, means), append(exponents, c.exponents(means)), append(shapes, nil)
			for k, s := range c.scales {
				shapes[len(shapes)-1] = append(shapes[len(shapes)-1], c.shapesAlong(k, m.law[j].LogPower(s.name), measured[k]))
			}
		}
	}
	slack := make([]float64, len(c.scales))
	for k, s := range c.scales {
		if slack[k] = c.exponents(s.u)[k] / 4; !s.judged {
			slack[k] = math.Inf(1)
		}
	}
	for j, term := range terms {
		for _, chosen := range combinations(shapes[j], 2) {
			next, power := &candidate{shapes: chosen, values: slices.Clone(term)}, slices.Clone(exponents[j])
			for _, s := range chosen {
				floats.Mul(next.values, s.values)
				floats.Add(power, s.exponents)
			}
			floats.Sub(power, slack)
			if next.faster = slices.ContainsFunc(chosen, (*shape).grows) && !bounded(power, exponents); slices.Max(next.values) > 0 {
				all = append(all, next)
			}
		}
	}
	return all
}

// combinations returns each choice of one shape from each list, with at most so many that are not flat.
func combinations(lists [][]*shape, most int) (all [][]*shape) {
	if len(lists) == 0 {
		return [][]*shape{nil}
	}
	last := len(lists) - 1
	for _, others := range combinations(lists[:last], most) {
		all = append(all, append(others, lists[last][0]))
	}
	if most > 0 {
		for _, others := range combinations(lists[:last], most-1) {
			for _, s := range lists[last][1:] {
				all = append(all, append(slices.Clip(others), s))
			}
		}
	}
	return all
}

// bounded reports whether a product of powers is at most a geometric mean of two terms, and so at most their sum.
func bounded(power []float64, terms [][]float64) bool {
	for i, a := range terms {
		for _, b := range terms[:i+1] {
			// The weights of a in the mean that are left, column by column.
			least, most := 0.0, 1.0
			for k, p := range power {
				switch weight := (p - b[k]) / (a[k] - b[k]); {
				case p > max(a[k], b[k]):
					most = -1
				case a[k] > b[k]:
					least = max(least, weight)
				case a[k] < b[k]:
					most = min(most, weight)
				}
			}
			if least <= most {
				return true
			}
		}
	}
	return false
}

// tells reports whether the candidate has a part in some stories, one for each scale. What outgrows
// the law does so in any story.
func (c *candidate) tells(stories []story) bool {
	falling, allLevel := 0, true
	for k, s := range c.shapes {
		if s.stories&stories[k] == 0 && !c.outgrows(k) {
			return false
		}
		if s.falls() {
			falling, allLevel = falling+1, allLevel && stories[k] == level
		}
	}
	// Else the constant, as D·log n/(D·log n), would give a bending log² n a second lower order.
	return falling < 2 || allLevel
}

func (c *candidate) outgrows(scale int) bool { return c.faster && c.shapes[scale].grows() }

// nextOrder reports whether the candidate outgrows the law in a plain way. From D·log n, along D,
// those are D·log D·log n, D²·log n and D².
func (c *candidate) nextOrder(scale int) bool {
	own := c.shapes[scale].trend
	return c.outgrows(scale) && own != growsOtherwise && !slices.ContainsFunc(c.shapes, func(s *shape) bool {
		return s.scale != scale && s.trend != flat && !(own == growsByColumn && s.trend == fallsByLog)
	})
}

// unbent reports whether the candidate is flat along a scale or outgrows the law there, with
// nothing in it that could cancel such a rise or make it level off.
func (c *candidate) unbent(scale int) bool {
	return !slices.ContainsFunc(c.shapes, func(s *shape) bool {
		if c.outgrows(scale) {
			return s.trend == settles
		}
		return s.trend != flat && (s.scale == scale || s.trend != fallsAsMeasured && !c.outgrows(s.scale))
	})
}

// onlyFalls reports whether the candidate falls along one scale, and is flat along the others.
func (c *candidate) onlyFalls(scale int) bool {
	return c.shapes[scale].falls() && !slices.ContainsFunc(c.shapes, func(s *shape) bool { return s.scale != scale && s.trend != flat })
}
