package simd

import (
	"math"
	"testing"
)

func TestJoin(t *testing.T) {
	eachSubject(t, []float64{3}, func(s subject) {
		for trial := 0; trial < trials(20) && s.Join != nil; trial++ {
			j := &JoinArgs{Count: 1 + s.rng.IntN(Siblings)}
			for _, c := range []*float32{&j.PerRadius, &j.Beta, &j.Slope, &j.Round, &j.Bend, &j.Cubic, &j.Twist, &j.Floor, &j.PerGain, &j.Square} {
				*c = s.rng.Float32()
			}
			for i := range j.Far {
				j.Far[i], j.Error[i], j.Lean[i%3], j.Tail[i%3] = s.rng.Float32(), s.rng.Float32(), s.rng.Float32(), s.rng.Float32()
			}
			// Each tile has folded one sender, with g = 1.
			shifts, senders, sizes := make([]point, j.Count), make([]point, j.Count), make([]float32, j.Count)
			inverse := func(p point) float32 { return 1 / (p[0]*p[0] + p[1]*p[1] + p[2]*p[2]) }
			for i := range j.Count {
				shifts[i], senders[i], sizes[i] = s.unitPoint(), s.unitPoint(), s.rng.Float32()
				senders[i][s.rng.IntN(s.axes)] = 1
				x, y, z, r2 := senders[i][0], senders[i][1], senders[i][2], inverse(senders[i])
				r4 := r2 * r2
				j.SetTile(i, sizes[i], shifts[i][0], shifts[i][1], shifts[i][2])
				sums := Sums{
					SumGain: 1, SumTail: r4, SumX: r2 * x, SumY: r2 * y, SumZ: r2 * z, SumCubeX: r4 * x, SumCubeY: r4 * y, SumCubeZ: r4 * z,
					SumXX: r4 * x * x, SumXY: r4 * x * y, SumYY: r4 * y * y, SumXZ: r4 * x * z, SumYZ: r4 * y * z, SumZZ: r4 * z * z,
				}
				if s.axes == 2 {
					sums[SumTwistX], sums[SumTwistY] = r4*r2*x*x*x, r4*r2*x*x*y
				}
				j.SetSums(i, &sums, s.axes)
			}
			s.Join(j)
			for i := range j.Count {
				var w point
				var along, vv float32
				v, r2, size := s.unitPoint(), inverse(senders[i]), sizes[i]
				for axis, offset := range v {
					w[axis] = shifts[i][axis] + offset*size*j.PerRadius
					along, vv = along+senders[i][axis]*offset*size, vv+offset*offset
				}
				far, bound := j.Polynomials.at(w, s.axes)
				xx, twist := vv*size*size, float32(3-s.axes)*j.Twist
				tail := func(p [3]float32) float32 { return r2 * r2 * size * size * size * size * (p[0] + vv*(p[1]+vv*p[2])) }
				cubic := r2 * r2 * along * (j.Cubic*xx + twist*(3*xx-4*r2*along*along))
				far += float64(j.Beta * (1 + r2*(j.Slope*along+j.Round*xx+j.Bend*r2*along*along) + cubic + tail(j.Lean)))
				bound += float64(j.Beta * (j.Floor + j.PerGain + j.Square*r2*xx + tail(j.Tail)))
				var result Polynomials
				j.Result(&result, i, s.axes)
				gotFar, gotBound := result.at(v, s.axes)
				s.within("the far gain", float32(gotFar), far, 1e-4*(1+math.Abs(far)))
				s.within("its error", float32(gotBound), bound, 1e-4*(1+math.Abs(bound)))
			}
		}
	})
}

func (s subject) unitPoint() (p point) {
	for axis := range s.axes {
		p[axis] = 2*s.rng.Float32() - 1
	}
	return p
}
