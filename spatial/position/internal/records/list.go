package records

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/spatial/position/internal/columns"
	"github.com/sinrsim/sinrsim/spatial/position/internal/jsonwalk"
)

// List is a part of a document that may hold the stations. The place of a row is its record, from 1.
type List struct {
	Path    string // such as "data.stations"; empty at the top
	GeoJSON bool
	Records []jsonwalk.Value
	Plan    *columns.Plan
	Sample  []tabular.Row  // rows that come before those of Next
	Next    tabular.Source // the remaining rows
	Shapes  int            // lines and polygons that Next has met
	Err     error          // why there is no plan

	keys   [][]byte // of records that are members of an object
	weight int      // about how many records have a position
	nested bool
}

func (l *List) key(i int) []byte {
	if l.keys == nil {
		return nil
	}
	return l.keys[i]
}

// planObjects plans a list of objects from records spread over all of it.
func (l *List) planObjects(planar bool, r columns.Request) {
	f := newFlattener(planar)
	var sample []tabular.Row
	for i := 0; i < len(l.Records); i += 1 + len(l.Records)/tabular.SampleRows {
		f.flatten(l.key(i), l.Records[i])
		room.Take(len(f.row.Cells), 24)
		sample = append(sample, tabular.Row{Cells: slices.Clone(f.row.Cells), Place: i + 1})
		kind := string(l.Records[i].Get("type").Text())
		l.GeoJSON = l.GeoJSON || kind == "Feature" || kind == "Point" || kind == "MultiPoint"
	}
	l.nested = f.nested && !l.GeoJSON
	prefix := ""
	if l.GeoJSON {
		// The geometry comes before any coordinates among the properties.
		axes := lonLatAxes[:2]
		if planar {
			axes = planeAxes
		}
		if _, bare := f.columns[axes[0]]; !bare {
			prefix = "geometry."
		}
		for a, axis := range axes {
			if _, known := f.columns[prefix+axis]; known || a < 2 {
				f.path = f.path[:0]
				f.set(prefix+axis, nil)
				r = r.WithDefault(axis, prefix+axis)
			}
		}
	}
	f.closed = true
	if l.keys != nil && !slices.ContainsFunc(f.names, func(name string) bool { return strings.EqualFold(name, "id") }) {
		r = r.WithDefault("id", keyColumn)
	}
	if l.Plan, l.Err = columns.Choose(f.names, sample, r.OnlyNamed()); l.Err != nil {
		return
	}
	for _, row := range sample {
		if len(row.Cell(l.Plan.Axes[0])) > 0 {
			l.weight++
		}
	}
	l.weight = l.weight * len(l.Records) / len(sample)
	l.Next = l.objectRows(f, prefix)
}

// objectRows gives a row for each record, and for each further point of a MultiPoint.
func (l *List) objectRows(f *flattener, prefix string) tabular.Source {
	next, point := 0, 0
	var id []byte
	// The points of a MultiPoint share one id, so each gets its number after it.
	numberID := func() {
		if point++; len(id) > 0 && !l.Plan.IDOptional {
			f.row.Cells[l.Plan.ID] = fmt.Appendf(nil, "%s_%d", id, point)
		}
	}
	ownPoints := strings.HasPrefix(l.Plan.Names[l.Plan.Axes[0]], prefix)
	return func() (*tabular.Row, error) {
		if len(f.points) > 1 && next > 0 && ownPoints {
			f.points, f.path = f.points[1:], append(f.path[:0], prefix...)
			for _, column := range l.Plan.Axes {
				f.row.Cells[column] = nil
			}
			f.point(f.points[0])
			numberID()
			return &f.row, nil
		}
		if next == len(l.Records) {
			return nil, nil
		}
		record := l.Records[next]
		f.flatten(l.key(next), record)
		next++
		f.row.Place = next
		if !record.IsObject() && record.Text() != nil {
			return nil, text.Errorf(next, "%s is not an object, as the other records are", text.Quote([]byte(record)))
		}
		if err := l.Plan.CheckOnce(next, f.twice); err != nil {
			return nil, err
		}
		if f.shape != nil {
			l.Shapes++
		}
		if id, point = f.row.Cell(l.Plan.ID), 0; len(f.points) > 1 && ownPoints {
			numberID()
		}
		return &f.row, nil
	}
}

// planArrays plans a list of arrays as a table. The header, if any, is in its first row or is the
// "columns" that pandas writes beside it.
func (l *List) planArrays(header jsonwalk.Value, r columns.Request) {
	var row tabular.Row
	l.Next = func() (*tabular.Row, error) {
		if row.Place == len(l.Records) {
			return nil, nil
		}
		record := l.Records[row.Place]
		row.Cells = row.Cells[:0]
		if key := l.key(row.Place); key != nil {
			row.Cells = append(row.Cells, key)
		}
		row.Place++
		for _, item := range record.Items() {
			if row.Cells = append(row.Cells, text.Trim(item.Text())); len(row.Cells) > text.MaxCells {
				return nil, text.Errorf(row.Place, "the array has more than the limit of %d values", text.MaxCells)
			}
		}
		return &row, nil
	}
	if l.Sample, l.Err = tabular.Sample(l.Next); l.Err != nil {
		return
	}
	if l.keys != nil {
		r = r.WithDefault("id", "1")
	}
	var names []string
	for _, name := range header.Items() {
		if names = append(names, string(name.Text())); len(names) == text.MaxCells {
			break
		}
	}
	if names != nil && l.keys == nil {
		l.Plan, l.Err = columns.Choose(names, l.Sample, r)
	} else if l.Plan, l.Err = columns.Survey(l.Sample, r); l.Err == nil {
		l.Sample = l.Plan.Sample
	}
	l.weight = len(l.Records)
}
