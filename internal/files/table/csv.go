package table

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/number"
	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

// ReadFile reads the table at path, or standard input for "-".
func ReadFile(path string, wanted ...string) (*Table, error) { return readFile(path, wanted, nil) }

// ReadColumns is ReadFile for a wide table. It keeps only the columns that choose names, given the header.
func ReadColumns(path string, choose func(header []string) []string) (*Table, error) {
	return readFile(path, nil, choose)
}

func readFile(path string, wanted []string, choose func([]string) []string) (*Table, error) {
	file, err := text.OpenFile(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return read(file, text.Name(path), wanted, choose)
}

// Read reads delimited text that has a header. The names of wanted columns help to tell the header
// from a title that is as wide.
func Read(r io.Reader, name string, wanted ...string) (*Table, error) {
	return read(r, name, wanted, nil)
}

func read(r io.Reader, name string, wanted []string, choose func([]string) []string) (_ *Table, err error) {
	defer room.Catch(name, &err)
	t := &Table{Name: name}
	if err := t.fill(r, wanted, choose); err != nil {
		return nil, text.Locate(name, err)
	}
	if len(t.Rows) == 0 {
		return nil, usage.Errorf("%s has no rows below a header", name)
	}
	return t, nil
}

func (t *Table) fill(r io.Reader, wanted []string, choose func([]string) []string) error {
	in, err := text.Plain(r)
	if err != nil {
		return err
	}
	hasWanted := func(cells []string) bool {
		return len(cells) > 1 && len(wanted) > 0 && !slices.ContainsFunc(wanted, func(name string) bool { return matches(cells, name) == nil })
	}
	file, err := tabular.Open(in, tabular.Options{Vocabulary: tabular.Vocabulary{Headed: true, Suggests: hasWanted}})
	if err != nil || len(file.Data) == 0 {
		return err
	}
	if file.Names == nil {
		return text.Errorf(file.Data[0].Place, "no header above this row names its %d columns", file.MaxCells)
	}
	var cells store
	var chosen []string
	if choose != nil {
		chosen = choose(file.Names)
	}
	for i, name := range file.Names {
		if choose == nil || matches(chosen, name) != nil {
			t.Columns, cells.columns = append(t.Columns, name), append(cells.columns, i)
		} else {
			t.omitted = append(t.omitted, name)
		}
	}
	err = tabular.Each(file.Sample, file.Next, func(row *tabular.Row) error {
		if row.Comment {
			return nil
		}
		if !file.Fits(row) {
			return file.WrongLength(row, "")
		}
		if len(t.Rows) == text.MaxRows {
			return text.Errorf(row.Place, "the table has more than the limit of %d rows", text.MaxRows)
		}
		t.Rows = room.Append(t.Rows, Row{row.Place, cells.keep(row)})
		return nil
	})
	if err != nil {
		return err
	}
	room.Take(len(t.Rows), workPerRow)
	if cells.commas || file.Delimiter == ';' {
		t.learnMarks(file)
	}
	return t.dropTotals()
}

// workPerRow is about what a caller takes to select, group and parse the rows, in bytes for each.
const workPerRow = 40

// store keeps cells in large blocks, since an allocation for each would cost more than the reading.
type store struct {
	columns []int // those of a row that are kept
	text    strings.Builder
	free    []string
	last    []string
	commas  bool // some cell may be a number with a comma
}

func (s *store) keep(row *tabular.Row) []string {
	const block = 1 << 16
	width := len(s.columns)
	if len(s.free) < width {
		room.Take(max(width, block/16), 16)
		s.free = make([]string, max(width, block/16))
	}
	cells := s.free[:width:width]
	s.free = s.free[width:]
	for i, column := range s.columns {
		if column >= len(row.Cells) {
			break
		}
		cell := row.Cells[column]
		if s.last != nil && s.last[i] == string(cell) {
			cells[i] = s.last[i]
			continue
		}
		if !isASCII(cell) { // macOS and Windows store accents differently
			cell = norm.NFC.Bytes(cell)
		}
		if s.text.Cap()-s.text.Len() < len(cell) {
			s.text.Reset()
			s.text.Grow(max(block, len(cell)))
		}
		s.text.Write(cell)
		cells[i] = s.text.String()[s.text.Len()-len(cell):]
		s.commas = s.commas || bytes.IndexByte(cell, ',') >= 0 && tabular.IsNumber(cell)
	}
	s.last = cells
	return cells
}

func isASCII(cell []byte) bool {
	return !slices.ContainsFunc(cell, func(c byte) bool { return c >= utf8.RuneSelf })
}

// learnMarks gives each column the decimal mark that its numbers show, or else that of the others.
func (t *Table) learnMarks(file *tabular.Reader) {
	t.parsers = slices.Repeat([]number.Parser{file.Numbers()}, len(t.Columns))
	for _, row := range t.Rows {
		for i, cell := range row.Cells {
			t.parsers[i].Observe([]byte(cell))
		}
	}
	likely := byte(',')
	if file.Delimiter == ',' {
		likely = '.'
	}
	shown := t.usualMarks(file.Numbers(), likely).Mark
	for i := range t.parsers {
		t.parsers[i].FindGroups(shown, file.Delimiter == ',')
	}
	usual := t.usualMarks(file.Numbers(), likely)
	for i, p := range t.parsers {
		if usual.Mark != 0 && (p.Mark == 0 || p.Mark == usual.Mark) {
			t.parsers[i] = usual
		}
	}
}

// usualMarks returns a parser with the decimal mark that some column shows, the likely one before the other.
func (t *Table) usualMarks(usual number.Parser, likely byte) number.Parser {
	for _, p := range t.parsers {
		if p.Mark != 0 && p.Mark == usual.Mark {
			usual.Grouped = usual.Grouped || p.Grouped
		} else if p.Mark != 0 && usual.Mark != likely {
			usual = p
		}
	}
	return usual
}

// Guard puts an apostrophe before text that a spreadsheet would run as a formula. Read takes it
// off again.
func Guard(cell string) string {
	if tabular.NeedsGuard(cell) {
		return "'" + cell
	}
	return cell
}
