package simd

import (
	"math"
	"testing"
)

func TestWithinRoundsAsTheMetricDoes(t *testing.T) {
	eachSubject(t, []float64{3}, func(s subject) {
		for range trials(100) {
			tile, squares := make([]float64, 64*s.axes), make([]float64, 64)
			var at [3]float64
			for axis := range s.axes {
				at[axis] = s.rng.NormFloat64()
				for lane := range 64 {
					tile[64*axis+lane] = s.rng.NormFloat64()
					d := tile[64*axis+lane] - at[axis]
					squares[lane] += float64(d * d)
				}
			}
			edge := squares[s.rng.IntN(64)]
			for _, limit := range []float64{edge, math.Nextafter(edge, 0)} {
				var want uint64
				for lane, square := range squares {
					if square <= limit {
						want |= 1 << lane
					}
				}
				if got := s.Within(&tile[0], at[0], at[1], at[2], limit); got != want {
					s.Fatalf("the lanes are %064b, want %064b", got, want)
				}
			}
		}
	})
}

// The limits are two of the squares, or their neighbors.
func TestPairsOfTilesRoundAsTheMetricDoes(t *testing.T) {
	eachSubject(t, []float64{3}, func(s subject) {
		for range trials(40) {
			tile, from := make([]float64, 64*s.axes), make([]float64, 64*s.axes)
			for i := range tile {
				tile[i], from[i] = s.rng.NormFloat64(), s.rng.NormFloat64()
			}
			square := func(source, lane int) (sum float64) {
				for axis := range s.axes {
					d := tile[64*axis+lane] - from[64*axis+source]
					sum += float64(d * d)
				}
				return sum
			}
			one := s.rng.IntN(64)
			sources := 1<<one | s.rng.Uint64()&s.rng.Uint64()*uint64(s.rng.IntN(2))
			edge := func() float64 {
				x := square(one, s.rng.IntN(64))
				return math.Nextafter(x, x*float64(s.rng.IntN(3)))
			}
			low, most := edge(), edge()
			var inside, between uint64
			var got, want [64]int64
			for lane := range want {
				got[lane], want[lane] = int64(lane), int64(lane)
				for source := range 64 {
					if x := square(source, lane); sources>>source&1 != 0 && x <= most {
						inside |= 1 << lane
						if want[lane]++; x > low {
							between |= 1 << lane
						}
					}
				}
			}
			if lanes := s.WithinAny(&tile[0], &from[0], sources, most); lanes != inside {
				s.Fatalf("the lanes are %064b, want %064b", lanes, inside)
			}
			if lanes := s.NoneBetween(&tile[0], &from[0], sources, low, most); lanes != ^between {
				s.Fatalf("the lanes with none between are %064b, want %064b", lanes, ^between)
			}
			if s.CountWithin(&tile[0], &from[0], sources, most, &got); got != want {
				s.Fatalf("the counts are %v, want %v", got, want)
			}
		}
	})
}

func TestLocateRoundsOnce(t *testing.T) {
	const length = 200
	eachSubject(t, []float64{3}, func(s subject) {
		for trial := range trials(100) {
			source := make([]float64, 7*(length+Pad))
			for i := range source {
				source[i] = 100 + s.rng.NormFloat64()
			}
			var ids []int
			runs := make([]Run, 1+s.rng.IntN(4))
			for i := range runs {
				first := s.rng.IntN(length)
				runs[i] = Run{first, 1 + s.rng.IntN(min(50, length-first))}
				for id := range runs[i].Len {
					ids = append(ids, first+id)
				}
			}
			before, groups := s.rng.IntN(20), trial%2 == 0
			n := before + len(ids)
			a := LocateArgs{
				Out: emptyList(n), Columns: &source[0], Stride: 8 * (length + Pad), Runs: &runs[0], RunCount: len(runs),
				Origin: [3]float64{99.1, 100.2, 101.3}, Scale: math.Ldexp(1, s.rng.IntN(40)-20),
			}
			about, period := [3]float64{100.5, 99.4, 100.1}, [3]float64{1.7, 0, 2.1}
			a.Around(about, &period)
			if a.Out.Len = before; groups {
				s.LocateGroups(&a)
			} else {
				s.Locate(&a)
			}
			s.checkEnd(a.Out, n)
			if before > 0 && !math.IsNaN(float64(a.Out.Column(0, n)[before-1])) {
				s.Fatal("an earlier entry was overwritten")
			}
			for i, id := range ids {
				from := func(column int) float64 { return source[column*(length+Pad)+id] }
				check := func(column int, want float32) {
					s.within("an entry", a.Out.Column(column, n)[before+i], float64(want), 0)
				}
				for axis := range s.axes {
					x := from(axis)
					if s.kind == Wrapped && period[axis] > 0 {
						x -= max(-1, min(1, math.Round((x-about[axis])/period[axis]))) * period[axis]
					}
					check(axis, float32((x-a.Origin[axis])*a.Scale))
				}
				if s.kind != Plain {
					check(WeaknessColumn, float32(from(3)))
				}
				if root := float32(from(5) * a.Scale); groups {
					check(WeightColumn, float32(from(4)))
					check(SpreadColumn, root*root)
					check(OvalColumn, float32(from(6)))
				}
				if got := a.Out.IDs(n)[before+i]; got != int32(id) {
					s.Fatalf("an id is %d, want %d", got, id)
				}
			}
		}
	})
}
