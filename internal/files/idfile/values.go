package idfile

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/sinrsim/sinrsim/internal/files/number"
	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

var (
	idNames    = []string{"id", "station", "node", "name", "node id", "station id"}
	valueNames = []string{"round", "value", "input"}
)

func kindOf(name string) tabular.Kind {
	switch name = strings.ReplaceAll(strings.ToLower(name), "_", " "); {
	case slices.Contains(idNames, name):
		return tabular.ID
	case slices.Contains(valueNames, name):
		return tabular.Value
	}
	return tabular.Other
}

// named returns the first columns that a header names as the id and the value, or -1.
func named(header []string) (id, value int) {
	first := func(kind tabular.Kind) int {
		return slices.IndexFunc(header, func(name string) bool { return kindOf(name) == kind })
	}
	return first(tabular.ID), first(tabular.Value)
}

func (s Stations) vocabulary() tabular.Vocabulary {
	return tabular.Vocabulary{
		Kind: kindOf,
		Proves: func(cells []string) bool {
			id, value := named(cells)
			return id >= 0 && value >= 0
		},
		Record: func(row *tabular.Row) bool {
			_, known := s.lookUp(string(row.Cell(0)))
			return known
		},
	}
}

// columnsOf follows a header's names where it knows them, and else takes the id to come first.
// Without a header it returns -1, as the two values of a row may then stand anywhere.
func columnsOf(table *tabular.Reader) (id, value int, err error) {
	if table.Names == nil {
		for _, title := range table.Titles {
			if bytes.ContainsAny(bytes.Join(title.Cells, nil), "0123456789") { // more likely a faulty row than a title
				table.Sample = append(slices.Clone(table.Titles), table.Sample...)
				break
			}
		}
		return -1, -1, nil
	}
	if id, value = named(table.Names); id >= 0 && value >= 0 {
		return id, value, nil
	}
	var filled []int
	for i, name := range table.Names {
		if name != "" || len(table.Names) == 2 {
			filled = append(filled, i)
		}
	}
	switch {
	case len(filled) != 2:
		return 0, 0, text.Errorf(table.Header, "expected two columns, or a header that names id and round or value")
	case id == filled[1] || value == filled[0]:
		return filled[1], filled[0], nil
	}
	return filled[0], filled[1], nil
}

// pairIn returns the two values of a row. A line written by hand may part them in a way of its own.
func pairIn(row *tabular.Row) (id, value string, err error) {
	fields := slices.DeleteFunc(row.Strings(), func(cell string) bool { return cell == "" })
	if len(fields) == 1 && !row.Quoted {
		if parted, _ := tabular.List(nil, fields[0], separators, 3); len(parted) == 2 {
			fields = parted
		}
	}
	if len(fields) != 2 {
		return "", "", text.Errorf(row.Place, "expected 2 fields, with an id and a whole number, but found %d; an id that holds the separator needs quotes", len(fields))
	}
	return fields[0], fields[1], nil
}

// wholeNumber also takes 7.0, 7,00 and 1e+05, as pandas, spreadsheets and R write them. It takes
// 1.200 and 1,200 only where the column has shown what the mark means.
func wholeNumber(cell string, numbers number.Parser) (uint64, bool) {
	if value, err := strconv.ParseUint(strings.TrimSuffix(cell, ".0"), 10, 64); err == nil {
		return value, true
	}
	if numbers.Mark == 0 && number.Doubtful([]byte(cell)) {
		return 0, false
	}
	x, err := numbers.Parse([]byte(cell))
	return uint64(x), err == nil && x >= 0 && x < 1<<53 && x == math.Floor(x)
}

// Values reads a table of ids and whole numbers up to most, with or without a header. It returns
// the numbers by station, and which stations have one.
func Values(r io.Reader, path string, stations Stations, most uint64, warn func(string)) (values []uint64, given []bool, err error) {
	defer room.Catch(text.Name(path), &err)
	values, given = make([]uint64, stations.N), make([]bool, stations.N)
	err = eachPair(r, stations, func(id, cell string, numbers number.Parser) error {
		station, unknown := stations.Find(id)
		value, whole := wholeNumber(cell, numbers)
		switch {
		case unknown != nil && tabular.IsTotal([]byte(id)): // a spreadsheet's last row
			warn(fmt.Sprintf("%s: skipped the row %s, which is no station", text.Name(path), text.Quote(id)))
			return nil
		case unknown != nil:
			return unknown
		case cell == "" || tabular.IsGap(cell) || strings.EqualFold(cell, "nan"):
			return fmt.Errorf("station %s has no number; fill it in, or delete the row", id)
		case !whole || value > most:
			return fmt.Errorf("expected a whole number from 0 to %d, not %.40q%s", most, cell, number.Advice(cell))
		case given[station]:
			return fmt.Errorf("station %s is listed twice", id)
		}
		values[station], given[station] = value, true
		return nil
	})
	if err != nil {
		return values, given, text.Locate(text.Name(path), err)
	}
	return values, given, nil
}

func eachPair(r io.Reader, stations Stations, visit func(id, value string, numbers number.Parser) error) error {
	in, err := text.Plain(r)
	if err != nil {
		return err
	}
	table, err := tabular.Open(in, tabular.Options{Vocabulary: stations.vocabulary()})
	if err != nil {
		return err
	}
	if len(table.Data) == 0 && table.Names == nil && len(table.Titles) > 1 {
		table.Sample = table.Titles[1:] // words alone: the first row may be a header, and the next is at fault
	}
	idAt, valueAt, err := columnsOf(table)
	if err != nil {
		return err
	}
	numbers := table.Numbers()
	for _, row := range table.Data {
		if valueAt >= 0 {
			numbers.Observe(row.Cell(valueAt))
		} else {
			numbers.Observe(row.Cell(row.Filled() - 1))
		}
	}
	numbers.FindWholeGroups()
	return tabular.Each(table.Sample, table.Next, func(row *tabular.Row) (err error) {
		id, value := string(row.Cell(idAt)), string(row.Cell(valueAt))
		switch {
		case row.Comment:
			return nil
		case idAt < 0:
			id, value, err = pairIn(row)
		case table.Fits(row):
		case table.MaxCells == 2 && len(row.Cells) == 1:
			if id, value, err = pairIn(row); idAt == 1 {
				id, value = value, id
			}
		default:
			err = table.WrongLength(row, "")
		}
		if err != nil {
			return err
		}
		if err := visit(id, value, numbers); err != nil {
			return text.Errorf(row.Place, "%v", err)
		}
		return nil
	})
}
