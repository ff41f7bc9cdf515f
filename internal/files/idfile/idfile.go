// Package idfile reads the small text formats that refer to stations by id: rounds, events, wake times and
// consensus inputs.
package idfile

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/number"
)

// IDs maps between stations and their ids.
type IDs interface {
	Find(id string) (station int, ok bool)
	Text(station int) string
	Consecutive() (first int64, ok bool)
}

// Stations are those that a file may name.
type Stations struct {
	IDs IDs
	N   int
}

// Find returns the station that has an id.
func (s Stations) Find(id string) (int, error) {
	station, ok := s.lookUp(id)
	if !ok {
		return 0, usage.Errorf("no station has the id %.40q; the ids begin with %s and end with %s", id, s.IDs.Text(0), s.IDs.Text(s.N-1))
	}
	return station, nil
}

// lookUp also tries the spellings that look the same: macOS and Windows store accents differently.
// And it tries 7 for 7.0, which pandas and numpy make of it.
func (s Stations) lookUp(id string) (station int, ok bool) {
	if station, ok = s.IDs.Find(id); !ok && utf8.RuneCountInString(id) != len(id) {
		id = strings.ReplaceAll(id, "\u00a0", " ")
		if station, ok = s.IDs.Find(norm.NFC.String(id)); !ok {
			station, ok = s.IDs.Find(norm.NFD.String(id))
		}
	}
	if !ok && strings.ContainsAny(id, ".,") && !number.Doubtful([]byte(id)) {
		if x, err := number.EitherMark([]byte(id)); err == nil && math.Abs(x) < 1<<53 && x == math.Trunc(x) {
			station, ok = s.IDs.Find(strconv.FormatInt(int64(x), 10))
		}
	}
	return station, ok && station < s.N
}
