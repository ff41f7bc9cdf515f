package simd

import (
	"math"
	"math/bits"
	"unsafe"
)

// twin is the loops in plain Go, for an α of 3, 4, or 0 for any. It adds in float64.
type twin struct{ axes, alpha int }

func (t twin) loops() Loops {
	return Loops{
		Within: t.within, Locate: t.locate, LocateGroups: t.locateGroups, Gap: t.gap, Sift: t.sift, Probe: t.probe,
		Near: t.near, NearUnnamed: t.near, NearFew: t.near,
		Fold: func(a *Scan) { t.fold(a, false) }, FoldGroups: func(a *Scan) { t.fold(a, true) },
	}
}

// series holds polynomials in a mantissa m from 1 to 2, highest coefficient first: log2 m − (m − 1),
// and 2^(m − 1).
type series struct{ log, exp []float32 }

func horner(coefficients []float32, bits uint32) (sum float64) {
	m := float64(math.Float32frombits(bits&(1<<23-1) | 127<<23))
	for _, c := range coefficients {
		sum = sum*m + float64(c)
	}
	return sum
}

// power uses that a float's bits are 2^23 times its logarithm, but for a function of its mantissa.
func (s *series) power(law *Law, square float32) float32 {
	bits := math.Float32bits(square)
	log := float64(int32(bits-math.Float32bits(law.Unit))) + 1<<23*horner(s.log, bits)
	bits = uint32(max(int64(log*float64(law.Exponent))+127<<23, (127-60)<<23))
	return math.Float32frombits(bits&(255<<23)) * float32(horner(s.exp, bits))
}

func root(x float32) float32 { return float32(math.Sqrt(float64(x))) }

// gain is for the α that have loops of their own.
func (t twin) gain(square float32) float32 {
	if t.alpha == 3 {
		return 1 / (square * root(square))
	}
	return 1 / (square * square)
}

func (t twin) anyGain(s *series, law *Law, square float32) float32 {
	if t.alpha == 0 {
		return s.power(law, square)
	}
	return t.gain(square)
}

func (a *LocateArgs) column(i int, run Run) []float64 {
	return unsafe.Slice((*float64)(unsafe.Add(unsafe.Pointer(a.Columns), i*a.Stride+8*run.First)), run.Len)
}

func (t twin) locateGroups(a *LocateArgs) {
	next := a.Out.Len
	t.locate(a)
	weights, spreads := a.Out.Column(WeightColumn, a.Out.Len), a.Out.Column(SpreadColumn, a.Out.Len)
	for _, run := range unsafe.Slice(a.Runs, a.RunCount) {
		for i, weight := range a.column(3, run) {
			root := float32(a.column(4, run)[i] * a.Scale)
			weights[next], spreads[next] = float32(weight), root*root
			next++
		}
	}
}

func (t twin) locate(a *LocateArgs) {
	for _, run := range unsafe.Slice(a.Runs, a.RunCount) {
		first, end := a.Out.Len, a.Out.Len+run.Len
		for axis := range t.axes {
			out := a.Out.Column(axis, end)[first:]
			for i, x := range a.column(axis, run) {
				out[i] = float32((x - a.Origin[axis]) * a.Scale)
			}
		}
		ids := a.Out.IDs(end)[first:]
		for i := range ids {
			ids[i] = int32(run.First + i)
		}
		a.Out.Len = end
	}
}

func (t twin) gap(a *Scan) {
	xs, ys, zs := a.In.axes(a.In.Len)
	outside := func(at float32, axis int) float64 {
		d := math.Abs(float64(at-a.Center[axis])) - float64(a.Half[axis])
		return (d + math.Abs(d)) * d / 2
	}
	least := math.Inf(1)
	for i := range xs {
		square := outside(xs[i], 0) + outside(ys[i], 1)
		if t.axes == 3 {
			square += outside(zs[i], 2)
		}
		if square < least {
			least = square
		}
	}
	a.Sums[0] = float32(least)
}

func (t twin) fold(a *Scan, groups bool) {
	n, kept := a.In.Len, 0
	xs, ys, zs := a.In.axes(n)
	outX, outY, outZ := a.Out.axes(n)
	ids, outIDs := a.In.IDs(n), a.Out.IDs(n)
	var sums [16]float64
	for i := range xs {
		x, y, z := a.Center[0]-xs[i], a.Center[1]-ys[i], float32(0)
		if t.axes == 3 {
			z = a.Center[2] - zs[i]
		}
		square := x*x + y*y + z*z
		if square < a.Keep {
			outX[kept], outY[kept], outZ[kept], outIDs[kept] = xs[i], ys[i], zs[i], ids[i]
			kept++
			continue
		}
		r2 := 1 / square
		r, g := root(r2), r2*r2
		switch t.alpha {
		case 0:
			g = roughSeries.power(&a.Law, square)
		case 3:
			g = r2 * r
		}
		if groups {
			sums[SumSpread] += float64(g * r2 * a.In.Column(SpreadColumn, n)[i])
			g *= a.In.Column(WeightColumn, n)[i]
		}
		first, second := g*r2, g*r2*r2
		sums[SumGain] += float64(g)
		sums[SumTail] += float64(first * r)
		sums[SumX] += float64(first * x)
		sums[SumY] += float64(first * y)
		sums[SumXX] += float64(second * x * x)
		sums[SumXY] += float64(second * x * y)
		sums[SumYY] += float64(second * y * y)
		sums[SumCubeX] += float64(second * x)
		sums[SumCubeY] += float64(second * y)
		if t.axes == 3 {
			sums[SumCubeZ] += float64(second * z)
			sums[SumZ] += float64(first * z)
			sums[SumXZ] += float64(second * x * z)
			sums[SumYZ] += float64(second * y * z)
			sums[SumZZ] += float64(second * z * z)
		}
	}
	a.Out.Len = kept // the twin reads no pad entries
	for i, sum := range sums[:5*t.axes] {
		a.Sums[i] = float32(sum)
	}
}

func (t twin) sift(a *Scan) {
	n, kept, sum := a.In.Len, 0, 0.0
	xs, ys, zs := a.In.axes(n)
	ids, outIDs := a.In.IDs(n), a.Out.IDs(n)
	for i := range xs {
		x, y, z := a.Center[0]-xs[i], a.Center[1]-ys[i], float32(0)
		if t.axes == 3 {
			z = a.Center[2] - zs[i]
		}
		switch square := x*x + y*y + z*z; {
		case square < a.Keep:
			outIDs[kept] = ids[i]
			kept++
		case t.alpha == 0:
			sum += float64(fineSeries.power(&a.Law, square))
		default:
			sum += float64(t.gain(square))
		}
	}
	a.Out.Len, a.Sums[0] = kept, float32(sum)
}

func (t twin) probe(a *Scan) {
	xs, ys, zs := a.In.axes(a.In.Len)
	total, least, greatest := 0.0, uint32(math.MaxUint32), uint32(0)
	for i := range xs {
		x, y := a.Center[0]-xs[i], a.Center[1]-ys[i]
		square := x*x + y*y
		if t.axes == 3 {
			square += (a.Center[2] - zs[i]) * (a.Center[2] - zs[i])
		}
		var g float32
		if t.alpha == 0 {
			g = fineSeries.power(&a.Law, square)
		} else {
			g = t.gain(square)
		}
		total, least, greatest = total+float64(g), min(least, math.Float32bits(square)), max(greatest, math.Float32bits(g))
	}
	a.Sums[0], a.Sums[1], a.Sums[2] = float32(total), math.Float32frombits(least), -math.Float32frombits(greatest)
}

func (t twin) near(a *NearArgs) {
	offsets := unsafe.Slice(a.Offsets, 64*t.axes)
	loudest := t.anyGain(&roughSeries, &a.Law, a.Clearance) * a.Loudness
	a.Sure, a.Positive = 0, 0
	for lanes := a.Listeners; lanes != 0; lanes &= lanes - 1 {
		lane := bits.TrailingZeros64(lanes)
		x, y, z := offsets[lane], offsets[64+lane], float32(0)
		if t.axes == 3 {
			z = offsets[128+lane]
		}
		nearest, total := t.sumSenders(a, x*a.Spread+a.Center[0], y*a.Spread+a.Center[1], z*a.Spread+a.Center[2])
		a.Nearest[lane] = nearest
		square := math.Float32frombits(nearest)
		signal := t.anyGain(&roughSeries, &a.Law, square)
		rest, f, e, vv := a.Beta*(total-signal), &a.Far, &a.Error, x*x+y*y+z*z
		far := f[0] + x*(f[1]+f[3]*x) + y*(f[2]+f[4]*x+f[5]*y) + z*(f[6]+f[7]*x+f[8]*y+f[9]*z) + vv*(f[10]*x+f[11]*y+f[12]*z)
		bound := e[0] + vv*(e[1]+vv*e[2]) + e[3]*x + e[4]*y + e[5]*z + a.Doubt*max(0, loudest-signal)
		margin := signal - rest - far
		if square > a.Floor && max(margin, -margin) > (a.Blur[0]+a.Blur[1]/root(square))*(signal+rest)+bound {
			a.Sure |= 1 << lane
		}
		if margin > 0 {
			a.Positive |= 1 << lane
		}
	}
}

func (t twin) sumSenders(a *NearArgs, x, y, z float32) (nearest uint32, total float32) {
	xs, ys, zs := a.In.axes(a.In.Len)
	nearest, mask := math.MaxUint32, a.Mask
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
	return nearest, total
}

func (t twin) within(tile *float64, x, y, z, square float64) (lanes uint64) {
	coords := unsafe.Slice(tile, 64*t.axes)
	for lane := 63; lane >= 0; lane-- {
		dx, dy, dz := coords[lane]-x, coords[64+lane]-y, 0.0
		if t.axes == 3 {
			dz = coords[128+lane] - z
		}
		var inside uint64
		if float64(dx*dx)+float64(dy*dy)+float64(dz*dz) <= square {
			inside = 1
		}
		lanes = lanes<<1 | inside
	}
	return lanes
}
