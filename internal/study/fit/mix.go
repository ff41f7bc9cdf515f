package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// mix is a sum of some candidates with positive amounts, fitted to a target by least squares.
type mix struct {
	members []*candidate
	amounts []float64
	rest    []float64 // the target less the sum
	misfit  float64   // the square of that
}

// bestMix is Lawson and Hanson's method. It suits hundreds of candidates of which few are
// needed, where nonNegative's subsets suit a law's few terms. Their vectors must have length 1.
func bestMix(candidates []*candidate, target []float64) mix {
	m := mix{rest: slices.Clone(target)}
	m.misfit = floats.Dot(target, target)
	span := qr{target: target}
	for range 10 * len(target) {
		// What is left below this pull is far less than the noise, whose size is about 1.
		next, pull := (*candidate)(nil), 1e-4
		for _, c := range candidates {
			if p := floats.Dot(c.vector, m.rest); p > pull {
				next, pull = c, p
			}
		}
		if next == nil || !span.add(next.vector) {
			break
		}
		m.members, m.amounts = append(m.members, next), append(m.amounts, 0)
		for dropped := m.stepTowards(span.solve()); dropped >= 0; dropped = m.stepTowards(span.solve()) {
			span.remove(dropped)
		}
		copy(m.rest, target)
		for j, c := range m.members {
			floats.AddScaled(m.rest, -m.amounts[j], c.vector)
		}
		before := m.misfit
		if m.misfit = floats.Dot(m.rest, m.rest); !(m.misfit < before) {
			break
		}
	}
	return m
}

// stepTowards moves the amounts towards the free solution. If one reaches 0 on the way, its member
// is dropped, and the result is where it stood. Else it is -1.
func (m *mix) stepTowards(free []float64) int {
	first, step := -1, 1.0
	for j, amount := range free {
		if reach := m.amounts[j] / (m.amounts[j] - amount); amount < 0 && reach < step {
			first, step = j, reach
		}
	}
	for j, amount := range free {
		m.amounts[j] += step * (amount - m.amounts[j])
	}
	if first >= 0 {
		m.members, m.amounts = slices.Delete(m.members, first, first+1), slices.Delete(m.amounts, first, first+1)
	}
	return first
}

// qr is a QR factorization that grows by a column at a time. Both factors are kept by column.
type qr struct {
	q, r   [][]float64
	target []float64
	along  []float64 // the target's length along each of q
}

// add refuses a vector that the others already span.
func (f *qr) add(vector []float64) bool {
	k := len(f.q)
	rest, column := slices.Clone(vector), make([]float64, k+1)
	for j, q := range f.q {
		column[j] = floats.Dot(q, rest)
		floats.AddScaled(rest, -column[j], q)
	}
	if column[k] = math.Sqrt(floats.Dot(rest, rest)); !(column[k] > 1e-7) {
		return false
	}
	floats.Scale(1/column[k], rest)
	f.q, f.r, f.along = append(f.q, rest), append(f.r, column), append(f.along, floats.Dot(rest, f.target))
	return true
}

// remove takes out a column. Rotations make the later ones triangular again.
func (f *qr) remove(column int) {
	f.r = slices.Delete(f.r, column, column+1)
	for j := column; j < len(f.r); j++ {
		length := math.Hypot(f.r[j][j], f.r[j][j+1])
		cos, sin := f.r[j][j]/length, f.r[j][j+1]/length
		rotate := func(a, b *float64) { *a, *b = cos**a+sin**b, cos**b-sin**a }
		for _, r := range f.r[j:] {
			rotate(&r[j], &r[j+1])
		}
		for i := range f.q[j] {
			rotate(&f.q[j][i], &f.q[j+1][i])
		}
		rotate(&f.along[j], &f.along[j+1])
	}
	f.q, f.along = f.q[:len(f.r)], f.along[:len(f.r)]
}

func (f *qr) solve() []float64 {
	x := slices.Clone(f.along)
	for j := len(x) - 1; j >= 0; j-- {
		x[j] /= f.r[j][j]
		floats.AddScaled(x[:j], -x[j], f.r[j][:j])
	}
	return x
}
