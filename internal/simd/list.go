package simd

import "unsafe"

const (
	// Pad is how many entries the loops may read or write beyond an array's end.
	Pad = 16
	// Sentinel squares to infinity, so a pad entry is never near and has no gain. It is a y, as a fold multiplies by x².
	Sentinel = 0x1p100
)

// The columns of a list that follow its three axes.
const (
	IDColumn = 3 + iota
	WeaknessColumn
	WeightColumn
	SpreadColumn
	OvalColumn
)

// Column returns the first n entries of a column.
func (l *List) Column(column, n int) []float32 {
	return unsafe.Slice((*float32)(unsafe.Add(unsafe.Pointer(l.Data), column*l.Stride)), n)
}

// IDs returns the first n ids.
func (l *List) IDs(n int) []int32 {
	return unsafe.Slice((*int32)(unsafe.Add(unsafe.Pointer(l.Data), IDColumn*l.Stride)), n)
}

// End sets the list's length, and pads it.
func (l *List) End(n int) {
	l.Len = n
	x, y, z := l.Column(0, n+Pad)[n:], l.Column(1, n+Pad)[n:], l.Column(2, n+Pad)[n:]
	for i := range Pad {
		x[i], y[i], z[i], l.Column(WeaknessColumn, n+Pad)[n+i] = 0, Sentinel, 0, 1
	}
}

func (l *List) axes(n int) (x, y, z []float32) { return l.Column(0, n), l.Column(1, n), l.Column(2, n) }
