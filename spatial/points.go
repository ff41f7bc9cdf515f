package spatial

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/base/usage"
)

const (
	// MaxStations is the largest number of stations in one network.
	MaxStations = 1 << 28
	// MaxCoordinate is the largest magnitude of a coordinate. Squared distances stay finite below it.
	MaxCoordinate = 1e150
)

// Point is one position. Axes beyond the layout's dimension are zero.
type Point = [3]float64

// Points holds the stations' positions, one slice per axis. Y is nil on a line, and Z is nil on a
// line and in a plane. A station's number is its index in the slices.
type Points struct {
	X, Y, Z []float64
}

// NewPoints returns n stations at the origin of a space of 1, 2 or 3 dimensions.
func NewPoints(n, dim int) Points {
	p := Points{X: huge.Make[float64](n)}
	if dim >= 2 {
		p.Y = huge.Make[float64](n)
	}
	if dim >= 3 {
		p.Z = huge.Make[float64](n)
	}
	return p
}

// Len returns the number of stations.
func (p Points) Len() int { return len(p.X) }

// Dim returns the number of axes.
func (p Points) Dim() int {
	switch {
	case p.Z != nil:
		return 3
	case p.Y != nil:
		return 2
	}
	return 1
}

// Axes returns the Dim slices of coordinates, which share p's memory.
func (p Points) Axes() [][]float64 { return [][]float64{p.X, p.Y, p.Z}[:p.Dim()] }

// At returns the position of station i.
func (p Points) At(i int) Point {
	at := Point{p.X[i]}
	if p.Y != nil {
		at[1] = p.Y[i]
	}
	if p.Z != nil {
		at[2] = p.Z[i]
	}
	return at
}

// Set moves station i.
func (p Points) Set(i int, at Point) {
	p.X[i] = at[0]
	if p.Y != nil {
		p.Y[i] = at[1]
	}
	if p.Z != nil {
		p.Z[i] = at[2]
	}
}

// InUnits returns a copy with every coordinate divided by unit, such as the radio range.
func (p Points) InUnits(unit float64) Points {
	scaled := NewPoints(p.Len(), p.Dim())
	for a, axis := range scaled.Axes() {
		for i, x := range p.Axes()[a] {
			axis[i] = x / unit
		}
	}
	return scaled
}

// Bounds returns the corners of the smallest box that holds every station.
func (p Points) Bounds() (low, high Point) {
	for a, axis := range p.Axes() {
		low[a], high[a] = math.Inf(1), math.Inf(-1)
		for _, x := range axis {
			low[a], high[a] = min(low[a], x), max(high[a], x)
		}
	}
	return low, high
}

// Validate reports why p cannot be simulated, if so.
func (p Points) Validate() error {
	if p.Len() == 0 || p.Len() > MaxStations {
		return usage.Errorf("a network needs 1 to %d stations, not %d", MaxStations, p.Len())
	}
	for a, axis := range p.Axes() {
		if len(axis) != p.Len() {
			return usage.Errorf("%d stations have %d %c coordinates", p.Len(), len(axis), 'x'+a)
		}
		for i, x := range axis {
			if !(x >= -MaxCoordinate && x <= MaxCoordinate) {
				return usage.Errorf("station %d has %c = %g; a coordinate must lie within ±%g", i, 'x'+a, x, MaxCoordinate)
			}
		}
	}
	return nil
}
