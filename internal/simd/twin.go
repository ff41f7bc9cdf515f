package simd

import (
	"math"
	"unsafe"
)

// twin is the loops in plain Go. It works in float64 on the same float32 inputs.
type twin struct {
	axes  int
	alpha float64
}

func (t twin) loops() Loops { return Loops{Gap: t.gap, Fold: t.fold, Near: t.near, Ring: t.ring} }

type columns struct {
	x, y, z []float32
	slot    []int32
}

func columnsAt(list *float32, stride, n int) columns {
	column := func(i int) unsafe.Pointer { return unsafe.Add(unsafe.Pointer(list), i*stride) }
	return columns{
		unsafe.Slice(list, n), unsafe.Slice((*float32)(column(1)), n), unsafe.Slice((*float32)(column(2)), n),
		unsafe.Slice((*int32)(column(3)), n),
	}
}

// offset returns where sender i is seen. Its products are exact, so fusing changes nothing.
func (t twin) offset(v *View, in *columns, i int) (x, y, z float64) {
	if t.axes == 3 {
		z = float64(in.z[i]*v.Scale - v.Center[2])
	}
	return float64(in.x[i]*v.Scale - v.Center[0]), float64(in.y[i]*v.Scale - v.Center[1]), z
}

func (t twin) gain(square float64) float64 {
	switch t.alpha {
	case 3:
		return 1 / (square * math.Sqrt(square))
	case 4:
		return 1 / (square * square)
	}
	return min(max(math.Exp(-t.alpha/2*math.Log(square)), 1/GainLimit), GainLimit)
}

func (t twin) gap(a *GapArgs) float32 {
	in, least := columnsAt(a.List, a.Stride, a.Len), math.Inf(1)
	outside := func(at float32, axis int) float64 {
		d := math.Abs(float64(at-a.Center[axis])) - float64(a.Half[axis])
		return (d + math.Abs(d)) * d / 2
	}
	for i := 0; i < a.Len && least > 0; i++ {
		square := outside(in.x[i], 0) + outside(in.y[i], 1)
		if t.axes == 3 {
			square += outside(in.z[i], 2)
		}
		if square < least {
			least = square
		}
	}
	return float32(least)
}

func (t twin) fold(a *FoldArgs) {
	in, out := columnsAt(a.List, a.Stride, a.Len), columnsAt(a.Out, a.OutStride, a.Len+Pad)
	var sums [12]float64
	kept := 0
	for i := range a.Len {
		x, y, z := t.offset(&a.View, &in, i)
		square := x*x + y*y + z*z
		if square < float64(a.Keep) {
			out.x[kept], out.y[kept], out.z[kept], out.slot[kept] = in.x[i], in.y[i], in.z[i], in.slot[i]
			kept++
			continue
		}
		g, r2 := t.gain(square), 1/square
		r, first, second := math.Sqrt(r2), g*r2, g*r2*r2
		sums[SumGain] += g
		sums[SumTail] += first * r * (float64(a.Tail[0]) + float64(a.Tail[1])*r)
		sums[SumX] += first * x
		sums[SumY] += first * y
		sums[SumZ] += first * z
		sums[SumXX] += second * x * x
		sums[SumXY] += second * x * y
		sums[SumYY] += second * y * y
		sums[SumXZ] += second * x * z
		sums[SumYZ] += second * y * z
		sums[SumZZ] += second * z * z
	}
	for i := kept; i < kept+Pad; i++ {
		out.x[i] = Sentinel
	}
	a.Kept = kept
	for i, sum := range sums {
		a.Sums[i] = float32(sum)
	}
}

func (t twin) ring(a *RingArgs) float32 {
	in, sum := columnsAt(a.List, a.Stride, a.Len), 0.0
	for i := range a.Len {
		if x, y, z := t.offset(&a.View, &in, i); x*x+y*y+z*z >= float64(a.Keep) {
			x, y, z = x-float64(a.At[0]), y-float64(a.At[1]), z-float64(a.At[2])
			sum += t.gain(x*x + y*y + z*z)
		}
	}
	return float32(sum)
}

func (t twin) near(a *NearArgs) {
	in, tile := columnsAt(a.List, a.Stride, a.Len), unsafe.Slice(a.Tile, 64*t.axes)
	a.Sure, a.Positive = 0, 0
	for lane := range 64 {
		if a.Listeners>>lane&1 == 0 {
			continue
		}
		x, y, z := tile[lane]*a.Spread, tile[64+lane]*a.Spread, float32(0)
		if t.axes == 3 {
			z = tile[128+lane] * a.Spread
		}
		nearest, rest := 0.0, 0.0
		for i := range a.Len {
			dx, dy, dz := t.offset(&a.View, &in, i)
			dx, dy, dz = dx-float64(x), dy-float64(y), dz-float64(z)
			square := dx*dx + dy*dy + dz*dz
			if i == 0 || square < nearest {
				nearest, square, a.Sender[lane] = square, nearest, in.slot[i]
			}
			if i > 0 {
				rest += t.gain(square)
			}
		}
		signal, others := float32(t.gain(nearest)), a.Beta*float32(rest)
		a.Margin[lane] = signal - a.Noise - others
		a.Tolerance[lane] = (a.Blur[0] + a.Blur[1]/float32(math.Sqrt(nearest))) * (signal + others)
		if nearest < float64(a.Floor) {
			a.Tolerance[lane] = float32(math.NaN())
		}
		f, e := &a.Far, &a.Error
		far := f[0] + x*(f[1]+f[3]*x+f[4]*y+f[7]*z) + y*(f[2]+f[5]*y+f[8]*z) + z*(f[6]+f[9]*z)
		bound := e[0] + x*(e[2]+e[1]*x) + y*(e[3]+e[1]*y) + z*(e[4]+e[1]*z)
		margin := a.Margin[lane] - a.Beta*far
		if max(margin, -margin) > a.Tolerance[lane]+a.Beta*bound {
			a.Sure |= 1 << lane
		}
		if margin > 0 {
			a.Positive |= 1 << lane
		}
	}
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
