// Package nodes presents the nodes of a graph file, or the points of a map, as a table. Their
// attributes are its columns, so they are chosen as in any other table.
package nodes

import (
	"bytes"

	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/spatial/position/internal/columns"
)

// maxColumns bounds the distinct attributes that are kept.
const maxColumns = 2000

// List holds records that each have some of the columns.
type List struct {
	Kind     string // the format's name
	Names    []string
	Warnings []string
	// Moves counts the changes of position that stand apart from the records, from the line FirstMove on.
	Moves, FirstMove int
	// Steps are SUMO's, also those without records.
	Steps []Step

	columns map[string]int
	fields  []field
	records []record
}

// Step is a time at which a trace lists its stations.
type Step struct {
	Time  string
	Place int
}

type field struct {
	column int
	value  []byte
}

type record struct{ line, firstField int }

func (l *List) begin(line int) { l.records = room.Append(l.records, record{line, len(l.fields)}) }

func (l *List) set(name string, value []byte) {
	if value = text.Trim(value); len(value) == 0 {
		return
	}
	column, known := l.columns[name]
	if !known {
		if column = len(l.Names); column == maxColumns {
			return
		} else if column == 0 {
			l.columns = map[string]int{}
		}
		room.Take(len(name), 1)
		l.Names, l.columns[name] = append(l.Names, name), column
	}
	room.Take(len(value), 1)
	l.fields = room.Append(l.fields, field{column, bytes.Clone(value)})
}

// Plan chooses the columns, from records spread over the whole list.
func (l *List) Plan(r columns.Request) (*columns.Plan, error) {
	if len(l.records) == 0 {
		return nil, text.Errorf(0, "the file has no stations: it is %s, without nodes or points", l.Kind)
	}
	var sample []tabular.Row
	for i := 0; i < len(l.records); i += 1 + len(l.records)/tabular.SampleRows {
		row := tabular.Row{Cells: make([][]byte, len(l.Names))}
		l.fill(&row, i)
		sample = append(sample, row)
	}
	plan, err := columns.Choose(l.Names, sample, r.OnlyNamed())
	if fault, ok := err.(*text.Error); ok {
		fault.Cause = "read as " + l.Kind + ": " + fault.Cause
	}
	plan.Warnings = append(plan.Warnings, l.Warnings...)
	return plan, err
}

// fill makes row the i-th record, and returns the columns that it gives more than once.
func (l *List) fill(row *tabular.Row, i int) (twice []int) {
	end := len(l.fields)
	if i+1 < len(l.records) {
		end = l.records[i+1].firstField
	}
	clear(row.Cells)
	row.Place = l.records[i].line
	for _, f := range l.fields[l.records[i].firstField:end] {
		if row.Cells[f.column] != nil {
			twice = room.Append(twice, f.column)
		}
		row.Cells[f.column] = f.value
	}
	return twice
}

// Rows returns a row for each record.
func (l *List) Rows(plan *columns.Plan) tabular.Source {
	next, row := 0, tabular.Row{Cells: make([][]byte, len(l.Names))}
	return func() (*tabular.Row, error) {
		if next == len(l.records) {
			return nil, nil
		}
		twice := l.fill(&row, next)
		if err := plan.CheckOnce(row.Place, twice); err != nil {
			return nil, err
		}
		next++
		return &row, nil
	}
}
