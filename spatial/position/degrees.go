package position

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/sinrsim/sinrsim/internal/files/number"
	"github.com/sinrsim/sinrsim/spatial"
)

const decimal = `(\d+(?:[.,]\d+)?)`

var angle = regexp.MustCompile(`^([NSEW+-]?)\s*` + decimal +
	`(?:\s*[°º](?:\s*` + decimal + `\s*['′’](?:\s*` + decimal + `\s*(?:["″”]|''))?)?)?\s*([NSEW]?)$`)

// parseDegrees parses a latitude (hemispheres "NS") or a longitude ("EW"), such as -33.9, 33.9 S or
// 33°54'00"S.
func parseDegrees(cell []byte, hemispheres string) (float64, error) {
	x, err := number.EitherMark(cell)
	if err != number.ErrWord {
		return x, err
	}
	parts := angle.FindSubmatch(cell)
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

// looksLikeDegrees recognizes stations that fit on the Earth and span a town or a country far from
// the origin, or the whole globe.
func looksLikeDegrees(x, y []float64) bool {
	low, high := spatial.Points{X: x, Y: y}.Bounds()
	extent := max(high[0]-low[0], high[1]-low[1])
	reachX, reachY := max(-low[0], high[0]), max(-low[1], high[1])
	far, near := max(reachX, reachY), min(reachX, reachY)
	if extent == 0 || far <= 10 || far > 180 || near > 90 {
		return false
	}
	scattered := len(x) >= 10 && slices.ContainsFunc(x, func(x float64) bool { return x != math.Trunc(x) })
	return extent < 1 || scattered && (4*extent < far || extent > 240 && near > 45)
}

// reach returns the largest size of a coordinate.
func reach(axis []float64) float64 { return max(-slices.Min(axis), slices.Max(axis)) }
