package position

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/pattern"
	"github.com/sinrsim/sinrsim/internal/files/number"
	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/spatial"
)

const decimal = `(\d+(?:[.,]\d+)?)`

var angle = pattern.New(`^([NSEW+-]?)\s*` + decimal +
	`(?:\s*[°º](?:\s*` + decimal + `\s*['′’](?:\s*` + decimal + `\s*(?:["″”]|''))?)?)?\s*([NSEW]?)$`)

// parseDegrees parses a latitude (hemispheres "NS") or a longitude ("EW"), such as -33.9, 33.9 S or
// 33°54'00"S.
func parseDegrees(cell []byte, hemispheres string) (float64, error) {
	x, err := number.EitherMark(cell)
	if err != number.ErrWord {
		return x, err
	}
	parts := angle().FindSubmatch(cell)
	if parts == nil {
		return 0, number.ErrWord
	}
	x = 0
	for i, per := range []float64{1, 60, 3600} {
		if len(parts[2+i]) == 0 {
			break
		}
		part, err := number.EitherMark(parts[2+i])
		if err != nil {
			return 0, err
		}
		if i > 0 && part >= 60 {
			return 0, errors.New("has 60 or more minutes or seconds")
		}
		x += part / per
	}
	switch string(parts[1]) + string(parts[5]) {
	case "", "+", hemispheres[:1]:
		return x, nil
	case "-", hemispheres[1:]:
		return -x, nil
	}
	return 0, fmt.Errorf("needs either a sign or one of %c and %c", hemispheres[0], hemispheres[1])
}

// hintAtDegrees warns of coordinates that are read as x and y and may be degrees. The columns are
// those of the stations' axes.
func (r *rows) hintAtDegrees(columns []int) {
	for a := range len(columns) - 1 { // a height or a count may stand before or after them
		x, y := r.stations.axes[a], r.stations.axes[a+1]
		if y == nil || a > 0 && r.plan.Named || !fitsEarth(x, y) {
			continue
		}
		bulkX, bulkY := x, y
		if far := strays(x, y); far != nil {
			bulkX, bulkY = without(x, far), without(y, far)
		}
		if !looksLikeDegrees(bulkX, bulkY) {
			continue
		}
		first, second := r.plan.Ref(columns[a]), r.plan.Ref(columns[a+1])
		flags := fmt.Sprintf("--columns lon=%s,lat=%s", first, second)
		if swapped := fmt.Sprintf("--columns lat=%s,lon=%s", first, second); reach(bulkY) > 90 {
			flags = swapped
		} else if reach(bulkX) <= 90 {
			flags += " or " + swapped
		}
		r.warn("the coordinates look like degrees but are read as x and y; for degrees give %s", flags)
		r.tellStrays(x, y)
		return
	}
}

func fitsEarth(x, y []float64) bool {
	for i := range x {
		if a, b := math.Abs(x[i]), math.Abs(y[i]); a > 180 || b > 180 || a > 90 && b > 90 {
			return false
		}
	}
	return true
}

// looksLikeDegrees recognizes stations that span a town or a country far from the origin, or the
// whole globe.
func looksLikeDegrees(x, y []float64) bool {
	low, high := spatial.Points{X: x, Y: y}.Bounds()
	extent := max(high[0]-low[0], high[1]-low[1])
	reachX, reachY := max(-low[0], high[0]), max(-low[1], high[1])
	far, near := max(reachX, reachY), min(reachX, reachY)
	if extent == 0 || far > 180 || near > 90 {
		return false
	}
	finerThan := func(per float64) bool {
		return slices.ContainsFunc(x, func(x float64) bool { return x != math.Round(x*per)/per })
	}
	// People lay out a few stations by hand in halves and quarters, and measure a room to the centimeter.
	return 10*extent < far && finerThan(100) || far > 10 && (extent < 1 || 25*extent < far && finerThan(4) ||
		len(x) >= 10 && finerThan(1) && (4*extent < far || extent > 240 && near > 45))
}

// reach returns the largest size of a coordinate.
func reach(axis []float64) float64 { return max(-slices.Min(axis), slices.Max(axis)) }

// strays returns the stations, a fifth at most or else one, that lie over five degrees from the others'
// middle and many times farther than those do.
func strays(x, y []float64) (far []int) {
	if len(x) < 3 {
		return nil
	}
	sorted := func(value func(i int) float64) (sample []float64) {
		for i := 0; i < len(x); i += 1 + len(x)/1000 {
			sample = append(sample, value(i))
		}
		slices.Sort(sample)
		return sample
	}
	xs, ys := sorted(func(i int) float64 { return x[i] }), sorted(func(i int) float64 { return y[i] })
	n := len(xs)
	midX, midY := xs[n/2], ys[n/2]
	distance := func(i int) float64 {
		return max(math.Abs(aroundEarth(x[i]-midX)), math.Abs(aroundEarth(y[i]-midY)))
	}
	limit := 5 + 20*sorted(distance)[n-1-max(1, n/5)]
	for i := range x {
		if (math.Abs(x[i]-midX) > limit || math.Abs(y[i]-midY) > limit) && distance(i) > limit { // the first test is only quicker
			far = room.Append(far, i)
		}
	}
	return far
}

// aroundEarth shortens a difference of degrees that crosses the date line.
func aroundEarth(degrees float64) float64 {
	if math.Abs(degrees) > 180 {
		return 360 - math.Abs(degrees)
	}
	return degrees
}

// without returns an axis less some stations, which are in rising order.
func without(axis []float64, stations []int) []float64 {
	rest, from := room.Grow([]float64(nil), len(axis)), 0
	for _, i := range stations {
		rest, from = append(rest, axis[from:i]...), i+1
	}
	return append(rest, axis[from:]...)
}

// tellStrays names the stations in degrees that are likely to be slips.
func (rd *reading) tellStrays(x, y []float64) {
	var zero, far tally
	for i := range x {
		if x[i] == 0 && y[i] == 0 {
			zero.add(i)
		}
	}
	for _, i := range strays(x, y) {
		if x[i] != 0 || y[i] != 0 {
			far.add(i)
		}
	}
	if zero.count > 0 && zero.count < len(x) {
		rd.warn("%s at latitude 0, longitude 0, which often stands for no position (the first is %s)", plural(zero.count, "station"), rd.where(rd.stations.place(zero.first)))
	}
	if far.count > 0 {
		rd.warn("%s far from all others, perhaps with the coordinates swapped or a sign lost (the first is %s)", plural(far.count, "station"), rd.where(rd.stations.place(far.first)))
	}
}
