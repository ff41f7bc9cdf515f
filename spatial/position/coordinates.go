package position

import (
	"bytes"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/position/internal/columns"
)

// coordinates parses the position in a row, and returns how many axes it has: 0 if there is none.
func (r *rows) coordinates(row *tabular.Row, at *spatial.Point) (dim int, err error) {
	p := r.plan
	cells, err := r.positionCells(row)
	if err != nil {
		return 0, err
	}
	missing := -1
	for a, cell := range cells {
		if len(cell) == 0 {
			if missing < 0 {
				missing = a
			}
			continue
		}
		if p.Geographic {
			at[a], err = parseDegrees(cell, "NSEW"[2*a:2*a+2])
			if p.Hemispheres && bytes.EqualFold(row.Cell(p.Axes[a]+1), []byte("SW"[a:a+1])) {
				at[a] = -math.Abs(at[a])
			}
		} else {
			at[a], err = r.numbers.Parse(cell)
		}
		if err != nil && !slices.ContainsFunc(cells, hasValue) {
			return 0, nil
		} else if err != nil {
			return 0, text.Errorf(row.Place, "%s in %s %v", text.Quote(cell), p.Name(p.Axes[a]), err)
		}
		dim++
	}
	if dim > 0 && (missing == 0 || missing == 1) { // a z that is missing throughout is a plane
		return 0, text.Errorf(row.Place, "%s is empty but another coordinate is not; fill it in, or empty them all to skip the station", p.Name(p.Axes[missing]))
	}
	return dim, nil
}

func hasValue(cell []byte) bool { return len(cell) > 0 && !tabular.IsGap(cell) }

// positionCells returns the text of each coordinate, in the order of the plan's axes.
func (r *rows) positionCells(row *tabular.Row) ([][]byte, error) {
	p := r.plan
	if !p.Packed {
		for a, column := range p.Axes {
			r.cells[a] = row.Cell(column)
		}
		return r.cells[:len(p.Axes)], nil
	}
	cell := row.Cell(p.Axes[0])
	cells, err := columns.Unpack(r.cells[:0], cell)
	switch {
	case err == columns.ErrShape:
		r.shapes++
	case err != nil:
		return nil, text.Errorf(row.Place, "%s in %s %v", text.Quote(cell), p.Name(p.Axes[0]), err)
	case len(cells) > 0 && p.Swapped:
		cells[0], cells[1] = cells[1], cells[0]
	}
	return cells[:min(len(cells), len(p.Axes))], nil
}

func isOnEarth(lat, lon float64) bool { return math.Abs(lat) <= 90 && lon >= -180 && lon <= 360 }

// offEarth blames the one value if the other rows show that the columns are right.
func (r *rows) offEarth(place int, at spatial.Point) error {
	// Radios and phones store degrees as whole numbers. Meters on a map grid stay below ten million.
	if at[0] == math.Trunc(at[0]) && max(math.Abs(at[0]), math.Abs(at[1])) > 1e7 && isOnEarth(at[0]/1e7, at[1]/1e7) {
		scale := "10^7"
		if isOnEarth(at[0]/1e6, at[1]/1e6) {
			scale = "10^6 or 10^7"
		}
		return notOnEarth(place, at[0], at[1], "; the values look like degrees times "+scale+", so divide them by that")
	}
	good, bad, fitSwapped := 0, 0, isOnEarth(at[1], at[0])
	for _, row := range r.plan.Data {
		var other spatial.Point
		if dim, _ := r.coordinates(&row, &other); dim == 0 || row.Place == place { // a faulty row shows nothing
			continue
		}
		if fitSwapped = fitSwapped && isOnEarth(other[1], other[0]); isOnEarth(other[0], other[1]) {
			good++
		} else {
			bad++
		}
	}
	// Swapped columns put many rows out of range, and a slip of the hand one or two.
	if good <= bad || fitSwapped && 20*bad > good {
		return notOnEarth(place, at[0], at[1], "; if they are swapped give --columns lat=A,lon=B, and if they are not degrees, --columns x=A,y=B")
	}
	axis, name, limits := 0, "latitude", "-90 to 90"
	if math.Abs(at[0]) <= 90 {
		axis, name, limits = 1, "longitude", "-180 to 360"
	}
	return text.Errorf(place, "the %s %s in %s is out of range, which is %s; correct it, or empty the position to skip the station",
		name, appendFloat(nil, at[axis]), r.plan.Name(r.plan.Axes[axis]), limits)
}

func notOnEarth(place int, lat, lon float64, advice string) error {
	return text.Errorf(place, "latitude %s, longitude %s is not on Earth%s", appendFloat(nil, lat), appendFloat(nil, lon), advice)
}

// tellShapes accounts for the records that held a line or a polygon.
func (rd *reading) tellShapes(shapes int) error {
	switch {
	case shapes > 0 && rd.stations.len() == 0:
		return text.Errorf(0, "the file has no stations: it holds lines or polygons, and only points are read")
	case shapes > 0 && rd.stations.skipped.count > 0:
		rd.warn("only points are read, and %s had another geometry", plural(shapes, "record"))
	}
	return nil
}
