package position

import (
	"bytes"
	"math"
	"strconv"
	"strings"

	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

const (
	tspNodes   = "NODE_COORD_SECTION"
	tspDisplay = "DISPLAY_DATA_SECTION"
)

type tsplib struct {
	*reading
	weights   string // EDGE_WEIGHT_TYPE
	dimension int
	section   string
	taken     string // the section that the stations come from
	at        []float64
	overSixty tally // GEO coordinates that cannot be degrees and minutes
}

// readTSPLIB takes the node coordinates, or else the display data of an explicit matrix.
func (rd *reading) readTSPLIB(in *text.Input) error {
	t := &tsplib{reading: rd, dimension: -1}
	rd.kind, rd.idSource = "TSPLIB", "the node numbers"
	lines := text.NewLines(in.Reader)
	for t.section != "EOF" && lines.Next() {
		line := text.Trim(lines.Text)
		if _, comment := tabular.Comment(line); comment || len(line) == 0 {
			continue
		}
		isKeyword, err := t.keyword(line, lines.Number)
		if err == nil && !isKeyword && t.taken != "" && t.section == t.taken {
			err = t.node(line, lines.Number)
		}
		if err != nil {
			return err
		}
	}
	if lines.Err != nil {
		return lines.Err
	}
	return t.finish()
}

func (t *tsplib) keyword(line []byte, place int) (bool, error) {
	if line[0] < 'A' {
		return false, nil
	}
	key, value, hasValue := strings.Cut(strings.ToUpper(string(line)), ":")
	key, value = strings.TrimSpace(key), strings.TrimSpace(value)
	if !hasValue && t.section == "" { // some writers leave out the colon
		key, value, hasValue = strings.Cut(key, " ")
		value = strings.TrimSpace(value)
	}
	switch {
	case key == "EOF" || strings.HasSuffix(key, "_SECTION"):
		t.section = key
		if key == tspNodes && t.taken == tspDisplay {
			t.stations, t.taken = stations{limit: t.stations.limit}, ""
		}
		if t.taken == "" && (key == tspNodes || key == tspDisplay) {
			t.taken = key
			t.stations.geographic = key == tspNodes && (t.weights == "GEO" || t.weights == "GEOM")
		}
	case key == "EDGE_WEIGHT_TYPE":
		if t.taken != "" && strings.HasPrefix(value, "GEO") {
			return true, text.Errorf(place, "EDGE_WEIGHT_TYPE must come before the coordinates")
		}
		t.weights = value
	case key == "DIMENSION":
		n, err := strconv.Atoi(value)
		if err != nil || n < 0 || n > t.stations.limit {
			return true, text.Errorf(place, "DIMENSION is %s, not a number of stations up to the limit of %d", text.Quote(value), t.stations.limit)
		}
		t.dimension = n
	case !hasValue:
		return false, nil
	}
	return true, nil
}

func (t *tsplib) node(line []byte, place int) (err error) {
	cells := bytes.Fields(line)
	want := 2
	if t.taken == tspNodes && (strings.HasSuffix(t.weights, "_3D") || len(cells) == 4 && !strings.HasSuffix(t.weights, "_2D") && !t.stations.geographic) {
		want = 3
	}
	if len(cells) != 1+want {
		return text.Errorf(place, "a node is its number and %d coordinates, not %s", want, text.Quote(line))
	}
	if t.at, err = plainNumbers(t.at[:0], place, cells[1:]...); err != nil {
		return err
	}
	if t.stations.geographic && t.weights == "GEO" {
		for a, x := range t.at { // DDD.MM
			degrees, fraction := math.Modf(x)
			minutes := math.Round(fraction*1e12) / 1e10 // without the noise of subtraction
			if t.at[a] = degrees + minutes/60; math.Abs(minutes) > 60.5 {
				t.overSixty.add(place)
			}
		}
	}
	if err := t.add(place, t.at); err != nil {
		return err
	}
	id := cells[0]
	for len(id) > 1 && id[0] == '0' && id[1] >= '0' && id[1] <= '9' { // some instances pad their numbers
		id = id[1:]
	}
	return t.addID(place, id)
}

func (t *tsplib) finish() error {
	n := t.stations.len()
	switch {
	case t.taken == "":
		return text.Errorf(0, "this TSPLIB file has no positions: it has neither a %s nor a %s, and a matrix of distances or a tour does not say where nodes are", tspNodes, tspDisplay)
	case t.dimension >= 0 && t.dimension != n:
		return text.Errorf(0, "DIMENSION is %d but the %s has %s; the file may be cut short", t.dimension, t.taken, plural(n, "node"))
	}
	if t.weights != "" {
		t.kind += " " + strings.Trim(text.Quote(t.weights), `"`)
	}
	t.axes = "x, y, z"[:max(3*t.stations.dim-2, 0)] + " from " + t.taken
	switch {
	case t.taken == tspDisplay:
		t.warn("the positions are the file's display data; its matrix of distances is ignored")
	case t.stations.geographic:
		t.axes = "latitude, longitude from " + t.taken
		if t.weights == "GEO" {
			t.axes += " (DDD.MM)"
		}
	case t.weights != "" && !strings.HasPrefix(t.weights, "EUC_") && !strings.HasPrefix(t.weights, "CEIL_"):
		t.warn("the positions are taken as they are; the distance function %s is not applied", text.Quote(t.weights))
	}
	if t.overSixty.count > 0 {
		t.warn("GEO means degrees and minutes, but %s has over 60 minutes; if the numbers are decimal degrees, change GEO to GEOM", t.where(t.overSixty.first))
	}
	return nil
}
