package position

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/spatial/position/internal/columns"
)

// reading is the state of one call of Read, which the parser of each format fills in.
type reading struct {
	name    string
	format  string
	request columns.Request
	chosen  bool // the user gave Options.Columns
	plays   bool // Options.Trace
	beside  *File

	stations stations
	waypoints
	values   map[string][]float64
	powers   powers
	dropped  *constantAxis
	kind     string // for the summary: the format,
	axes     string // where the coordinates came from,
	idSource string // where the ids came from,
	unit     string
	notes    []string // and anything else
	warnings []string

	// Places are lines, unless a parser says otherwise.
	placeNoun string
	placeText func(place int) string
}

func (rd *reading) warn(format string, args ...any) {
	rd.warnings = append(rd.warnings, rd.name+": "+fmt.Sprintf(format, args...))
}

// locate returns the start of a message about a place.
func (rd *reading) locate(place int) string {
	switch {
	case place == 0:
		return rd.name
	case rd.placeText != nil:
		return rd.name + rd.placeText(place)
	}
	return fmt.Sprintf("%s: line %d", rd.name, place)
}

// where names a place inside a sentence.
func (rd *reading) where(place int) string {
	return fmt.Sprintf("%s %d", cmp.Or(rd.placeNoun, "line"), place)
}

func (rd *reading) run(r io.Reader) (*File, error) {
	in, err := text.Open(r)
	if err != nil {
		return nil, err
	}
	rd.stations.idleLimit = in.IdleLimit()
	if err := rd.parse(in); err != nil {
		return nil, err
	}
	// A parser may stop early, and gzip has its checksum at the end.
	if _, err := io.Copy(io.Discard, in); err != nil {
		return nil, err
	}
	s := &rd.stations
	switch {
	case s.len() == 0 && s.skipped.count > 0:
		return nil, text.Errorf(0, "the file has no stations, only %s with no position", plural(s.skipped.count, "record"))
	case s.len() == 0:
		return nil, text.Errorf(0, "the file has no stations, read as %s", rd.kind)
	case s.skipped.count > 0:
		rd.warn("skipped %s with no position (the first is %s)", plural(s.skipped.count, "record"), rd.where(s.skipped.first))
	}
	if err := rd.finishIDs(); err != nil {
		return nil, err
	}
	if in.Guessed() && utf8.RuneCount(s.ids.text) != len(s.ids.text) {
		rd.warn("the file is not UTF-8, so its ids are read as Windows-1252; if they look wrong, save it as UTF-8")
	}
	f := &File{IDs: s.ids, Geographic: s.geographic, Values: rd.values}
	f.Powers, f.AbsolutePowers, f.LikelyPower = rd.powers.ratios, rd.powers.first.Milliwatts != 0, rd.powers.likely
	if err := rd.align(); err != nil {
		return nil, err
	}
	rd.finishPoints(f)
	places, source := stations{jumps: s.jumps}, reading{name: rd.name, placeText: rd.placeText}
	f.dropped, f.locate = rd.dropped, func(station int) string { return source.locate(places.place(station)) }
	if rd.plays {
		if err := rd.finishTrace(f); err != nil {
			return nil, err
		}
	}
	f.Summary, f.Warnings = rd.summary(in.Notes()), rd.warnings
	return f, nil
}

func (rd *reading) finishPoints(f *File) {
	rd.dropConstantAxis([]string{"x", "y", "z"})
	axes := rd.stations.axes
	if f.Geographic {
		f.lat, f.lon = axes[0], axes[1]
		room.Take(len(f.lat), 24)
		f.Points = onEllipsoid(f.lat, f.lon)
		rd.tellStrays(f.lat, f.lon)
	} else {
		f.Points.X, f.Points.Y, f.Points.Z = axes[0], axes[1], axes[2]
	}
}

// dropConstantAxis makes a plane of three axes of which one changes no distance. It returns that
// axis, or -1. The names say where the axes came from.
func (rd *reading) dropConstantAxis(names []string) int {
	s := &rd.stations
	for _, a := range []int{2, 0, 1} {
		if s.axes[2] == nil || rd.beside != nil || !isConstant(s.axes[a]) {
			continue
		}
		name := "z"
		if a < 2 {
			name, rd.axes = names[a], "x, y from "+names[1-a]+", "+names[2]
		}
		rd.notes = append(rd.notes, name+" is constant, so a plane")
		rd.dropped = &constantAxis{a, s.axes[a][0]}
		copy(s.axes[a:], s.axes[a+1:])
		s.axes[2] = nil
		return a
	}
	return -1
}

// constantAxis is one that a file has lost, with the value that all its stations had on it.
type constantAxis struct {
	axis  int
	value float64
}

// align gives the stations the axes of Options.Beside.
func (rd *reading) align() error {
	s := &rd.stations
	switch {
	case rd.beside == nil:
	case rd.beside.Geographic && !s.geographic:
		return text.Errorf(0, "the stations have latitudes and longitudes, so this file needs columns named lat and lon too")
	case !rd.beside.Geographic && s.geographic:
		return text.Errorf(0, "the file has latitudes and longitudes, but the stations have x and y")
	case s.axes[2] != nil:
		if d := rd.beside.dropped; d != nil {
			height := s.axes[d.axis]
			for i := range height {
				height[i] -= d.value
			}
			copy(s.axes[d.axis:], s.axes[d.axis+1:])
			s.axes[2] = height
		}
		if rd.beside.Points.Z == nil && isConstant(s.axes[2]) && s.axes[2][0] == 0 {
			s.axes[2] = nil
		}
	}
	return nil
}

func (rd *reading) summary(encodings []string) string {
	kind := rd.kind
	if encodings != nil {
		kind += " (" + strings.Join(encodings, ", ") + ")"
	}
	unit := "in " + cmp.Or(rd.unit, "the file's units")
	if rd.stations.geographic {
		unit = "in degrees on WGS84, distances in meters"
	}
	ids := "stations numbered from 0"
	if rd.stations.ids.len() > 0 {
		ids = "ids from " + rd.idSource
	}
	return strings.Join(append([]string{kind, rd.axes + " " + unit, ids}, rd.notes...), "; ")
}

func isConstant(axis []float64) bool {
	return !slices.ContainsFunc(axis, func(x float64) bool { return x != axis[0] })
}

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
