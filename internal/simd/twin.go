package simd

import (
	"math"
	"unsafe"
)

// twin is the loops in plain Go, for an α of 3, 4, or 0 for any. It adds in float64.
type twin struct {
	axes, alpha int
	kind        Kind
}

func (t twin) loops() Loops {
	return Loops{
		Exact:  Exact{t.within, t.withinAny, t.noneBetween, t.countWithin},
		Locate: t.locate, LocateGroups: t.locateGroups, Gap: t.gap, Sift: t.sift, Probe: t.probe,
		Near: t.near, NearUnnamed: t.near, NearFew: t.near, Level: t.level, Fade: t.fade, Bunch: t.bunch,
		Fold: func(a *Scan) { t.fold(a, false) }, FoldGroups: func(a *Scan) { t.fold(a, true) },
	}
}

// series holds polynomials in a mantissa m from 1 to 2, highest coefficient first: log2 m − (m − 1),
// and 2^(m − 1). Those of sharpSeries are in an x from −½ to ½: log2(x + 1.5), and 2^x.
type series struct{ log, exp []float32 }

func mantissa(bits uint32) float64 { return float64(math.Float32frombits(bits&(1<<23-1) | 127<<23)) }

func horner(coefficients []float32, m float64) (sum float64) {
	for _, c := range coefficients {
		sum = sum*m + float64(c)
	}
	return sum
}

// power uses that a float's bits are 2^23 times its logarithm, but for a function of its mantissa.
func (s *series) power(law *Law, square float32) float32 {
	bits := math.Float32bits(square)
	log := float64(int32(bits-math.Float32bits(law.Unit))) + 1<<23*horner(s.log, mantissa(bits))
	bits = uint32(max(int64(log*float64(law.Exponent))+127<<23, (127-60)<<23))
	return math.Float32frombits(bits&(255<<23)) * float32(horner(s.exp, mantissa(bits)))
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

func (t twin) sharpGain(law *Law, square float32) float32 {
	if t.alpha != 0 {
		return t.gain(square)
	}
	whole := float64(int32(math.Float32bits(square)&(255<<23)-math.Float32bits(law.Unit)) >> 23)
	log := (whole + horner(sharpSeries.log, mantissa(math.Float32bits(square))-1.5)) * (float64(law.Exponent) + float64(law.Excess))
	rounded := math.RoundToEven(log)
	return math.Float32frombits(uint32(127+min(max(rounded, -61), 128))<<23) * float32(horner(sharpSeries.exp, log-rounded))
}

func (a *LocateArgs) column(i int, run Run) []float64 {
	return unsafe.Slice((*float64)(unsafe.Add(unsafe.Pointer(a.Columns), i*a.Stride+8*run.First)), run.Len)
}

func (t twin) locateGroups(a *LocateArgs) {
	next := a.Out.Len
	t.locate(a)
	weights, spreads, ovals := a.Out.Column(WeightColumn, a.Out.Len), a.Out.Column(SpreadColumn, a.Out.Len), a.Out.Column(OvalColumn, a.Out.Len)
	for _, run := range unsafe.Slice(a.Runs, a.RunCount) {
		for i, weight := range a.column(4, run) {
			root := float32(a.column(5, run)[i] * a.Scale)
			weights[next], spreads[next], ovals[next] = float32(weight), root*root, float32(a.column(6, run)[i])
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
				if t.kind == Wrapped && x <= a.Low[axis] {
					x += a.Up[axis]
				}
				if t.kind == Wrapped && x >= a.High[axis] {
					x += a.Down[axis]
				}
				out[i] = float32((x - a.Origin[axis]) * a.Scale)
			}
		}
		if t.kind != Plain {
			for i, weakness := range a.column(3, run) {
				a.Out.Column(WeaknessColumn, end)[first+i] = float32(weakness)
			}
		}
		ids := a.Out.IDs(end)[first:]
		for i := range ids {
			ids[i] = int32(run.First + i)
		}
		a.Out.Len = end
	}
}

// shortest moves an offset by a period, if that makes it shorter.
func shortest(d, period float32) float32 {
	switch {
	case d > period-d:
		return d - period
	case -d > period+d:
		return d + period
	}
	return d
}

// weigh returns an entry's offset, its squared distance and its weighted square, for kinds that have weights.
func (t twin) weigh(in *List, i int, center, period *[3]float32) (offset [3]float32, square, weighed float32) {
	for axis := range t.axes {
		if offset[axis] = center[axis] - in.Column(axis, in.Len)[i]; t.kind == Wrapped {
			offset[axis] = shortest(offset[axis], period[axis])
		}
		square += offset[axis] * offset[axis]
	}
	return offset, square, square * in.Column(WeaknessColumn, in.Len)[i]
}

func (t twin) weighedGap(a *Scan) {
	infinity := float32(math.Inf(1))
	a.LeastSquare, a.LeastWeighted, a.LeastToCorner = infinity, infinity, infinity
	for i, weakness := range a.In.Column(WeaknessColumn, a.In.Len) {
		offset, _, _ := t.weigh(a.In, i, &a.Center, &a.Period)
		var square, farthest float32
		for axis, d := range offset[:t.axes] {
			near, far := max(0, max(d, -d)-a.Half[axis]), max(d, -d)+a.Half[axis]
			square, farthest = square+near*near, farthest+far*far
		}
		a.LeastSquare, a.LeastWeighted = min(a.LeastSquare, square), min(a.LeastWeighted, square*weakness)
		a.LeastToCorner = min(a.LeastToCorner, farthest*weakness)
	}
}

func (t twin) gap(a *Scan) {
	if t.kind != Plain {
		t.weighedGap(a)
		return
	}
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
	a.LeastSquare = float32(least)
}

func (t twin) fold(a *Scan, groups bool) {
	n, kept := a.In.Len, 0
	xs, ys, zs := a.In.axes(n)
	outX, outY, outZ := a.Out.axes(n)
	ids, outIDs := a.In.IDs(n), a.Out.IDs(n)
	var sums [len(a.Sums)]float64
	for i := range xs {
		x, y, z := a.Center[0]-xs[i], a.Center[1]-ys[i], float32(0)
		if t.axes == 3 {
			z = a.Center[2] - zs[i]
		}
		square := x*x + y*y + z*z
		weighed, nearness := square, square
		if t.kind != Plain {
			var offset [3]float32
			offset, square, weighed = t.weigh(a.In, i, &a.Center, &a.Period)
			x, y, z, nearness = offset[0], offset[1], offset[2], min(square, weighed*a.Loud)
		}
		if nearness < a.Keep {
			if outX[kept], outY[kept], outZ[kept], outIDs[kept] = xs[i], ys[i], zs[i], ids[i]; t.kind != Plain {
				t.keepWeighed(a, i, kept, [3]float32{x, y, z})
			}
			kept++
			continue
		}
		r2 := 1 / square
		r, g := root(r2), r2*r2
		switch {
		case t.kind != Plain && !groups:
			g = t.anyGain(&roughSeries, &a.Law, weighed)
		case t.alpha == 0:
			g = roughSeries.power(&a.Law, square)
		case t.alpha == 3:
			g = r2 * r
		}
		var q float32
		if groups {
			q = g * r2 * a.In.Column(SpreadColumn, n)[i]
			sums[SumSpread] += float64(q)
			sums[SumOval] += float64(q * a.In.Column(OvalColumn, n)[i])
			g *= a.In.Column(WeightColumn, n)[i]
		}
		first, second := (g+a.Tilt*q)*r2, g*r2*r2
		sums[SumGain] += float64(g)
		sums[SumTail] += float64(second)
		sums[SumX] += float64(first * x)
		sums[SumY] += float64(first * y)
		sums[SumXX] += float64(second * x * x)
		sums[SumXY] += float64(second * x * y)
		sums[SumYY] += float64(second * y * y)
		sums[SumCubeX] += float64(second * x)
		sums[SumCubeY] += float64(second * y)
		if t.kind == Wrapped {
			for axis, d := range []float32{x, y, z}[:t.axes] {
				seam := float64(g * r2 * (a.Period[axis] * max(0, max(d, -d)+a.Overhang[axis])))
				sums[SumSeam], sums[SumSides+axis] = sums[SumSeam]+seam, sums[SumSides+axis]+math.Copysign(seam, float64(d))
			}
		}
		if t.axes == 2 {
			sums[SumTwistX] += float64(second * x * (x * x * r2))
			sums[SumTwistY] += float64(second * y * (x * x * r2))
		} else {
			sums[SumCubeZ] += float64(second * z)
			sums[SumZ] += float64(first * z)
			sums[SumXZ] += float64(second * x * z)
			sums[SumYZ] += float64(second * y * z)
			sums[SumZZ] += float64(second * z * z)
		}
	}
	a.Out.Len = kept // the twin reads no pad entries
	for i, sum := range sums[:6+3*t.axes] {
		a.Sums[i] = float32(sum)
	}
	for i, sum := range sums[SumSeam:] {
		a.Sums[SumSeam+i] = float32(sum)
	}
}

// keepWeighed completes the copy of an entry that has the given offset.
func (t twin) keepWeighed(a *Scan, from, to int, offset [3]float32) {
	a.Out.Column(WeaknessColumn, to+1)[to] = a.In.Column(WeaknessColumn, from+1)[from]
	for axis, d := range offset[:t.axes] {
		at := &a.Out.Column(axis, to+1)[to]
		if straight := a.Center[axis] - *at; straight > d {
			*at += a.Move * a.Period[axis]
		} else if straight < d {
			*at -= a.Move * a.Period[axis]
		}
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
		square := x*x + y*y + z*z
		nearness := square
		if t.kind != Plain {
			_, nearness, square = t.weigh(a.In, i, &a.Center, &a.Period)
			nearness = min(nearness, square*a.Loud)
		}
		if nearness < a.Keep {
			outIDs[kept] = ids[i]
			kept++
		} else {
			sum += float64(t.sharpGain(&a.Law, square))
		}
	}
	a.Out.Len, a.Sums[SumGain] = kept, float32(sum)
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
		weighed, g := square, float32(0)
		if t.kind != Plain {
			_, square, weighed = t.weigh(a.In, i, &a.Center, &a.Period)
		}
		if t.alpha == 0 {
			g = fineSeries.power(&a.Law, weighed)
		} else {
			g = t.gain(weighed)
		}
		total, least, greatest = total+float64(g), min(least, math.Float32bits(square)), max(greatest, math.Float32bits(g))
	}
	a.Sums[SumGain], a.LeastSquare, a.MinusGreatest = float32(total), math.Float32frombits(least), -math.Float32frombits(greatest)
}
