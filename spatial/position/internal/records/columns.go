package records

import (
	"hash/maphash"

	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/spatial/position/internal/columns"
	"github.com/sinrsim/sinrsim/spatial/position/internal/jsonwalk"
)

var keySeed = maphash.MakeSeed()

// planColumns plans an object of columns, {"x": [1, 2], "y": [3, 4]} or the default of pandas,
// {"x": {"0": 1, "1": 2}, ...}. It reports false if v is not one.
func (l *List) planColumns(v jsonwalk.Value, r columns.Request) bool {
	var names []string
	var members []jsonwalk.Value
	for key, member := range v.Items() {
		if first := member.First(); first != nil && first.IsScalar() && len(key) <= maxName {
			if names, members = append(names, string(key)), append(members, member); len(names) > maxFields {
				return false
			}
		}
	}
	if !columns.NamesPair(names) && !r.NamedIn(names) {
		return false
	}
	cells := make([][]jsonwalk.Value, len(members))
	labels := make([]uint64, len(members)) // a digest of each column's keys, in order
	for c, column := range members {
		for key, item := range column.Items() {
			cells[c], labels[c] = room.Append(cells[c], item), labels[c]*31+maphash.Bytes(keySeed, key)+1
		}
		if len(cells[c]) > len(l.Records) {
			l.Records = cells[c]
		}
	}
	row := tabular.Row{Cells: make([][]byte, len(members))}
	l.Next = func() (*tabular.Row, error) {
		if row.Place == len(l.Records) {
			return nil, nil
		}
		for c := range cells {
			if row.Cells[c] = nil; row.Place < len(cells[c]) {
				row.Cells[c] = text.Trim(cells[c][row.Place].Text())
			}
		}
		row.Place++
		return &row, nil
	}
	l.Sample, _ = tabular.Sample(l.Next) // this source cannot fail
	if l.Plan, l.Err = columns.Choose(names, l.Sample, r); l.Err != nil {
		return true
	}
	first := l.Plan.Axes[0]
	for _, c := range l.Plan.Used() {
		if labels[c] != labels[first] {
			l.Err = text.Errorf(0, "the columns %s and %s differ in length or in their keys", l.Plan.Name(first), l.Plan.Name(c))
		}
	}
	l.Records, l.weight = cells[first], len(cells[first])
	return true
}
