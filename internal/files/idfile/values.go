package idfile

import (
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

// columns says where a line has its id and its number, and how many fields it has.
type columns struct{ id, value, count int }

// columnsOf follows a header's names where it knows them, and else takes the id to come first.
func columnsOf(header []string) (columns, error) {
	named := func(names ...string) int {
		return slices.IndexFunc(header, func(field string) bool { return slices.Contains(names, strings.ToLower(field)) })
	}
	id, value := named("id", "station", "node", "name"), named("round", "value", "input")
	switch {
	case id >= 0 && value >= 0:
		return columns{id, value, len(header)}, nil
	case len(header) != 2:
		return columns{}, usage.Errorf("expected two columns, or a header that names id and round or value")
	case id == 1 || value == 0:
		return columns{1, 0, 2}, nil
	}
	return columns{0, 1, 2}, nil
}

// wholeNumber also takes 7.0 and 1e+05, as pandas and R write them, but not 1.200, which may be 1200.
func wholeNumber(field string) (uint64, bool) {
	if strings.ContainsAny(field, "eE") {
		x, err := strconv.ParseFloat(field, 64)
		return uint64(x), err == nil && x >= 0 && x < 1<<53 && x == math.Floor(x)
	}
	value, err := strconv.ParseUint(strings.TrimSuffix(field, ".0"), 10, 64)
	return value, err == nil
}

// Values reads lines of an id and a whole number up to most, with or without a header. It returns
// the numbers by station, and which stations have one.
func Values(r io.Reader, path string, stations Stations, most uint64) (values []uint64, given []bool, err error) {
	values, given = make([]uint64, stations.N), make([]bool, stations.N)
	var at columns
	err = eachLine(r, path, func(fields []string) (err error) {
		if len(fields) == 0 {
			return nil
		}
		if at.count == 0 {
			_, unknown := stations.Find(fields[0])
			if _, notNumber := strconv.ParseFloat(fields[len(fields)-1], 64); unknown != nil && notNumber != nil {
				at, err = columnsOf(fields)
				return err
			}
			at = columns{0, 1, 2}
		}
		if len(fields) != at.count {
			return usage.Errorf("expected %d fields, with an id and a whole number, but found %d; an id with spaces needs quotes", at.count, len(fields))
		}
		station, unknown := stations.Find(fields[at.id])
		value, whole := wholeNumber(fields[at.value])
		switch {
		case unknown != nil:
			return unknown
		case !whole || value > most:
			return usage.Errorf("expected a whole number from 0 to %d, not %.40q", most, fields[at.value])
		case given[station]:
			return usage.Errorf("station %s is listed twice", fields[at.id])
		}
		values[station], given[station] = value, true
		return nil
	})
	return values, given, err
}
