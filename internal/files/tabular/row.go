package tabular

import (
	"bytes"
	"slices"

	"github.com/sinrsim/sinrsim/internal/files/number"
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

// Sample returns copies of the first rows of next. Of a run of comments it keeps the last few.
func Sample(next Source) ([]Row, error) {
	const maxBytes, maxRun = 32 << 20, 100
	var sample []Row
	for rows, size, run := 0, 0, 0; rows < SampleRows && size < maxBytes; {
		row, err := next()
		if row == nil {
			return sample, err
		}
		if !row.Comment {
			rows, run = rows+1, 0
		} else if run++; run > 2*maxRun && rows == 0 {
			sample, run = slices.Delete(sample, 0, maxRun), run-maxRun
		}
		sample = append(sample, row.Clone())
		if rows > 0 || len(row.Cells) > 100 {
			for _, cell := range row.Cells {
				size += len(cell) + 32
			}
		}
	}
	return sample, nil
}

// Clone returns a copy that shares no memory with r.
func (r Row) Clone() Row {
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
