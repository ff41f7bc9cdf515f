package position

import (
	"bytes"
	"math"
	"sort"

	"github.com/sinrsim/sinrsim/internal/files/number"
	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

// stations collects what the parsers find, and makes the checks that all formats share.
type stations struct {
	limit, idleLimit int
	geographic       bool // the axes are latitude and longitude
	axes             [3][]float64
	dim              int
	jumps            []jump // the stations whose place is not the one after that of the last
	skipped          tally
	idle             int // records skipped since the last station

	ids        IDs
	idOptional bool // bad ids are dropped with a warning
	idGuessed  bool // so are ids with a gap
	idDropped  bool
	idAdvice   string // how to do without the ids
}

// jump says that from a station on, its place in the file is its number plus shift.
type jump struct{ station, shift int }

func (s *stations) place(i int) int {
	return i + s.jumps[sort.Search(len(s.jumps), func(j int) bool { return s.jumps[j].station > i })-1].shift
}

// tally counts records of one kind, and remembers where the first was.
type tally struct{ count, first int }

func (t *tally) add(place int) {
	if t.count++; t.count == 1 {
		t.first = place
	}
}

func (s *stations) len() int { return len(s.axes[0]) }

// isAt reports whether there is a station i, and at that place.
func (s *stations) isAt(i int, at []float64) bool {
	for a, x := range at {
		if i >= s.len() || s.axes[a][i] != x {
			return false
		}
	}
	return true
}

func (s *stations) tooMany(place int) error {
	return text.Errorf(place, "the file has more than the limit of %d stations", s.limit)
}

// skip counts a record without a position.
func (s *stations) skip(place int) error {
	s.skipped.add(place)
	if s.idle++; s.idle > s.idleLimit {
		return text.Errorf(place, "more than the limit of %d records in a row have no position", s.idleLimit)
	}
	return nil
}

func (rd *reading) add(place int, at []float64) error {
	s := &rd.stations
	switch n := s.len(); {
	case n == 0:
		s.dim = len(at)
	case n == s.limit:
		return s.tooMany(place)
	case len(at) != s.dim:
		return text.Errorf(place, "this station has %s, but the one at %s has %d", plural(len(at), "coordinate"), rd.where(s.place(0)), s.dim)
	}
	if s.geographic && !isOnEarth(at[0], at[1]) {
		return notOnEarth(place, at[0], at[1], "")
	}
	if n, last := s.len(), len(s.jumps)-1; n == 0 || place-n != s.jumps[last].shift {
		s.jumps = room.Append(s.jumps, jump{n, place - n})
	}
	s.idle = 0
	for a, x := range at {
		s.axes[a] = room.Append(s.axes[a], x)
	}
	return nil
}

func (rd *reading) addID(place int, id []byte) error {
	s := &rd.stations
	switch {
	case s.idDropped:
	case len(id) > 0:
		s.ids.add(id)
	case s.idOptional || s.idGuessed:
		rd.dropIDs("is empty at " + rd.where(place))
	default:
		return text.Errorf(place, "the station has no id in %s%s", rd.idSource, s.idAdvice)
	}
	return nil
}

func (rd *reading) dropIDs(why string) {
	rd.warn("stations are numbered from 0, since %s %s", rd.idSource, why)
	rd.stations.ids, rd.stations.idDropped = IDs{}, true
}

func (rd *reading) finishIDs() error {
	s := &rd.stations
	s.ids = withoutFractions(s.ids)
	earlier, later, repeated := s.ids.index()
	if !repeated {
		return nil
	}
	id, place := text.Quote(s.ids.Text(later)), s.place(later)
	if s.idOptional {
		rd.dropIDs("repeats " + id + " at " + rd.where(place))
		return nil
	}
	return text.Errorf(place, "the id %s is repeated from %s%s", id, rd.where(s.place(earlier)), s.idAdvice)
}

// withoutFractions undoes what numpy and pandas do to whole-number ids, 7.000e+00 and 7.0, if all
// the ids are such numbers.
func withoutFractions(ids IDs) IDs {
	if ids.ends == nil {
		return ids
	}
	var whole IDs
	for i := range ids.ends {
		id := ids.bytes(i)
		n, ok := wholeNumber(id)
		if !ok {
			x, err := number.Plain(bytes.Replace(id, []byte(","), []byte("."), 1))
			padded := len(id) > 1 && id[0] == '0' && id[1] != '.' && id[1] != ','
			grouped := len(id) > 4 && id[len(id)-4] == ',' // 1,000
			if err != nil || padded || grouped || !bytes.ContainsAny(id, ".,") || x != math.Trunc(x) || math.Abs(x) >= 1<<53 {
				return ids
			}
			n = int64(x)
		}
		whole.addNumber(n)
	}
	return whole
}

// plainNumbers appends the coordinates of a format that programs write.
func plainNumbers(at []float64, place int, cells ...[]byte) ([]float64, error) {
	for _, cell := range cells {
		x, err := number.Plain(text.Trim(cell))
		if err != nil {
			return nil, text.Errorf(place, "the coordinate %s %v", text.Quote(text.Trim(cell)), err)
		}
		at = append(at, x)
	}
	return at, nil
}
