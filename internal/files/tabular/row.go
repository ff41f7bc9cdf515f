package tabular

import (
	"bytes"
	"slices"

	"github.com/sinrsim/sinrsim/internal/files/number"
	"github.com/sinrsim/sinrsim/internal/files/room"
)

// SampleRows is how many rows are seen before a table's columns are chosen.
const SampleRows = 1000

// Row is a row that is not blank, or a comment.
type Row struct {
	Cells   [][]byte // without quotes or surrounding spaces
	Place   int      // its line, row or record
	Comment bool     // Cells holds what follows the comment's mark
	Quoted  bool     // the first cell was in quotes
}

// Source returns the next row, which is valid until the next call, or nil at the end.
type Source func() (*Row, error)

// Sampler keeps copies of a table's first rows. Of a run of comments it keeps the last few.
type Sampler struct {
	Rows []Row

	data, size, run int
}

// Add keeps a row, and reports whether another is wanted.
func (s *Sampler) Add(row *Row) bool {
	const maxBytes, maxRun = 32 << 20, 100
	if !row.Comment {
		s.data, s.run = s.data+1, 0
	} else if s.run++; s.run > 2*maxRun && s.data == 0 {
		s.Rows, s.run = slices.Delete(s.Rows, 0, maxRun), s.run-maxRun
	}
	s.Rows = append(s.Rows, row.Clone())
	if s.data > 0 || len(row.Cells) > 100 {
		for _, cell := range row.Cells {
			s.size += len(cell) + 32
		}
	}
	return s.data < SampleRows && s.size < maxBytes
}

// Sample returns what a Sampler keeps of next.
func Sample(next Source) ([]Row, error) {
	for s := new(Sampler); ; {
		if row, err := next(); row == nil || !s.Add(row) {
			return s.Rows, err
		}
	}
}

// Clone returns a copy that shares no memory with r.
func (r Row) Clone() Row {
	room.Take(len(r.Cells), 32)
	r.Cells = slices.Clone(r.Cells)
	for i, cell := range r.Cells {
		r.Cells[i] = bytes.Clone(cell)
	}
	return r
}

// Cell returns a cell, which is empty beyond the row's end.
func (r *Row) Cell(column int) []byte {
	if column < 0 || column >= len(r.Cells) {
		return nil
	}
	return r.Cells[column]
}

// Filled returns the number of cells up to the last one that is not empty.
func (r *Row) Filled() int {
	n := len(r.Cells)
	for n > 0 && len(r.Cells[n-1]) == 0 {
		n--
	}
	return n
}

// values counts the cells that are not empty.
func (r *Row) values() int {
	n := 0
	for _, cell := range r.Cells {
		n += min(len(cell), 1)
	}
	return n
}

// Numbers counts the cells that hold one.
func (r *Row) Numbers() int {
	n := 0
	for _, cell := range r.Cells {
		if IsNumber(cell) {
			n++
		}
	}
	return n
}

// Strings returns a copy of the cells.
func (r *Row) Strings() []string {
	names := make([]string, len(r.Cells))
	for i, cell := range r.Cells {
		names[i] = string(cell)
	}
	return names
}

// IsNumber reports whether a cell is a number with either decimal mark.
func IsNumber(cell []byte) bool {
	_, ok := number.Loose(cell)
	return ok
}

// commonest returns the most frequent value, and the largest of those that tie.
func commonest(values []int) int {
	counts, best := map[int]int{}, 0
	for _, v := range values {
		if counts[v]++; counts[v] > counts[best] || counts[v] == counts[best] && v > best {
			best = v
		}
	}
	return best
}
