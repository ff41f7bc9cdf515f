package tabular

import (
	"bytes"
	"math"

	"github.com/sinrsim/sinrsim/internal/files/number"
)

// Profile describes the sampled cells of a column.
type Profile struct {
	Filled, Numbers, Distinct int

	Whole   bool // all are whole numbers from 0 up
	Marked  bool // all are written with a decimal mark
	Counts  bool // they count up by one
	Rises   bool
	lowest  float64
	Integer bool // no number has a fraction
}

// IsNumeric reports whether at least half of the values are numbers.
func (p Profile) IsNumeric() bool { return p.Numbers > 0 && 2*p.Numbers >= p.Filled }

// IsText reports whether most of the values are not numbers.
func (p Profile) IsText() bool { return p.Filled > 0 && !p.IsNumeric() }

// ProfileOf describes a column of rows.
func ProfileOf(data []Row, column int) Profile {
	p := Profile{Marked: true, Counts: true, Rises: true, Integer: true, lowest: math.Inf(1)}
	seen, previous := map[string]bool{}, 0.0
	for _, row := range data {
		cell := row.Cell(column)
		if len(cell) == 0 {
			continue
		}
		p.Filled++
		seen[string(cell)] = true
		x, ok := number.Loose(cell)
		if !ok {
			continue
		}
		if p.Numbers++; p.Numbers > 1 {
			p.Counts, p.Rises = p.Counts && x == previous+1, p.Rises && x > previous
		}
		p.Integer = p.Integer && x == math.Trunc(x)
		p.Marked = p.Marked && bytes.ContainsAny(cell, ".,")
		p.lowest, previous = min(p.lowest, x), x
	}
	p.Distinct = len(seen)
	p.Whole = p.Filled > 0 && p.Numbers == p.Filled && p.Integer && p.lowest >= 0
	p.Counts = p.Counts && p.Whole && (p.lowest <= 1 || p.Filled >= 5)
	return p
}
