package fieldwalk

import "math"

// horizons says how the nodes of one size fold.
type horizons struct {
	singles, groups horizon
	crowded         *horizons // for a node with many senders, if there are such horizons
	wider           *horizons // for a node where these prove rough, if that is worth finding out
}

// horizon is the distance beyond which a node folds, with the constants that follow from it. With t the
// node's radius over a sender's distance, all hold for t ≤ 1/radii.
type horizon struct {
	radii float64 // the distance from the node's center, over its radius
	// The Taylor remainder is at most gain·t³·(tail[0] + tail[1]·t).
	tail [2]float64
	// Over a sender's gain at the center, growth bounds both its gain in the node and the sum of its
	// terms' magnitudes. Its gain there is at least decline.
	growth, decline float64
	// The errors of the gain and of 1/d change those terms by at most gain·(arithmetic[0] + arithmetic[1]·t²).
	arithmetic [2]float64
	// leverage turns a misplacement over the distance from the center into a gain's relative error.
	leverage float64
	// Odd powers of t are bounded by even ones, most tightly at the pivot, which is a typical listener's t.
	pivot, perPivot float64
	// Under fading, a node keeps the senders up to so many times the strongest's weighted distance.
	rivals float64
}

func (b *bounds) setHorizons() {
	var ladder []*horizons // the widest first
	for radii, wider := steepHorizon*b.Alpha, (*horizons)(nil); b.Alpha > 4 && radii > 3; radii /= 1.5 {
		wider = &horizons{singles: b.newHorizon(radii), groups: b.newHorizon(1.2 * radii), wider: wider}
		ladder = append(ladder, wider)
	}
	for by, more := range moreRadii {
		for size := range b.usual[by] {
			singles, groups := usualRadii(float64(size)/float64(b.axes), b.Alpha)
			usual := &b.usual[by][size]
			usual.singles, usual.groups = b.newHorizon(singles+more.singles), b.newHorizon(groups+more.groups)
			if decision(by) == byThreshold && b.axes == 2 && b.Alpha <= 4 && size <= largestCrowded {
				usual.crowded = &horizons{singles: b.newHorizon(singles - crowdedNarrowing), groups: usual.groups}
			}
			for _, wider := range ladder {
				if wider.singles.radii > 1.3*usual.singles.radii {
					usual.wider = wider
				}
			}
		}
	}
	for care := range b.careful {
		h := b.newHorizon(carefulRadii(care, b.Alpha))
		b.careful[care] = horizons{singles: h, groups: h}
	}
}

func (b *bounds) newHorizon(radii float64) horizon {
	alpha, t := b.Alpha, 1/radii
	h := horizon{radii: radii, decline: math.Pow(1+t, -alpha), leverage: alpha / (1 - t), pivot: 0.7 * t, perPivot: radii / 0.7}
	h.rivals = min(radii*radii/2, math.Exp2(2*radii/max(alpha, 1.5*float64(b.axes))))

	// |C_n(cos θ)| ≤ C_n(1) for Gegenbauer's polynomials, so the remainder is at most that of
	// (1−t)^-α. Over t³ that series is convex, and lies under its chord.
	term := alpha * (alpha + 1) * (alpha + 2) / 6
	h.tail[0] = term - b.cubic
	for n := 3.0; n < 200; n++ {
		term *= (alpha + n) / (n + 1) * t
		h.tail[1] += term / t
	}
	linear, square := alpha*t, alpha*(alpha+3)/2*t*t
	h.growth = max(math.Pow(1-t, -alpha), 1+linear+square+b.cubic*t*t*t)
	first, second := alpha*(b.GainError+2*b.InverseError), (alpha*(alpha+3)/2+b.cubic*t)*(b.GainError+4*b.InverseError)
	h.arithmetic = [2]float64{b.GainError + first*h.pivot/2, second + first*h.perPivot/2} // 2t ≤ c + t²/c
	return h
}
