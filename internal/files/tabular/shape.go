package tabular

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/files/text"
)

// Shape is what the first rows show of a table.
type Shape struct {
	Titles []Row    // the rows above the header or the data, comments aside
	Header int      // the header's place, or 0
	Names  []string // nil without a header
	Units  []string // from a row of their own
	Sample []Row    // the rows below those, with their comments
	Data   []Row    // Sample without the comments
	// A row has at least MinCells cells, and nothing after MaxCells.
	MinCells, MaxCells int
	Warnings           []string
}

// Survey finds the header among the first rows of a table. Spaced says that the rows were split at
// spaces, which a header may also have before a unit.
func Survey(sample []Row, spaced bool, v Vocabulary) *Shape {
	rows := slices.DeleteFunc(slices.Clone(sample), func(row Row) bool { return row.Comment })
	s := &Shape{}
	header := v.namedHeader(rows)
	if header < 0 && v.Headed {
		header = v.firstFullRow(rows, spaced)
	}
	start := header + 1
	if header >= 0 {
		s.Names, s.Header, s.Titles = v.headerNames(&rows[header], spaced), rows[header].Place, rows[:header]
		for ; start < len(rows); start++ {
			if found := v.units(&rows[start], s.Names); found != nil && s.Units == nil {
				s.Units = found
			} else if !isRuler(&rows[start]) {
				break
			}
		}
	} else {
		start = s.findData(sample, rows, spaced, v)
	}
	if s.Data = rows[start:]; len(s.Data) == 0 {
		s.Titles = rows
		return s
	}
	above := s.Header // comments below it may be data, which a caller can warn of
	if start > 0 {
		above = max(above, rows[start-1].Place)
	}
	s.Sample = sample[slices.IndexFunc(sample, func(row Row) bool { return row.Place > above }):]

	if s.Names == nil {
		s.MaxCells = commonWidth(s.Data)
		s.MinCells = min(s.MaxCells, s.Data[0].Filled())
		return s
	}
	if v.hasRowNames(s.Names, s.Data) {
		s.Names = slices.Insert(s.Names, 0, "")
	}
	s.MinCells, s.MaxCells = len(trimmed(s.Names)), len(s.Names)
	return s
}

// Width returns the usual number of cells in a row of data, without empty ones at its end.
func (s *Shape) Width() int { return filledWidth(s.Data) }

// Fits reports whether a row has neither too few cells nor too many.
func (s *Shape) Fits(row *Row) bool {
	return len(row.Cells) >= s.MinCells && row.Filled() <= s.MaxCells
}

// WrongLength returns the error for a row that does not fit. The advice is for one that is too long.
func (s *Shape) WrongLength(row *Row, advice string) error {
	others := "other rows have"
	if s.Header > 0 {
		others = "the header has"
	}
	if len(row.Cells) < s.MinCells || row.Filled() <= s.MaxCells {
		return text.Errorf(row.Place, "the row is short: it has %d of the %d cells that %s", row.Filled(), max(s.MinCells, 1), others)
	}
	return text.Errorf(row.Place, "the row has %d cells but %s %d; a cell that holds the delimiter, such as a name or a decimal comma, needs quotes%s",
		row.Filled(), others, s.MaxCells, advice)
}
