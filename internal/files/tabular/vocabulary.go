package tabular

import "slices"

// Kind is what a column's name says that it holds.
type Kind int

// The kinds of columns.
const (
	Other Kind = iota
	ID         // what tells the rows apart
	Value      // a number that the caller wants
)

// Vocabulary is what a caller knows of its tables. Any field may be left out.
type Vocabulary struct {
	// Headed says that the table has a header, whatever its names, and that cells hold free text.
	Headed bool
	// Proves reports that the cells are a header, even if there are numbers among them.
	Proves func(cells []string) bool
	// Suggests reports that cells without numbers may be a header.
	Suggests func(cells []string) bool
	// Record reports that a row is data, and so no title, header or comment.
	Record func(row *Row) bool
	// Packed returns how many numbers a cell holds, if it is a value made of several, and else 0.
	Packed func(cell []byte) int
	// Kind classifies the name of a column.
	Kind func(name string) Kind
	// Units returns the columns' units, if that is what a row below the header holds.
	Units func(row *Row, names []string) []string
}

func (v Vocabulary) proves(cells []string) bool { return v.Proves != nil && v.Proves(cells) }
func (v Vocabulary) isRecord(row *Row) bool     { return v.Record != nil && v.Record(row) }

func (v Vocabulary) suggests(cells []string) bool {
	return v.proves(cells) || v.Suggests != nil && v.Suggests(cells)
}

// numbers counts the numbers in a row, those in packed cells too.
func (v Vocabulary) numbers(row *Row) int {
	n := row.Numbers()
	for _, cell := range row.Cells {
		if v.Packed != nil {
			n += v.Packed(cell)
		}
	}
	return n
}

func (v Vocabulary) kind(name string) Kind {
	if v.Kind == nil {
		return Other
	}
	return v.Kind(name)
}

func (v Vocabulary) units(row *Row, names []string) []string {
	if v.Units != nil {
		return v.Units(row, names)
	}
	if slices.ContainsFunc(row.Cells, func(cell []byte) bool { return len(cell) > 0 && string(cell) != "-" && !bracketed().Match(cell) }) {
		return nil
	}
	return row.Strings()
}
