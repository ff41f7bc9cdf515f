package forest

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/simd"
)

// moments are means over a group's senders, each counted by its share, of powers of their offsets w from the
// centroid. The unit of length is the group's radius, so that no power leaves float64's range.
type moments struct {
	second  [3][3]float64    // of w[i]·w[j], for i ≥ j
	third   [3][3][3]float64 // of w[i]·w[j]·w[k], for i ≥ j ≥ k
	quartic float64          // of |w|⁴
	side    float64          // no mean, but the most that any w has along an axis that wraps
}

// measure finds the moments of a group from its senders. They must be 0 before.
func (m *moments) measure(f *grouping, id int32, periods *[3]float64) {
	g, s := &f.groups[id], f.of
	xs, ys, zs, shares := s.X[g.first:][:g.count], s.Y[g.first:][:g.count], s.Z[g.first:][:g.count], evenShares
	if s.round.Powers != nil {
		shares = s.shares[g.first:]
	}
	ys, zs, shares = ys[:len(xs)], zs[:len(xs)], shares[:len(xs)]
	cx, cy, cz, perRadius, perWeight := f.x[id], f.y[id], f.z[id], 1/g.radius, 1/f.weight[id]
	for axis, along := range [...][]float64{xs, ys, zs} {
		if periods[axis] > 0 {
			m.side = max(m.side, sideOf(along, f.centroid(id)[axis])*perRadius)
		}
	}
	// Two passes keep the sums in registers, and spare the plane the second.
	var xx, yx, yy, xxx, yxx, yyx, yyy, quartic float64
	for i, q := range shares {
		x, y := (xs[i]-cx)*perRadius, (ys[i]-cy)*perRadius
		qxx, qyy := q*x*x, q*y*y
		xx, yx, yy, quartic = xx+qxx, yx+q*x*y, yy+qyy, quartic+(qxx+qyy)*(x*x+y*y)
		xxx, yxx, yyx, yyy = xxx+qxx*x, yxx+qxx*y, yyx+qyy*x, yyy+qyy*y
	}
	m.second[0][0], m.second[1][0], m.second[1][1], m.quartic = xx*perWeight, yx*perWeight, yy*perWeight, quartic*perWeight
	m.third[0][0][0], m.third[1][0][0], m.third[1][1][0], m.third[1][1][1] = xxx*perWeight, yxx*perWeight, yyx*perWeight, yyy*perWeight
	if s.tree.Axes == 2 {
		return
	}
	var zx, zy, zz, zxx, zyx, zyy, zzx, zzy, zzz float64
	for i, q := range shares {
		x, y, z := (xs[i]-cx)*perRadius, (ys[i]-cy)*perRadius, (zs[i]-cz)*perRadius
		qzx, qzy, qzz := q*z*x, q*z*y, q*z*z
		zx, zy, zz, quartic = zx+qzx, zy+qzy, zz+qzz, quartic+qzz*(z*z+2*(x*x+y*y))
		zxx, zyx, zyy, zzx, zzy, zzz = zxx+qzx*x, zyx+qzx*y, zyy+qzy*y, zzx+qzz*x, zzy+qzz*y, zzz+qzz*z
	}
	m.second[2], m.quartic = [3]float64{zx * perWeight, zy * perWeight, zz * perWeight}, quartic*perWeight
	m.third[2] = [3][3]float64{{zxx * perWeight}, {zyx * perWeight, zyy * perWeight}, {zzx * perWeight, zzy * perWeight, zzz * perWeight}}
}

// sideOf returns how far some senders are at most from a place, along one axis.
func sideOf(along []float64, from float64) float64 {
	var most uint64 // its bits
	for _, x := range along {
		most = max(most, math.Float64bits(x-from)<<1)
	}
	return math.Float64frombits(most >> 1)
}

// trace returns the mean of |w|².
func (m *moments) trace() float64 { return m.second[0][0] + m.second[1][1] + m.second[2][2] }

// skew returns the mean of w·|w|².
func (m *moments) skew() [3]float64 {
	t := &m.third
	return [3]float64{t[0][0][0] + t[1][1][0] + t[2][2][0], t[1][0][0] + t[1][1][1] + t[2][2][1], t[2][0][0] + t[2][1][1] + t[2][2][2]}
}

// join adds the moments of a part that has some share of the weight and some radius, and whose centroid is at d.
func (m *moments) join(part *moments, share, radius float64, d, periods *[3]float64, axes int) {
	r2, skew := radius*radius, part.skew()
	square, quartic := 0.0, r2*r2*part.quartic
	for i := range axes {
		if periods[i] > 0 {
			m.side = max(m.side, math.Abs(d[i])+radius*part.side)
		}
		square, quartic = square+d[i]*d[i], quartic+4*r2*radius*skew[i]*d[i]
		for j := range i + 1 {
			second := r2 * part.second[i][j]
			m.second[i][j] += share * (second + d[i]*d[j])
			quartic += 4 * pairs(i, j) * second * d[i] * d[j]
			for k := range j + 1 {
				m.third[i][j][k] += share * (r2*(radius*part.third[i][j][k]+part.second[i][k]*d[j]+part.second[j][k]*d[i]) + (second+d[i]*d[j])*d[k])
			}
		}
	}
	m.quartic += share * (quartic + square*(2*r2*part.trace()+square))
}

// pairs and triples count the orders in which some falling axes can be written.
func pairs(i, j int) float64 { return float64(1 + min(1, i-j)) }

func triples(i, j, k int) float64 { return [...]float64{1, 3, 6}[min(1, i-j)+min(1, j-k)] }

// expand writes one lane of a bunch's polynomial and quartic, for a group of some radius. The polynomial is the
// mean of Gegenbauer's terms of the second and third order:
//
//	a·(u·w)² − α/2·|u|²·|w|² + a·(α+4)/3·(u·w)³ − a·(u·w)·|u|²·|w|²,    a = α(α+2)/2.
func (m *moments) expand(columns [][simd.BunchLanes]float32, lane int, radius, alpha float64, axes int) {
	a, r2, next, skew := alpha*(alpha+2)/2, radius*radius, simd.BunchTerms, m.skew()
	columns[simd.BunchQuartic][lane] = float32(r2 * r2 * m.quartic)
	for i := range axes {
		for j := range i + 1 {
			term := a * pairs(i, j) * m.second[i][j]
			if i == j {
				term -= alpha / 2 * m.trace()
			}
			columns[next][lane], next = float32(r2*term), next+1
			for k := range j + 1 {
				if term = (alpha + 4) / 3 * triples(i, j, k) * m.third[i][j][k]; j == k {
					term -= skew[i]
				} else if i == j {
					term -= skew[k]
				}
				columns[next][lane], next = float32(a*r2*radius*term), next+1
			}
		}
	}
}
