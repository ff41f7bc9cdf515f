package simd

import (
	"iter"
	"math"
	"math/bits"
	"unsafe"
)

// listener is one lane of a tile.
type listener struct {
	lane       int
	at         [3]float32
	far, bound float32 // Far(v) and Error(v)
}

func (t twin) listeners(a *NearArgs) iter.Seq[listener] {
	return func(yield func(listener) bool) {
		offsets := unsafe.Slice(a.Offsets, 64*t.axes)
		a.Sure, a.Positive = 0, 0
		for lanes := a.Listeners; lanes != 0; lanes &= lanes - 1 {
			lane := bits.TrailingZeros64(lanes)
			x, y, z, twist := offsets[lane], offsets[64+lane], float32(0), float32(0)
			if t.axes == 3 {
				z = offsets[128+lane]
			} else {
				twist = x * x * (a.Far[14]*x + a.Far[15]*y)
			}
			at := [3]float32{x*a.Spread + a.Center[0], y*a.Spread + a.Center[1], z*a.Spread + a.Center[2]}
			if !yield(listener{lane, at, a.Far.untwisted(x, y, z) + twist, a.Error.untwisted(x, y, z)}) {
				return
			}
		}
	}
}

func (p *Polynomial) untwisted(x, y, z float32) float32 {
	vv := x*x + y*y + z*z
	return p[0] + x*(p[1]+p[3]*x) + y*(p[2]+p[4]*x+p[5]*y) + z*(p[6]+p[7]*x+p[8]*y+p[9]*z) + vv*(p[10]*x+p[11]*y+p[12]*z+p[13]*vv)
}

func (a *NearArgs) blur(closest float32) float32 { return a.Blur[0] + a.Blur[1]/root(closest) }

func (t twin) near(a *NearArgs) {
	loudest := t.anyGain(&roughSeries, &a.Law, a.Clearance) * a.Loudness
	for l := range t.listeners(a) {
		nearest, closest, total := t.sumSenders(a, &l.at)
		a.Nearest[l.lane] = nearest
		signal := t.anyGain(&roughSeries, &a.Law, math.Float32frombits(nearest))
		rest := a.Beta * (total - signal)
		margin := signal - rest - l.far
		if closest > a.Floor && max(margin, -margin) > a.blur(closest)*(signal+rest)+l.bound+a.Doubt*max(0, loudest-signal) {
			a.Sure |= 1 << l.lane
		}
		if margin > 0 {
			a.Positive |= 1 << l.lane
		}
	}
}

func (t twin) level(a *NearArgs) {
	for l := range t.listeners(a) {
		nearest, closest, total := t.sumSenders(a, &l.at)
		value, tolerance := a.Beta*total+l.far, a.blur(closest)*a.Beta*total+l.bound
		low, high := 1+max(0, value-tolerance)*a.PerNoise, 1+max(0, value+tolerance)*a.PerNoise
		if a.Nearest[l.lane] = nearest; !(closest > a.Floor && high+tolerance < 0x1p127) {
			continue
		}
		level := math.Floor(10*math.Log10(float64(high)) + LevelError/2)
		if a.Levels[l.lane] = int32(level); level >= float64(a.Sense) {
			a.Positive |= 1 << l.lane
		}
		if level < float64(a.Sense) || 10*math.Log10(float64(low))-LevelError/2 > level {
			a.Sure |= 1 << l.lane
		}
	}
}

func (t twin) sumSenders(a *NearArgs, at *[3]float32) (nearest uint32, closest, total float32) {
	nearest, mask := uint32(math.MaxUint32), a.Mask
	if t.kind != Plain {
		closest = math.MaxFloat32
		for i := range a.In.Len {
			_, square, weighed := t.weigh(a.In, i, at, &a.Period)
			marked := math.Float32bits(weighed)&mask | uint32(i)
			nearest, closest, total = min(nearest, marked), min(closest, square), total+t.anyGain(&roughSeries, &a.Law, math.Float32frombits(marked))
		}
		return nearest, closest, total
	}
	xs, ys, zs := a.In.axes(a.In.Len)
	x, y, z := at[0], at[1], at[2]
	for i := range xs {
		dx, dy := xs[i]-x, ys[i]-y
		square := dx*dx + dy*dy
		if t.axes == 3 {
			square += (zs[i] - z) * (zs[i] - z)
		}
		marked := math.Float32bits(square)&mask | uint32(i)
		if nearest = min(nearest, marked); t.alpha == 0 {
			total += roughSeries.power(&a.Law, math.Float32frombits(marked))
		} else {
			total += t.gain(math.Float32frombits(marked))
		}
	}
	return nearest, math.Float32frombits(nearest), total
}

// fade bounds the chances of the two strongest listed senders, and of all others together. The blur
// bounds the relative error of a ratio of two gains, and so of each exponent.
func (t twin) fade(a *NearArgs) {
	gainAt := func(square uint32) float64 {
		return float64(t.anyGain(&roughSeries, &a.Law, math.Float32frombits(square)))
	}
	beta, noise := float64(a.Beta), float64(a.Noise)
	for l := range t.listeners(a) {
		far := math.Float32bits(0x1p127)
		least, closest := [3]uint32{far, far, far}, float32(math.MaxFloat32)
		for i := range a.In.Len {
			_, square, weighed := t.weigh(a.In, i, &l.at, &a.Period)
			marked := math.Float32bits(weighed)&a.Mask | uint32(i)
			least, closest = [3]uint32{min(least[0], marked), min(least[1], max(least[0], marked)), min(least[2], max(least[1], marked))}, min(closest, square)
		}
		if a.Nearest[l.lane] = least[0]; !(closest > a.Floor && l.far+l.bound+a.Noise < 0x1p127) {
			continue
		}
		gains, odds, total := [2]float64{gainAt(least[0]), gainAt(least[1])}, [2]float64{1, 1}, 0.0
		if least[1] == far { // a small α would give the missing sender a gain
			gains[1] = 0
		}
		inverses := [2]float64{1 / max(gains[0], FaintGain), 1 / max(gains[1], FaintGain)}
		for i := range a.In.Len {
			_, _, weighed := t.weigh(a.In, i, &l.at, &a.Period)
			gain := gainAt(math.Float32bits(weighed))
			total, odds[0], odds[1] = total+gain, odds[0]*(1+beta*gain*inverses[0]), odds[1]*(1+beta*gain*inverses[1])
		}
		more, less := 1+float64(a.blur(closest)), 1-float64(a.blur(closest))
		farLow, farHigh, loudest := float64(max(0, l.far-l.bound)), float64(l.far+l.bound), gainAt(math.Float32bits(a.Clearance))*more
		var low, high [2]float64
		for rank, inverse := range inverses {
			// A folded sender with x = β·its gain/gain adds between x·(1 − x/2) and x to the exponent.
			logOdds, share := math.Log(min(odds[rank], 0x1p128)), max(0, 1-beta*loudest*inverse/2)
			if high[rank] = float64(a.Own) * math.Exp(-less*(logOdds+(noise+farLow*share)*inverse)+LogError/2); gains[rank] > FaintGain {
				low[rank] = float64(a.Own) * math.Exp(-more*(logOdds+(noise+farHigh)*inverse)-LogError/2)
			}
		}

		// If the others have z times their greatest gain in all, one stands out with a chance of at most 2^(1.57 − 0.64·z).
		third := max(gainAt(least[2])*more, loudest)
		inverse := 1 / max(third, FaintGain)
		crowd := (max(0, total*less-(gains[0]+gains[1])*more) + farLow*float64(a.PerBeta)) * inverse
		tail := math.Exp(-less*(noise*inverse+math.Ln2*max(0, 0.64*crowd-1.57)+math.Log((1+beta*gains[0]*inverse)*(1+beta*gains[1]*inverse))) + LogError/2)

		draw, apart := float64(a.Draws[l.lane]), gains[0] > max(gains[1]*more, loudest)
		switch {
		case apart && gains[1] > third && high[0] < draw && draw < low[0]+low[1]:
			a.Nearest[l.lane] = least[1]
			fallthrough
		case apart && draw < low[0], draw < float64(a.Unnamed)*(low[0]+low[1]):
			a.Positive |= 1 << l.lane
			fallthrough
		case draw > high[0]+high[1]+tail:
			a.Sure |= 1 << l.lane
		}
	}
}
