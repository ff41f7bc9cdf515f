// Package table holds a table with a header in memory, and selects rows from it.
package table

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/sinrsim/sinrsim/internal/base/spelling"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/number"
	"github.com/sinrsim/sinrsim/internal/files/tabular"
)

// ListSeparator joins the values of a cell that has several.
const ListSeparator = " | "

// Table is a header and some of a file's rows.
type Table struct {
	Name    string
	Columns []string
	Rows    []Row
	Warning string // tells of rows that were left out

	omitted []string        // the file's other columns
	parsers []number.Parser // for each column; nil if every number is as programs write it
}

// Row has one cell per column.
type Row struct {
	Line  int
	Cells []string
}

// matches returns the positions of the names that equal name, or else of those that do in any
// letter case.
func matches(names []string, name string) (found []int) {
	exact := slices.Contains(names, name)
	for i, other := range names {
		if other == name || !exact && strings.EqualFold(other, name) {
			found = append(found, i)
		}
	}
	return found
}

// Has reports whether there is a column of that name, in any letter case. If there are two, Index
// says so.
func (t *Table) Has(column string) bool { return matches(t.Columns, column) != nil }

// Spelling returns a column's name as the table has it. A flag's column has _ for -, and the flag's
// own spelling finds it too.
func (t *Table) Spelling(column string) string {
	if other := strings.ReplaceAll(column, "-", "_"); !t.Has(column) && t.Has(other) {
		column = other
	}
	if found := matches(t.Columns, column); len(found) == 1 {
		return t.Columns[found[0]]
	}
	return column
}

// Index returns a column's position.
func (t *Table) Index(column string) (int, error) {
	column = t.Spelling(column)
	all := slices.Concat(t.Columns, t.omitted)
	switch found := matches(t.Columns, column); {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return 0, usage.Errorf("%s has two columns that %q may name: %q and %q", t.Name, column, t.Columns[found[0]], t.Columns[found[1]])
	case column == "D" && matches(all, "diameter") != nil:
		return 0, usage.Errorf(`%s has no column "D"; write "diameter"`, t.Name)
	}
	return 0, usage.Errorf("%s has no column %q; the nearest is %q", t.Name, column, spelling.Nearest(column, all))
}

// Texts returns a column's cells, all empty if there is no such column. Of two it takes the first.
func (t *Table) Texts(column string) []string {
	texts := make([]string, len(t.Rows))
	if found := matches(t.Columns, column); found != nil {
		for i, row := range t.Rows {
			texts[i] = row.Cells[found[0]]
		}
	}
	return texts
}

// Numbers returns a column's values, with NaN where one is missing.
func (t *Table) Numbers(column string) ([]float64, error) {
	at, err := t.Index(column)
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(t.Rows))
	for i, row := range t.Rows {
		var ok bool
		if values[i], ok = t.number(at, row.Cells[at]); !ok {
			return nil, usage.Errorf("%s:%d: %s is %q, which is not a plain number%s", t.Name, row.Line, column, row.Cells[at], number.Advice(row.Cells[at]))
		}
	}
	return values, nil
}

func (t *Table) number(column int, cell string) (float64, bool) {
	if cell == "" || tabular.IsGap(cell) {
		return math.NaN(), true
	}
	if t.parsers != nil && strings.ContainsAny(cell, ".,") {
		p := t.parsers[column]
		if p.PointsMayGroup() && strings.Contains(cell, ".") {
			return 0, false
		}
		value, err := p.Parse([]byte(cell))
		return value, err == nil
	}
	value, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		value, err = new(number.Parser).Parse([]byte(cell))
	}
	return value, err == nil
}

// Varies reports whether a column holds more than one value, empty cells and slips of typing aside.
func (t *Table) Varies(column string) bool {
	filled := slices.DeleteFunc(t.Texts(column), func(cell string) bool { return cell == "" })
	return slices.ContainsFunc(filled, func(cell string) bool { return cell != filled[0] && plain(cell) != plain(filled[0]) })
}

// With returns a table of the same columns with other rows.
func (t *Table) With(rows []Row) *Table {
	other := *t
	other.Rows = rows
	return &other
}

// Where keeps the rows in which the column has one of the values. Numbers are compared as
// numbers, so 1e3 finds 1000.
func (t *Table) Where(column string, values ...string) (*Table, error) {
	at, err := t.Index(column)
	if err != nil {
		return nil, err
	}
	if err := t.checkSpelling(at); err != nil {
		return nil, err
	}
	var rows []Row
	for _, row := range t.Rows {
		if slices.ContainsFunc(values, func(value string) bool { return t.holds(at, row.Cells[at], value) }) {
			rows = append(rows, row)
		}
	}
	return t.With(rows), nil
}

// Matching keeps the rows that have, in each of the columns, one of its values.
func (t *Table) Matching(wanted map[string][]string) (_ *Table, err error) {
	for _, column := range slices.Sorted(maps.Keys(wanted)) {
		if t, err = t.Where(column, wanted[column]...); err != nil {
			return nil, err
		}
	}
	return t, nil
}

func (t *Table) holds(column int, cell, value string) bool {
	if want, err := strconv.ParseFloat(value, 64); err == nil {
		if got, ok := t.number(column, cell); ok && got == want {
			return true
		}
	}
	value = norm.NFC.String(value)
	return cell == value || (value == "true" || value == "false") && strings.EqualFold(cell, value) || slices.Contains(strings.Split(cell, ListSeparator), value)
}

// Group is the rows that agree in some columns.
type Group struct {
	*Table
	// Label names the group: words as they are, numbers with their column's name.
	Label string
}

// Split groups the rows by the columns, in order of first appearance.
func (t *Table) Split(columns ...string) ([]Group, error) {
	positions := make([]int, len(columns))
	for i, column := range columns {
		var err error
		if positions[i], err = t.Index(column); err != nil {
			return nil, err
		}
		if err := t.checkSpelling(positions[i]); err != nil {
			return nil, err
		}
	}
	var groups []Group
	seen := map[string]int{}
	cells := make([]string, len(columns))
	for _, row := range t.Rows {
		for i, at := range positions {
			cells[i] = row.Cells[at]
		}
		key := strings.Join(cells, "\x00")
		if _, ok := seen[key]; !ok {
			seen[key] = len(groups)
			groups = append(groups, Group{t.With(nil), t.label(positions, cells)})
		}
		group := groups[seen[key]]
		group.Rows = append(group.Rows, row)
	}
	return groups, nil
}

func (t *Table) label(columns []int, cells []string) string {
	var parts []string
	for i, cell := range cells {
		if cell == "" {
			continue
		}
		if _, numeric := t.number(columns[i], cell); numeric || cell == "true" || cell == "false" {
			cell = t.Columns[columns[i]] + " = " + cell
		}
		parts = append(parts, cell)
	}
	return strings.Join(parts, ", ")
}
