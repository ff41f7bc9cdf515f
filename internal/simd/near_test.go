package simd

import (
	"math"
	"math/bits"
	"testing"
)

func (s subject) nearLoops() map[string]func(*NearArgs) {
	return map[string]func(*NearArgs){"Near": s.Near, "NearUnnamed": s.NearUnnamed, "NearFew": s.NearFew}
}

// randomNear gives each term of the margin and the tolerance a size at which it decides some lanes.
func (s subject) randomNear() (a *NearArgs, senders []point, offsets []float32) {
	center, offsets := s.gridPoint(), make([]float32, 3*64)
	for i := range offsets[:64*s.axes] {
		offsets[i] = float32(s.rng.IntN(257)-128) / 128
	}
	senders = s.gridPoints(center)
	for i := range senders {
		for axis := range s.axes {
			senders[i][axis] = max(-4, min(4, senders[i][axis]+center[axis]))
		}
	}
	a = &NearArgs{
		In: s.listOf(senders), Offsets: &offsets[0], Law: s.law(4), Center: center, Spread: 0.5,
		Listeners: []uint64{math.MaxUint64, s.rng.Uint64(), 1 << s.rng.IntN(64), 1<<s.rng.IntN(64) | 1<<s.rng.IntN(64)}[s.rng.IntN(4)],
		Mask:      math.MaxUint32 << bits.Len(uint(len(senders))), Beta: 1 + s.rng.Float32(),
		Blur: [2]float32{s.rng.Float32() / 8, s.rng.Float32() / 8}, Loudness: 1.25, Doubt: s.rng.Float32(),
	}
	_, square := senders[0].from(center)
	for _, p := range senders {
		_, other := p.from(center)
		square = min(square, other)
	}
	square = max(square, 0.1)
	a.Clearance, a.Floor = float32(square), float32(square)*s.rng.Float32()/2
	size := s.gain(a.Law, square)
	for i := range a.Far {
		a.Far[i] = float32(size * s.rng.NormFloat64())
	}
	for i := range a.Error {
		a.Error[i] = float32(size) * s.rng.Float32() / 4
	}
	a.Error[0] += a.Error[3] + a.Error[4] + a.Error[5] // a tolerance is not negative
	return a, senders, offsets
}

// verdict is NearArgs' formula for one listener. Rounding changes its two sides by less than doubt.
func (s subject) verdict(a *NearArgs, senders []point, v point) (least, margin, tolerance, doubt float64) {
	var at point
	for axis := range at {
		at[axis] = a.Center[axis] + v[axis]*a.Spread
	}
	least, total := math.Inf(1), 0.0
	for _, p := range senders {
		_, square := p.from(at)
		least, total = min(least, square), total+s.gain(a.Law, square)
	}
	signal, loudest := s.gain(a.Law, least), s.gain(a.Law, float64(a.Clearance))*float64(a.Loudness)
	rest := float64(a.Beta) * (total - signal)
	offset, vv := v.from(point{})
	x, y, z := offset[0], offset[1], offset[2]
	margin = signal - rest
	for i, term := range []float64{1, x, y, x * x, x * y, y * y, z, x * z, y * z, z * z, vv * x, vv * y, vv * z} {
		margin -= float64(a.Far[i]) * term
	}
	tolerance = (float64(a.Blur[0])+float64(a.Blur[1])/math.Sqrt(least))*(signal+rest) + float64(a.Doubt)*max(0, loudest-signal)
	for i, term := range []float64{1, vv, vv * vv, x, y, z} {
		tolerance += float64(a.Error[i]) * term
	}
	return least, margin, tolerance, 3 * (s.GainError + 8*float64(^a.Mask+8)*epsilon) * (signal + rest + loudest + tolerance)
}

func TestNear(t *testing.T) {
	eachSubject(t, ownAlphas, func(s subject) {
		outcomes := map[[2]bool]int{}
		for range 80 {
			a, senders, offsets := s.randomNear()
			results := map[string]NearArgs{}
			for name, loop := range s.nearLoops() {
				result := *a
				loop(&result)
				results[name] = result
			}
			for lanes := a.Listeners; lanes != 0; lanes &= lanes - 1 {
				lane := bits.TrailingZeros64(lanes)
				v := point{offsets[lane], offsets[64+lane], offsets[128+lane]}
				least, margin, tolerance, doubt := s.verdict(a, senders, v)
				for name, got := range results {
					if nearest := got.Nearest[lane]; nearest&a.Mask != math.Float32bits(float32(least))&a.Mask {
						s.Fatalf("%s: the least square is %g, want %g", name, math.Float32frombits(nearest), least)
					} else if name != "NearUnnamed" {
						if named, _, _, _ := s.verdict(a, senders[nearest&^a.Mask:][:1], v); math.Float32bits(float32(named))&a.Mask != nearest&a.Mask {
							s.Fatalf("%s names a sender at the square %g, and the least is %g", name, named, least)
						}
					}
					above := math.Float32frombits(got.Nearest[lane]) > a.Floor
					sure, positive := got.Sure>>lane&1 != 0, got.Positive>>lane&1 != 0
					if outcomes[[2]bool{sure, sure && positive}]++; above && math.Abs(math.Abs(margin)-tolerance) < doubt {
						continue
					}
					if sure != (above && math.Abs(margin) > tolerance) || sure && positive != (margin > 0) {
						s.Fatalf("%s: sure %t and positive %t, with the margin %g, tolerance %g, square %g and floor %g", name, sure, positive, margin, tolerance, least, a.Floor)
					}
				}
			}
		}
		if len(outcomes) < 3 {
			s.Errorf("not every outcome occurred: %v", outcomes)
		}
	})
}

// So close to a sender, each instruction set overflows in a way of its own.
func TestNobodyIsSureBelowTheFloor(t *testing.T) {
	eachSubject(t, []float64{3, 4, 0.5, 1.5, 7}, func(s subject) {
		offsets := make([]float32, 3*64)
		for lane := range 63 {
			offsets[lane] = float32(math.Ldexp(1+s.rng.Float64(), -20-lane))
		}
		for n := 1; n <= 9; n++ {
			for own := range n {
				senders := make([]point, n)
				for i := range senders {
					senders[i][1] = float32(i - own)
				}
				for name, loop := range s.nearLoops() {
					a := NearArgs{
						In: s.listOf(senders), Offsets: &offsets[0], Listeners: math.MaxUint64, Law: s.law(1), Spread: 1,
						Mask: ^uint32(15), Beta: 1, Floor: 0x1p-36, Clearance: 1, Blur: [2]float32{1e-9, 1e-9},
					}
					if loop(&a); a.Sure != 0 {
						s.Fatalf("%s is sure of the lanes %064b", name, a.Sure)
					}
				}
			}
		}
	})
}
