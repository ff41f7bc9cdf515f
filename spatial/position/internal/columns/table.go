// Package columns works out which columns of a table are the coordinates and the id.
package columns

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/sinrsim/sinrsim/internal/files/number"
	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

// Promise is a first row that holds one whole number, which must be the number of rows.
type Promise struct{ Rows, Place int }

// Vocabulary returns what tells the header of a position file from its titles and its data.
func (r Request) Vocabulary() tabular.Vocabulary {
	return tabular.Vocabulary{
		Proves:   func(cells []string) bool { return NamesPair(cells) || r.NamedIn(cells) },
		Suggests: namesOneCoordinate,
		Packed:   packedNumbers,
		Kind:     kindOf,
		Units:    unitsOf,
	}
}

// Survey plans a table from its first rows, which are not from delimited text.
func Survey(sample []tabular.Row, r Request) (*Plan, error) {
	return PlanTable(tabular.Survey(sample, false, r.Vocabulary()), r)
}

// PlanTable chooses the columns of a table that has been surveyed.
func PlanTable(shape *tabular.Shape, r Request) (*Plan, error) {
	p := &Plan{Shape: *shape}
	switch {
	case len(p.Data) == 0:
		return nil, text.Errorf(0, "the file has no stations: %s", nothingIn(p.Titles, p.Names))
	case p.Names == nil:
		p.Names = r.asHeader(p.Width())
		p.takeBounds()
	case !slices.ContainsFunc(p.Data, func(row tabular.Row) bool { return len(row.Cells) >= p.MinCells }):
		return nil, text.Errorf(p.Data[0].Place, "the row is short, as are the others: the header has %d cells; if it is a title, start it with #", p.MinCells)
	}
	if err := choose(p, r); err != nil {
		return nil, err
	}
	p.MinCells = max(p.MinCells, slices.Max(p.Axes)+1, p.ID+1)
	return p, p.checkTitles()
}

func nothingIn(rows []tabular.Row, names []string) string {
	switch {
	case len(rows) == 0:
		return "it is empty or holds only comments"
	case names != nil:
		return "no rows follow its header (one that starts with # is a comment, unless its first cell is in quotes)"
	}
	return "found no rows of numbers, and no format that --format lists"
}

// namesOneCoordinate holds only for a short row: one name among the many words of a title is a
// coincidence.
func namesOneCoordinate(cells []string) bool {
	return !slices.ContainsFunc(cells[min(2, len(cells)):], func(cell string) bool { return cell != "" }) &&
		slices.ContainsFunc(parseNames(cells), func(n name) bool { return n.role != noRole && n.plain })
}

func kindOf(text string) tabular.Kind {
	switch n := parseName(text); {
	case n.role != noRole:
		return tabular.Value
	case n.idRank(0) != notID:
		return tabular.ID
	}
	return tabular.Other
}

// unitsOf returns the units of the columns, if the row holds units and no numbers.
func unitsOf(row *tabular.Row, names []string) []string {
	if row.Numbers() > 0 {
		return nil
	}
	units, found, only := make([]string, len(names)), false, true
	for i, n := range parseNames(names) {
		cell := string(row.Cell(i))
		units[i] = unitWords[strings.ToLower(strings.Trim(cell, "()[]"))]
		if units[i] == "" && n.role == noRole {
			units[i] = number.UnitOfPower(cell).Name
		}
		isUnit := units[i] != "" || brackets().FindString(cell) == cell
		only = only && (isUnit || cell == "-")
		if n.role != noRole && n.plain && cell != "" {
			if !isUnit && cell != "-" {
				return nil
			}
			found = found || isUnit
		}
	}
	if !found && !only {
		return nil
	}
	return units
}

// checkTitles makes sure that no row above the table is a station.
func (p *Plan) checkTitles() error {
	for i, row := range p.Titles {
		filled, numbers := row.Filled(), row.Numbers()
		coordinates := !slices.ContainsFunc(p.Axes, func(column int) bool { return !tabular.IsNumber(row.Cell(column)) })
		if count, err := strconv.Atoi(string(row.Cell(0))); err == nil && filled == 1 && p.Header == 0 && i == len(p.Titles)-1 {
			p.Promised = Promise{count, row.Place}
			continue
		}
		switch {
		case p.Header > 0 && coordinates && len(row.Cells) >= p.MinCells && filled <= p.MaxCells && !bytes.HasSuffix(row.Cell(0), []byte(":")) && (numbers == filled || p.MinCells > 2):
			return text.Errorf(row.Place, "this row looks like a station but stands above the header; move it, or start it with #")
		case p.Header == 0 && (numbers == filled || tabular.IsNumber(row.Cell(0)) && 2*numbers >= filled || numbers > 0 && numbers == filled-1 && filled > 2):
			return p.WrongLength(&row)
		case p.Header == 0 && numbers > 0:
			p.Warnings = append(p.Warnings, "skipped "+text.Quote(bytes.Join(row.Cells, []byte(" ")))+" as a title, since it does not fit the columns")
		}
	}
	return nil
}

// CheckOnce refuses a record that gives a column that is read twice.
func (p *Plan) CheckOnce(place int, twice []int) error {
	for _, column := range twice {
		if slices.Contains(p.Used(), column) {
			return text.Errorf(place, "the record has %s twice", p.Name(column))
		}
	}
	return nil
}

// WrongLength returns the error for a row that has too few or too many cells.
func (p *Plan) WrongLength(row *tabular.Row) error {
	return p.Shape.WrongLength(row, " (--format names another delimiter, or decimal-comma)")
}
