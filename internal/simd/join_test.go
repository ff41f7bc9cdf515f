package simd

import (
	"math"
	"testing"
)

func TestJoin(t *testing.T) {
	eachSubject(t, []float64{3}, func(s subject) {
		for trial := 0; trial < trials(20) && s.Join != nil; trial++ {
			j := &JoinArgs{Count: 1 + s.rng.IntN(Siblings)}
			for _, c := range []*float32{&j.PerRadius, &j.Beta, &j.Slope, &j.Round, &j.Bend, &j.Cubic, &j.Lean, &j.Floor, &j.PerGain, &j.Square, &j.Fourth} {
				*c = s.rng.Float32()
			}
			for i := range j.Far {
				j.Far[i], j.Error[i%len(j.Error)] = s.rng.Float32(), s.rng.Float32()
			}
			// Each tile has folded one sender, with g = 1 and any r.
			shifts, senders, sizes, r2 := make([]point, j.Count), make([]point, j.Count), make([]float32, j.Count), s.rng.Float32()
			for i := range j.Count {
				shifts[i], senders[i], sizes[i] = s.unitPoint(), s.unitPoint(), s.rng.Float32()
				x, y, z, r4 := senders[i][0], senders[i][1], senders[i][2], r2*r2
				j.SetTile(i, sizes[i], shifts[i][0], shifts[i][1], shifts[i][2])
				j.SetSums(i, &[16]float32{
					SumGain: 1, SumTail: r4, SumX: r2 * x, SumY: r2 * y, SumZ: r2 * z, SumCubeX: r4 * x, SumCubeY: r4 * y, SumCubeZ: r4 * z,
					SumXX: r4 * x * x, SumXY: r4 * x * y, SumYY: r4 * y * y, SumXZ: r4 * x * z, SumYZ: r4 * y * z, SumZZ: r4 * z * z,
				}, s.axes)
			}
			s.Join(j)
			for i := range j.Count {
				var w point
				var along, xx, ww, ss float32
				v := s.unitPoint()
				for axis, offset := range v {
					x, sender := offset*sizes[i], senders[i][axis]
					w[axis] = shifts[i][axis] + x*j.PerRadius
					along, xx, ww, ss = along+sender*x, xx+x*x, ww+w[axis]*w[axis], ss+sender*sender
				}
				far, bound := j.Polynomials.at(w)
				tt, chord := r2*r2*ss*xx, ww-ww*ww
				far += float64(j.Far[13]*chord + j.Beta*(1+j.Slope*r2*along+j.Round*tt+r2*r2*(j.Bend*along*along+j.Cubic*xx*along+j.Lean*xx*xx)))
				bound += float64(j.Error[2]*chord + j.Beta*(j.Floor+j.PerGain+j.Square*tt+j.Fourth*r2*r2*xx*xx))
				var result Polynomials
				j.Result(&result, i, s.axes)
				gotFar, gotBound := result.at(v)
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
