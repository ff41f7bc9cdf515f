package tabular

import (
	"bytes"
	"slices"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/pattern"
)

// maxTitleRows is how far down a header is looked for.
const maxTitleRows = 100

var (
	ruler     = pattern.New(`^[-=+:| ]*(---|===)[-=+:| ]*$`)
	bracketed = pattern.New(`^[(\[][^()\[\]]*[)\]]$`)
	anyCells  = pattern.New(`[^\s,;|]+`)
	// gaps are how programs write a missing value.
	gaps = []string{"na", "n/a", "#n/a", "null", "none", `\N`}
)

// IsGap reports whether a cell stands for a missing value, as NA and null do.
func IsGap[T string | []byte](cell T) bool {
	return len(cell) >= 2 && len(cell) <= 4 && slices.ContainsFunc(gaps, func(gap string) bool { return strings.EqualFold(string(cell), gap) })
}

// namedHeader returns the row that names the wanted columns, or -1. A title may mention them too, so
// of several such rows before the first numbers it takes the last.
func (v Vocabulary) namedHeader(rows []Row) int {
	header, numbersAbove := -1, map[int]bool{}
	for i := range min(len(rows), maxTitleRows) {
		row := &rows[i]
		if v.isRecord(row) {
			break
		}
		numeric := v.numbers(row) > 0
		if numeric && header >= 0 && (!v.proves(row.Strings()) || len(row.Cells) == len(rows[header].Cells)) {
			break
		}
		cells := row.Strings()
		if !numeric && v.suggests(cells) || numeric && !numbersAbove[len(cells)] && v.proves(cells) {
			header = i
		}
		numbersAbove[len(cells)] = numbersAbove[len(cells)] || numeric
	}
	return header
}

// firstFullRow returns the first row that has a name for each column, or -1.
func (v Vocabulary) firstFullRow(rows []Row, spaced bool) int {
	width, found := commonWidth(rows), -1
	for i := range min(len(rows), maxTitleRows) {
		row := &rows[i]
		names := v.headerNames(row, spaced)
		filled := len(slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "" }))
		numbers := row.Numbers()
		switch {
		case numbers > 0 && 2*numbers >= filled && len(names) >= width:
			return found
		case len(names) != width && !v.hasRowNames(names, rows[i+1:]):
		case found >= 0 && (numbers > 0 || isRuler(row) || slices.ContainsFunc(names, IsGap) || !standsApart(rows[found:]) && filled <= rows[found].values()):
			return found
		case filled > 1 || width == 1:
			found = i
		}
	}
	return found
}

func isRuler(row *Row) bool { return ruler().Match(bytes.Join(row.Cells, []byte(" "))) }

// standsApart reports whether the first row is set off like a title, or has a number as a date does.
func standsApart(rows []Row) bool {
	return rows[1].Place > rows[0].Place+1 || rows[0].Numbers() > 0
}

// findData returns the first row of data of a table in which no row names the wanted columns. What
// stands just above that row, a comment included, may still be a header.
func (s *Shape) findData(sample, rows []Row, spaced bool, v Vocabulary) int {
	var numeric []Row
	for _, row := range rows {
		if v.numbers(&row) > 0 || v.isRecord(&row) {
			numeric = append(numeric, row)
		}
	}
	if numeric == nil {
		return len(rows)
	}
	width, filled := commonWidth(numeric), filledWidth(numeric)
	start := slices.IndexFunc(rows, func(row Row) bool {
		missing := slices.ContainsFunc(row.Cells, IsGap)
		return v.isRecord(&row) || (v.numbers(&row) > 0 || missing) && len(row.Cells) >= filled && row.Filled() <= width && !isTitle(&row, numeric)
	})
	if start < 0 {
		start = slices.IndexFunc(rows, func(row Row) bool { return v.numbers(&row) > 0 })
	}
	s.Titles = rows[:start]
	if isPandasHeader(rows[start:]) && !v.isRecord(&rows[start]) {
		s.Names, s.Header = rows[start].Strings(), rows[start].Place
		if s.Names[0] != "" {
			s.Warnings = append(s.Warnings, "the first row is taken as the column numbers of pandas; if it is data, write its 0 as 0.0")
		}
		return start + 1
	}

	if start > 0 && v.numbers(&rows[start-1]) == 0 {
		header := start - 1
		if header > 0 && v.numbers(&rows[header-1]) == 0 && len(rows[header-1].Cells) == len(rows[header].Cells) {
			if s.Units = v.units(&rows[header], rows[header-1].Strings()); s.Units != nil {
				header--
			}
		}
		names := v.headerNames(&rows[header], spaced)
		if n := len(trimmed(names)); n <= width && len(names) >= filled || v.hasRowNames(names, rows[start:]) && n > 1 {
			s.Names, s.Header, s.Titles = names, rows[header].Place, rows[:header]
			return start
		}
	}
	// numpy writes the header as a comment, and with whatever delimiter the user typed.
	for _, row := range slices.Backward(sample) {
		if row.Place >= rows[start].Place {
			continue
		}
		own := v.headerNames(&row, spaced)
		words := Row{Cells: anyCells().FindAll(bytes.Join(row.Cells, []byte(" ")), -1)}
		loose := v.headerNames(&words, true)
		if len(loose) > 1 && strings.HasSuffix(loose[0], ":") { // "columns: x y"
			loose = loose[1:]
		}
		for _, names := range [][]string{own, loose} {
			if n := len(trimmed(names)); (n == filled || v.hasRowNames(names, rows[start:])) && (v.suggests(names) || v.Headed && words.Numbers() == 0) {
				s.Names, s.Header = names, row.Place
				if !row.Comment {
					s.Titles = rows[:slices.IndexFunc(rows, func(title Row) bool { return title.Place == row.Place })]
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
	first := strings.Join(rows[0].Strings(), ",")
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
func (v Vocabulary) hasRowNames(names []string, data []Row) bool {
	if len(names) == 0 || len(data) == 0 || filledWidth(data) != len(names)+1 {
		return false
	}
	if data[0].Quoted && !IsNumber(data[0].Cell(len(names))) || data[0].Quoted && !bytes.ContainsAny(data[0].Cell(0), ".,") {
		return true
	}
	first := ProfileOf(data, 0)
	return len(names) > 1 && len(data) > 1 && v.kind(names[0]) != ID &&
		(first.Counts || first.IsText() && first.Distinct == len(data) && v.kind(names[0]) == Value)
}

// headerNames returns a header's cells. Split at spaces, "X (m)" and "node id" are joined again.
func (v Vocabulary) headerNames(row *Row, spaced bool) []string {
	var names []string
	for _, cell := range row.Strings() {
		last := len(names) - 1
		if spaced && last >= 0 && (bracketed().MatchString(cell) && v.kind(cell) != Value ||
			strings.EqualFold(cell, "id") && len(names[last]) > 1 && v.kind(names[last]) == ID && v.kind(names[last]+" id") == ID) {
			names[last] += " " + cell
		} else {
			names = append(names, cell)
		}
	}
	return names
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
