package table

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/sinrsim/sinrsim/internal/files/text"
)

// maxTitleRows is how far down a header is looked for.
const maxTitleRows = 100

// Promise is a first row that holds one whole number, which must be the number of rows.
type Promise struct{ Rows, Place int }

var (
	ruler    = regexp.MustCompile(`^[-=+:| ]*(---|===)[-=+:| ]*$`)
	anyCells = regexp.MustCompile(`[^\s,;|]+`)
	// gaps are how programs write a missing value. They show that a row is data.
	gaps = wordSet("na n/a #n/a null none")
)

// Survey finds the header among the first rows of a table, and chooses the columns. Spaced says
// that the rows were split at spaces, which a header may also have before a unit.
func Survey(sample []Row, spaced bool, r Request) (*Plan, error) {
	var rows []Row
	for _, row := range sample {
		if !row.Comment {
			rows = append(rows, row)
		}
	}
	p := &Plan{}
	var units []string
	header := namedHeader(rows, r)
	start := header + 1
	if header >= 0 {
		p.Names, p.Header, p.Titles = headerNames(&rows[header], spaced), rows[header].Place, header
		for ; start < len(rows); start++ {
			if found := unitsOf(&rows[start], p.Names); found != nil && units == nil {
				units = found
			} else if !ruler.Match(bytes.Join(rows[start].Cells, []byte(" "))) {
				break
			}
		}
	} else {
		start = p.findData(sample, rows, spaced, r)
	}
	if start == len(rows) {
		return nil, text.Errorf(0, "the file has no stations: %s", nothingIn(rows, p.Names))
	}
	data := rows[start:]
	above := p.Header // comments below it may be stations, which the reader warns of
	if start > 0 {
		above = max(above, rows[start-1].Place)
	}
	p.Start = slices.IndexFunc(sample, func(row Row) bool { return row.Place > above })

	if p.Names == nil {
		p.MaxCells = commonWidth(data)
		p.MinCells = min(p.MaxCells, data[0].Filled())
		p.Names = r.asHeader(filledWidth(data))
	} else {
		if hasRowNames(p.Names, data) {
			p.Names = slices.Insert(p.Names, 0, "")
		}
		p.MinCells, p.MaxCells = len(trimmed(p.Names)), len(p.Names)
		if !slices.ContainsFunc(data, func(row Row) bool { return len(row.Cells) >= p.MinCells }) {
			return nil, text.Errorf(data[0].Place, "the row is short, as are the others: the header has %d cells; if it is a title, start it with #", p.MinCells)
		}
	}
	if err := choose(p, units, data, r); err != nil {
		return nil, err
	}
	p.MinCells = max(p.MinCells, slices.Max(p.Axes)+1, p.ID+1)
	return p, p.checkTitles(rows[:p.Titles])
}

func nothingIn(rows []Row, names []string) string {
	switch {
	case len(rows) == 0:
		return "it is empty or holds only comments"
	case names != nil:
		return "no rows follow its header (one that starts with # is a comment, unless its first cell is in quotes)"
	}
	return "found no rows of numbers, and no format that --format lists"
}

// namedHeader returns the row that names the coordinates, or -1. A title may mention them too, so
// of several such rows before the first numbers it takes the last.
func namedHeader(rows []Row, r Request) int {
	header, numbersAbove := -1, map[int]bool{}
	for i := range min(len(rows), maxTitleRows) {
		row := &rows[i]
		numeric := row.numbers() > 0
		if numeric && header >= 0 && (!NamesPair(row.strings()) || len(row.Cells) == len(rows[header].Cells)) {
			break
		}
		cells := row.strings()
		if !numeric && namesCoordinate(cells, r) || numeric && !numbersAbove[len(cells)] && (NamesPair(cells) || r.NamedIn(cells)) {
			header = i
		}
		numbersAbove[len(cells)] = numbersAbove[len(cells)] || numeric
	}
	return header
}

func namesCoordinate(cells []string, r Request) bool {
	names := parseNames(cells)
	plain := 0
	for _, n := range names {
		if n.role != noRole && n.plain {
			plain++
		}
	}
	// One name among the many words of a title is a coincidence.
	return len(findPairs(names)) > 0 || r.NamedIn(cells) || plain > 0 && len(trimmed(cells)) <= 2
}

// findData returns the first row of data of a table in which no row names the coordinates. What
// stands just above that row, a comment included, may still be a header.
func (p *Plan) findData(sample, rows []Row, spaced bool, r Request) int {
	var numeric []Row
	for _, row := range rows {
		if row.numbers() > 0 {
			numeric = append(numeric, row)
		}
	}
	if numeric == nil {
		return len(rows)
	}
	width, filled := commonWidth(numeric), filledWidth(numeric)
	start := slices.IndexFunc(rows, func(row Row) bool {
		missing := slices.ContainsFunc(row.Cells, func(cell []byte) bool { return gaps[strings.ToLower(string(cell))] })
		return (row.numbers() > 0 || missing) && len(row.Cells) >= filled && row.Filled() <= width && !isTitle(&row, numeric)
	})
	if start < 0 {
		start = slices.IndexFunc(rows, func(row Row) bool { return row.numbers() > 0 })
	}
	p.Titles = start
	if isPandasHeader(rows[start:]) {
		p.Names, p.Header = rows[start].strings(), rows[start].Place
		if p.Names[0] != "" {
			p.Warnings = append(p.Warnings, "the first row is taken as the column numbers of pandas; if it is a station, write its 0 as 0.0")
		}
		return start + 1
	}

	if start > 0 && rows[start-1].numbers() == 0 {
		names := headerNames(&rows[start-1], spaced)
		if n := len(trimmed(names)); n <= width && len(names) >= filled || hasRowNames(names, rows[start:]) && n > 1 {
			p.Names, p.Header, p.Titles = names, rows[start-1].Place, start-1
			return start
		}
	}
	// numpy writes the header as a comment, and with whatever delimiter the user typed.
	for _, row := range slices.Backward(sample) {
		if row.Place >= rows[start].Place {
			continue
		}
		own := headerNames(&row, spaced)
		words := Row{Cells: anyCells.FindAll(bytes.Join(row.Cells, []byte(" ")), -1)}
		loose := headerNames(&words, true)
		if len(loose) > 1 && strings.HasSuffix(loose[0], ":") { // "columns: x y"
			loose = loose[1:]
		}
		for _, names := range [][]string{own, loose} {
			if n := len(trimmed(names)); (n == filled || hasRowNames(names, rows[start:])) && namesCoordinate(names, r) {
				p.Names, p.Header = names, row.Place
				if !row.Comment {
					p.Titles = slices.IndexFunc(rows, func(title Row) bool { return title.Place == row.Place })
				}
				return start
			}
		}
	}
	return start
}

// isTitle reports whether a row with a number in it is a line such as "Exported: 2024" all the same.
func isTitle(row *Row, numeric []Row) bool {
	last := &numeric[len(numeric)-1]
	return bytes.HasSuffix(row.Cell(0), []byte(":")) && !bytes.HasSuffix(last.Cell(0), []byte(":"))
}

// isPandasHeader recognizes ",0,1", and "0,1" above rows in which every number has a fraction.
func isPandasHeader(rows []Row) bool {
	first := strings.Join(rows[0].strings(), ",")
	if slices.Contains([]string{",0", ",0,1", ",0,1,2"}, first) {
		return true
	}
	if first != "0,1" && first != "0,1,2" || len(rows) < 4 {
		return false
	}
	return !slices.ContainsFunc(rows[1:], func(row Row) bool {
		return slices.ContainsFunc(row.Cells, func(cell []byte) bool { return !bytes.ContainsAny(cell, ".e") })
	})
}

// hasRowNames recognizes R's write.table, whose header leaves out the first column.
func hasRowNames(names []string, data []Row) bool {
	if len(names) == 0 || filledWidth(data) != len(names)+1 {
		return false
	}
	if data[0].Quoted && !isNumber(data[0].Cell(len(names))) || data[0].Quoted && !bytes.ContainsAny(data[0].Cell(0), ".,") {
		return true
	}
	first := (&chooser{data: data}).profile(0)
	return len(names) > 1 && len(data) > 1 && parseName(names[0]).idRank(0) == notID &&
		(first.counts || first.isText() && first.distinct == len(data) && parseName(names[0]).role != noRole)
}

// headerNames returns a header's cells. Split at spaces, "X (m)" and "node id" are joined again.
func headerNames(row *Row, spaced bool) []string {
	var names []string
	for _, cell := range row.strings() {
		last := len(names) - 1
		if spaced && last >= 0 && (cell != "" && brackets.FindString(cell) == cell && parseName(cell).role == noRole ||
			strings.EqualFold(cell, "id") && stationWords[strings.ToLower(names[last])]) {
			names[last] += " " + cell
		} else {
			names = append(names, cell)
		}
	}
	return names
}

// unitsOf returns the units of the columns, if the row holds units and no numbers.
func unitsOf(row *Row, names []string) []string {
	if row.numbers() > 0 {
		return nil
	}
	units, found, only := make([]string, len(names)), false, true
	for i, n := range parseNames(names) {
		cell := string(row.Cell(i))
		units[i] = unitWords[strings.ToLower(strings.Trim(cell, "()[]"))]
		isUnit := units[i] != "" || brackets.FindString(cell) == cell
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
func (p *Plan) checkTitles(titles []Row) error {
	for i, row := range titles {
		filled, numbers := row.Filled(), row.numbers()
		coordinates := !slices.ContainsFunc(p.Axes, func(column int) bool { return !isNumber(row.Cell(column)) })
		if count, err := strconv.Atoi(string(row.Cell(0))); err == nil && filled == 1 && p.Header == 0 && i == len(titles)-1 {
			p.Promised = Promise{count, row.Place}
			continue
		}
		switch {
		case p.Header > 0 && coordinates && len(row.Cells) >= p.MinCells && filled <= p.MaxCells && !bytes.HasSuffix(row.Cell(0), []byte(":")) && (numbers == filled || p.MinCells > 2):
			return text.Errorf(row.Place, "this row looks like a station but stands above the header; move it, or start it with #")
		case p.Header == 0 && (numbers == filled || isNumber(row.Cell(0)) && 2*numbers >= filled || numbers > 0 && numbers == filled-1 && filled > 2):
			return p.WrongLength(&row)
		case p.Header == 0 && numbers > 0:
			p.Warnings = append(p.Warnings, "skipped "+text.Quote(bytes.Join(row.Cells, []byte(" ")))+" as a title, since it does not fit the columns")
		}
	}
	return nil
}

// WrongLength returns the error for a row that has too few or too many cells.
func (p *Plan) WrongLength(row *Row) error {
	others := "other rows have"
	if p.Header > 0 {
		others = "the header has"
	}
	if len(row.Cells) < p.MinCells || row.Filled() <= p.MaxCells {
		return text.Errorf(row.Place, "the row is short: it has %d of the %d cells that %s", row.Filled(), max(p.MinCells, 1), others)
	}
	return text.Errorf(row.Place, "the row has %d cells but %s %d; a cell that holds the delimiter, such as a name or a decimal comma, needs quotes "+
		"(--format names another delimiter, or decimal-comma)", row.Filled(), others, p.MaxCells)
}

func commonWidth(rows []Row) int {
	widths := make([]int, len(rows))
	for i, row := range rows {
		widths[i] = len(row.Cells)
	}
	return commonest(widths)
}

func filledWidth(rows []Row) int {
	widths := make([]int, len(rows))
	for i, row := range rows {
		widths[i] = row.Filled()
	}
	return commonest(widths)
}

func trimmed(names []string) []string {
	for len(names) > 0 && names[len(names)-1] == "" {
		names = names[:len(names)-1]
	}
	return names
}
