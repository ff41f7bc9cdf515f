// Package records finds the list of stations in a JSON document and presents it as a table.
package records

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/spatial/position/internal/columns"
	"github.com/sinrsim/sinrsim/spatial/position/internal/jsonwalk"
)

// These bound the distinct fields that are considered and their names, and so the size of a sample.
const maxFields, maxName = 2000, 4 << 10

var (
	planeAxes  = []string{"x", "y", "z"}
	lonLatAxes = []string{"lon", "lat", "alt"}
	latLonAxes = []string{"lat", "lon", "alt"}
)

// flattener turns nested records into rows, with columns named by path, as in "location.lat".
type flattener struct {
	names   []string
	columns map[string]int
	closed  bool             // new fields are ignored
	planar  bool             // GeoJSON points are in a projected system
	nested  bool             // some record holds a list of its own
	filled  []bool           // which cells of row have been set
	twice   []int            // columns that the record gave more than once
	points  []jsonwalk.Value // the record's GeoJSON points
	shape   []byte           // the type of a geometry that is not points
	row     tabular.Row
	path    []byte
	axesOf  map[string][]string
}

func newFlattener(planar bool) *flattener {
	return &flattener{columns: map[string]int{}, axesOf: map[string][]string{}, planar: planar}
}

// flatten fills row. The key of a record that is a member of an object is its column "key".
func (f *flattener) flatten(key []byte, record jsonwalk.Value) {
	clear(f.row.Cells)
	clear(f.filled)
	f.path, f.twice, f.points, f.shape = f.path[:0], f.twice[:0], f.points[:0], nil
	if key != nil {
		f.set(keyColumn, key)
	}
	if record.IsObject() {
		f.object(record, true)
	}
}

const keyColumn = "(key)"

// object flattens the members of v. If it is the record's own geometry, its points are kept aside.
func (f *flattener) object(v jsonwalk.Value, own bool) {
	for key, member := range v.Items() {
		if len(f.path)+len(key) > maxName {
			continue
		}
		if member.IsScalar() {
			f.set(string(key), member.Text())
			continue
		}
		outer := len(f.path)
		isGeometry := own && outer == 0 && bytes.EqualFold(key, []byte("geometry"))
		if isGeometry {
			key = bytes.ToLower(key)
		}
		switch {
		case bytes.EqualFold(key, []byte("coordinates")) && f.geometry(v, member, own):
		case string(key) == "geometries" && own:
			f.shape = []byte("GeometryCollection")
		case member.IsObject():
			f.path = append(append(f.path, key...), '.')
			f.object(member, isGeometry)
		default:
			f.path = append(append(f.path, key...), '.')
			f.array(member, f.axes(key))
		}
		f.path = f.path[:outer]
	}
}

// geometry handles the coordinates of v and reports true, if v is a GeoJSON geometry.
func (f *flattener) geometry(v, coordinates jsonwalk.Value, own bool) bool {
	switch kind := v.Get("type").Text(); {
	case bytes.EqualFold(kind, []byte("Point")) && coordinates.IsArray():
		f.point(coordinates)
	case string(kind) == "MultiPoint" && own:
		for _, point := range coordinates.Items() {
			f.points = room.Append(f.points, point)
		}
		if len(f.points) > 0 {
			f.point(f.points[0])
		}
	case bytes.HasSuffix(kind, []byte("Polygon")) || bytes.HasSuffix(kind, []byte("LineString")):
		f.shape = kind
	default:
		return false
	}
	return true
}

func (f *flattener) point(coordinates jsonwalk.Value) {
	if f.planar {
		f.array(coordinates, planeAxes)
	} else {
		f.array(coordinates, lonLatAxes)
	}
}

// axes returns the names for the numbers of an array, by what its key says.
func (f *flattener) axes(key []byte) []string {
	axes, known := f.axesOf[string(key)]
	if known || len(f.axesOf) > maxFields {
		return axes
	}
	lower := strings.ToLower(string(key))
	lat, lon := strings.Index(lower, "lat"), max(strings.Index(lower, "lon"), strings.Index(lower, "lng"))
	switch {
	case lat >= 0 && lon > lat:
		axes = latLonAxes
	case lon >= 0 && lat > lon:
		axes = lonLatAxes
	case columns.NamesPlace(string(key)):
		axes = planeAxes
	}
	f.axesOf[string(key)] = axes
	return axes
}

// array gives columns to the first few scalars of an array, numbered from 1 unless axes names them.
func (f *flattener) array(v jsonwalk.Value, axes []string) {
	i := 0
	for _, item := range v.Items() {
		switch {
		case !item.IsScalar():
			f.nested = true
			return
		case i == 3:
			return
		case axes != nil:
			f.set(axes[i], item.Text())
		default:
			f.set(strconv.Itoa(i+1), item.Text())
		}
		i++
	}
}

func (f *flattener) set(key string, value []byte) {
	outer := len(f.path)
	f.path = append(f.path, key...)
	name := f.path
	f.path = f.path[:outer]
	column, known := f.columns[string(name)]
	if !known {
		if f.closed || len(f.names) == maxFields {
			return
		}
		column = len(f.names)
		f.names = append(f.names, string(name))
		f.columns[f.names[column]] = column
		f.row.Cells, f.filled = append(f.row.Cells, nil), append(f.filled, false)
	}
	if f.filled[column] {
		f.twice = room.Append(f.twice, column)
	}
	f.row.Cells[column], f.filled[column] = text.Trim(value), true
}
