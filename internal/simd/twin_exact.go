package simd

import (
	"math/bits"
	"unsafe"
)

func (t twin) within(tile *float64, x, y, z, square float64) (lanes uint64) {
	coords := unsafe.Slice(tile, 64*t.axes)
	for lane := 63; lane >= 0; lane-- {
		var inside uint64
		if t.square(coords, lane, x, y, z) <= square {
			inside = 1
		}
		lanes = lanes<<1 | inside
	}
	return lanes
}

func (t twin) withinAny(tile, from *float64, lanes uint64, square float64) (inside uint64) {
	for ; lanes != 0; lanes &= lanes - 1 {
		x, y, z := t.lowest(from, lanes)
		inside |= t.within(tile, x, y, z, square)
	}
	return inside
}

func (t twin) noneBetween(tile, from *float64, lanes uint64, low, high float64) uint64 {
	var between uint64
	for ; lanes != 0; lanes &= lanes - 1 {
		x, y, z := t.lowest(from, lanes)
		between |= t.within(tile, x, y, z, high) &^ t.within(tile, x, y, z, low)
	}
	return ^between
}

func (t twin) countWithin(tile, from *float64, lanes uint64, square float64, counts *[64]int64) {
	for ; lanes != 0; lanes &= lanes - 1 {
		x, y, z := t.lowest(from, lanes)
		inside := t.within(tile, x, y, z, square)
		for lane := range counts {
			counts[lane] += int64(inside >> lane & 1)
		}
	}
}

// lowest returns the position in the first of some lanes.
func (t twin) lowest(tile *float64, lanes uint64) (x, y, z float64) {
	coords, lane := unsafe.Slice(tile, 64*t.axes), bits.TrailingZeros64(lanes)
	if t.axes == 3 {
		z = coords[128+lane]
	}
	return coords[lane], coords[64+lane], z
}

func (t twin) square(coords []float64, lane int, x, y, z float64) float64 {
	dx, dy, dz := coords[lane]-x, coords[64+lane]-y, 0.0
	if t.axes == 3 {
		dz = coords[128+lane] - z
	}
	return float64(dx*dx) + float64(dy*dy) + float64(dz*dz)
}
