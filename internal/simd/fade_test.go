package simd

import (
	"cmp"
	"math"
	"slices"
	"testing"
)

// rival is a sender under fading. A folded one has the place -1.
type rival struct {
	place      int
	gain, upTo float64 // upTo is the sum of the chances of the ranks up to its own
}

// rank sorts a listener's senders by falling gain, and adds up their chances.
func rank(rivals []rival, beta, noise float64) {
	sum := 0.0
	slices.SortStableFunc(rivals, func(a, b rival) int { return cmp.Compare(b.gain, a.gain) })
	for i, v := range rivals {
		chance := (1 + beta) * math.Exp(-noise/v.gain)
		for _, other := range rivals {
			chance /= 1 + beta*other.gain/v.gain
		}
		sum += chance
		rivals[i].upTo = sum
	}
}

// Equal folded senders at the clearance put the bounds on the far field and on the tail at their edges.
// Most draws are close to where the answer changes, or the least that there is.
func TestFade(t *testing.T) {
	eachSubject(t, ownAlphas, func(s subject) {
		verdicts := map[int]int{}
		for trial := 0; trial < trials(160) && s.kind != Plain; trial++ {
			a, anySize := s.randomTile(), func(decades float64) float64 { return math.Pow(10, decades*s.rng.Float64()) }
			if a.In.End(min(a.In.Len, 1+s.rng.IntN(12))); trial%8 == 0 {
				a.Unit = s.law(0x1p-26).Unit // the gains are faint
			}
			a.Mask, a.Beta = ^uint32(15), float32([]float64{1, 1, anySize(1), anySize(5)}[s.rng.IntN(4)])
			_, least, _ := s.survey(a.Center, a.In, a.Law)
			a.Clearance, a.Floor = float32(max(least, 0.01)*anySize(2)/5), 0x1p-20
			folded := s.rng.IntN(2) * s.rng.IntN(9)
			if trial%4 == 1 { // one folded sender vies with a listed one
				a.In.End(min(a.In.Len, 2))
				a.Listeners, a.Beta, folded = math.MaxUint64, 1, 1
				a.Clearance = float32(max(0.01, 0.9*s.see(a.Center, a.In, 0).weighed))
			}
			beta, loudest := float64(a.Beta), s.gain(a.Law, float64(a.Clearance))
			if folded == 0 {
				a.Clearance = 0x1p127
			}
			far, off := beta*loudest*float64(folded), float64(s.rng.IntN(3)-1)/anySize(3)
			a.Far[0], a.Error[0] = float32(far*(1+off)), float32(far*(math.Abs(off)+8*epsilon))
			a.Noise, a.Own, a.PerBeta, a.Unnamed = float32(loudest*1000/anySize(8)), 1+a.Beta, 1/a.Beta, float32(trial/8%2)
			a.Blur[0] = float32(2.25 * (s.markedError(a) + s.InverseError + beta*float64(a.In.Len+2)*epsilon))
			if a.Blur[0] > 0.125 {
				continue
			}
			var ranks [64][]rival
			for lane, v := range listenersOf(a) {
				rivals := slices.Repeat([]rival{{place: -1, gain: loudest}}, folded)
				for i := range a.In.Len {
					rivals = append(rivals, rival{place: i, gain: s.gain(a.Law, s.see(a.place(v), a.In, i).weighed)})
				}
				rank(rivals, beta, float64(a.Noise))
				edge := rivals[min([]int{0, 1, 99}[s.rng.IntN(3)], len(rivals)-1)].upTo
				if s.rng.IntN(3) == 0 {
					edge *= s.rng.Float64()
				}
				ranks[lane], a.Draws[lane] = rivals, float32(min(max(edge*math.Exp(s.rng.NormFloat64()/anySize(4)), 0x1p-53), 1))
			}
			s.Fade(a)
			for lane := range listenersOf(a) {
				heard := slices.IndexFunc(ranks[lane], func(v rival) bool { return float64(a.Draws[lane]) < v.upTo })
				sure, positive, named := a.Sure>>lane&1 != 0, a.Positive>>lane&1 != 0, int(a.Nearest[lane]&^a.Mask)
				if sure {
					verdicts[heard]++
				}
				if positive && !sure || sure && positive != (heard >= 0) || positive && a.Unnamed == 0 && ranks[lane][heard].place != named {
					s.Fatalf("β = %g: sure %t, positive %t and sender %d, for the draw %g among %v", beta, sure, positive, named, a.Draws[lane], ranks[lane])
				}
			}
		}
		if s.kind != Plain && min(verdicts[-1], verdicts[0], verdicts[1]) == 0 {
			s.Errorf("the sure verdicts by rank are %v", verdicts)
		}
	})
}
