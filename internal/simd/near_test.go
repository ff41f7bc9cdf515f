package simd

import (
	"iter"
	"math"
	"math/bits"
	"slices"
	"testing"
	"unsafe"
)

func (s subject) nearLoops() map[string]func(*NearArgs) {
	return map[string]func(*NearArgs){"Near": s.Near, "NearUnnamed": s.NearUnnamed, "NearFew": s.NearFew}
}

// randomTile returns listeners on the grid, and senders around them.
func (s subject) randomTile() *NearArgs {
	center, offsets := s.gridPoint(), make([]float32, 3*64)
	for i := range offsets[:64*s.axes] {
		offsets[i] = float32(s.rng.IntN(257)-128) / 128
	}
	senders := s.gridPoints(center)
	for i := range senders {
		for axis := range s.axes {
			senders[i][axis] = max(-4, min(4, senders[i][axis]+center[axis]))
		}
	}
	return &NearArgs{
		In: s.listOf(senders), Offsets: &offsets[0], Law: s.law(4), Center: center, Spread: 0.5, Period: s.period,
		Listeners: []uint64{math.MaxUint64, s.rng.Uint64(), 1 << s.rng.IntN(64), 1<<s.rng.IntN(64) | 1<<(63-s.rng.IntN(64))}[s.rng.IntN(4)],
		Mask:      math.MaxUint32 << bits.Len(uint(len(senders))), Beta: 1 + s.rng.Float32(),
	}
}

// listenersOf yields each lane that listens, with its offset.
func listenersOf(a *NearArgs) iter.Seq2[int, point] {
	return func(yield func(int, point) bool) {
		offsets := unsafe.Slice(a.Offsets, 3*64)
		for lane := range 64 {
			if a.Listeners>>lane&1 != 0 && !yield(lane, point{offsets[lane], offsets[64+lane], offsets[128+lane]}) {
				return
			}
		}
	}
}

func (a *NearArgs) place(v point) point {
	return point{a.Center[0] + v[0]*a.Spread, a.Center[1] + v[1]*a.Spread, a.Center[2] + v[2]*a.Spread}
}

// randomNear gives each term of the margin and the tolerance a size at which it decides some lanes.
func (s subject) randomNear() *NearArgs {
	a := s.randomTile()
	closest, least, _ := s.survey(a.Center, a.In, a.Law)
	least = max(least, 0.1)
	a.Clearance, a.Floor = float32(least), float32(max(closest, 0.1))*s.rng.Float32()/2
	a.Blur, a.Loudness, a.Doubt = [2]float32{s.rng.Float32() / 8, s.rng.Float32() / 8}, 1.25, s.rng.Float32()
	if s.kind == Weighted {
		a.Loudness = 0
	}
	size := s.gain(a.Law, least)
	for i := range a.Far {
		a.Far[i] = float32(size * s.rng.NormFloat64())
	}
	for i := range a.Error {
		a.Error[i] = float32(size) * s.rng.Float32() / 32
		a.Error[0] += 3 * a.Error[i] // a tolerance is not negative
	}
	return a
}

// at returns Far(v) and Error(v).
func (a *Polynomials) at(v point, axes int) (far, bound float64) {
	x, y, z := float64(v[0]), float64(v[1]), float64(v[2])
	vv := x*x + y*y + z*z
	for i, term := range []float64{1, x, y, x * x, x * y, y * y, z, x * z, y * z, z * z, vv * x, vv * y, vv * z, vv * vv} {
		far, bound = far+float64(a.Far[i])*term, bound+float64(a.Error[i])*term
	}
	if axes == 2 {
		far += x * x * (float64(a.Far[14])*x + float64(a.Far[15])*y)
	}
	return far, bound
}

// markedError bounds the relative error of a gain whose square has a place for its last bits.
func (s subject) markedError(a *NearArgs) float64 {
	return s.GainError + (s.alpha*float64(^a.Mask+1)+float64(a.In.Len+16))*epsilon
}

func TestNear(t *testing.T) {
	eachSubject(t, ownAlphas, func(s subject) {
		outcomes := map[[2]bool]int{}
		for range trials(60) {
			a, results := s.randomNear(), map[string]*NearArgs{}
			for name, loop := range s.nearLoops() {
				result := *a
				loop(&result)
				results[name] = &result
			}
			for lane, v := range listenersOf(a) {
				closest, least, total := s.survey(a.place(v), a.In, a.Law)
				signal, loudest := s.gain(a.Law, least), s.gain(a.Law, float64(a.Clearance))*float64(a.Loudness)
				rest := float64(a.Beta) * (total - signal)
				far, tolerance := a.at(v, s.axes)
				margin, above := signal-rest-far, closest > float64(a.Floor)
				tolerance += (float64(a.Blur[0])+float64(a.Blur[1])/math.Sqrt(closest))*(signal+rest) + float64(a.Doubt)*max(0, loudest-signal)
				onEdge := math.Abs(math.Abs(margin)-tolerance) < 3*s.markedError(a)*(signal+rest+loudest+tolerance) || math.Abs(closest/float64(a.Floor)-1) < 1e-4
				for name, got := range results {
					nearest, want := got.Nearest[lane], math.Float32bits(float32(least))&a.Mask
					if nearest&a.Mask != want || name != "NearUnnamed" && math.Float32bits(float32(s.see(a.place(v), a.In, int(nearest&^a.Mask)).weighed))&a.Mask != want {
						s.Fatalf("%s: the strongest is %#x, and its square is %#x", name, nearest, want)
					}
					sure, positive := got.Sure>>lane&1 != 0, got.Positive>>lane&1 != 0
					if outcomes[[2]bool{sure, sure && positive}]++; !onEdge && (sure != (above && math.Abs(margin) > tolerance) || sure && positive != (margin > 0)) {
						s.Fatalf("%s: sure %t and positive %t, with the margin %g, tolerance %g, square %g and floor %g", name, sure, positive, margin, tolerance, closest, a.Floor)
					}
				}
			}
		}
		if len(outcomes) < 3 && !testing.Short() {
			s.Errorf("not every outcome occurred: %v", outcomes)
		}
	})
}

func TestLevel(t *testing.T) {
	eachSubject(t, ownAlphas, func(s subject) {
		for trial := 0; trial < trials(60) && s.kind != Plain; trial++ {
			a := s.randomNear()
			a.PerNoise, a.Sense = float32(math.Exp2(40*s.rng.Float64()-20)), float32(1+s.rng.IntN(40))
			if trial%2 == 0 { // only the logarithm errs, and the ratios lie about a step
				a.Beta, a.Blur, a.Error = 0, [2]float32{}, Polynomial{}
				step := float32(math.Pow(10, float64(1+s.rng.IntN(300))/10)-1) / a.PerNoise
				a.Far = Polynomial{step, step * LevelError}
			}
			s.Level(a)
			for lane, v := range listenersOf(a) {
				closest, _, total := s.survey(a.place(v), a.In, a.Law)
				far, bound := a.at(v, s.axes)
				total *= float64(a.Beta)
				bound += (float64(a.Blur[0]) + float64(a.Blur[1])/math.Sqrt(closest)) * total
				decibels := func(power float64) float64 { return 10 * math.Log10(1+max(0, power)*float64(a.PerNoise)) }
				verdict := func(bound, slack float64) (level float64, sure bool) {
					level = math.Floor(decibels(total+far+bound) + slack)
					return level, closest > float64(a.Floor) && (level < float64(a.Sense) || decibels(total+far-bound)-slack >= level)
				}
				rounding := s.markedError(a) * (total + 2*bound)
				want, must := verdict(bound+rounding+0x1p-21*math.Abs(far), 2*LevelError)
				least, _ := verdict(-bound+rounding, 0)
				most, _ := verdict(bound-rounding, 0)
				got, positive := float64(a.Levels[lane]), a.Positive>>lane&1 != 0
				switch sure := a.Sure>>lane&1 != 0; {
				case must && !sure, sure && closest <= float64(a.Floor):
					s.Fatalf("sure is %t of level %g, at the square %g and the floor %g", sure, want, closest, a.Floor)
				case sure && (got < most || positive && got > least || positive != (got >= float64(a.Sense))):
					s.Fatalf("sure of level %g, positive %t, between %g and %g and from %g on", got, positive, least, most, a.Sense)
				}
			}
		}
	})
}

// So close to a sender, each instruction set overflows in a way of its own.
func TestNobodyIsSureBelowTheFloor(t *testing.T) {
	eachSubject(t, []float64{3, 4, 0.5, 1.5, 7}, func(s subject) {
		offsets, loops := make([]float32, 3*64), s.nearLoops()
		if s.kind != Plain {
			loops["Level"], loops["Fade"] = s.Level, s.Fade
		}
		for lane := range 63 {
			offsets[lane] = float32(math.Ldexp(1+s.rng.Float64(), -20-lane))
		}
		for n := 1; n <= 9; n += 4 {
			for own := range n {
				senders := make([]point, n)
				for i := range senders {
					senders[i][1] = float32(i-own) / 4
				}
				for name, loop := range loops {
					a := NearArgs{
						In: s.listOf(senders), Offsets: &offsets[0], Listeners: math.MaxUint64, Law: s.law(1), Spread: 1,
						Mask: ^uint32(15), Beta: 1, Floor: 0x1p-36, Clearance: 1, Blur: [2]float32{1e-9, 1e-9},
						Period: s.period, Own: 2, PerBeta: 1, Noise: 1, Draws: [64]float32(slices.Repeat([]float32{0.5}, 64)),
					}
					if loop(&a); a.Sure != 0 {
						s.Fatalf("%s is sure of the lanes %064b", name, a.Sure)
					}
				}
			}
		}
	})
}
