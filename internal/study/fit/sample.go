package fit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/internal/study/law"
)

// sample sorts a table's rows into the used, the failed and the unusable.
type sample struct {
	used, lost *table.Table
	of         law.Law
	failed     int
	unusable   []int // lines
	zero       int   // rows left out that are not lost, as they keep any bound

	// For each row used:
	y       []float64
	columns columns // those read so far

	// What newSample worked out on its way, while it still holds: the rows that agree in the
	// columns, and the law's terms for each such group.
	groups grouping
	terms  [][]float64
}

func newSample(t *table.Table, of string, l law.Law) (*sample, error) {
	s := &sample{used: t, lost: t.With(nil), columns: columns{}}
	var err error
	if s.of, err = quantity(t, of); err != nil {
		return nil, err
	}
	failed, err := failures(t)
	if err != nil {
		return nil, err
	}
	// A failed run's cells may hold anything, so they are not read.
	s.drop(func(row int) bool { return failed[row] })
	s.failed = len(s.lost.Rows)
	if err := both(func() (err error) {
		s.y, err = Values(s.used, of)
		return err
	}, func() error { return s.read(l.Columns()...) }); err != nil {
		return nil, err
	}
	s.dropZeros(l)
	s.group(l)
	s.drop(func(row int) bool { return !positive(s.y[row]) || !usable(s.terms, int(s.groups.of[row])) })
	for _, row := range s.lost.Rows[s.failed:] {
		s.unusable = append(s.unusable, row.Line)
	}
	return s, nil
}

// dropZeros leaves out the settings at which the value is always 0, as a coloring's length is in a small
// network. A 0 among other values is lost instead: without it, their mean is too high.
func (s *sample) dropZeros(l law.Law) {
	if !slices.Contains(s.y, 0) {
		return
	}
	s.group(l)
	others := make([]bool, len(s.groups.first))
	for row, y := range s.y {
		others[s.groups.of[row]] = others[s.groups.of[row]] || y != 0
	}
	s.drop(func(row int) bool { return !others[s.groups.of[row]] })
	s.zero, s.lost.Rows = len(s.lost.Rows)-s.failed, s.lost.Rows[:s.failed]
}

func (s *sample) drop(lost func(row int) bool) {
	kept := make([]int32, 0, len(s.used.Rows))
	for i := range s.used.Rows {
		if lost(i) {
			s.lost.Rows = append(s.lost.Rows, s.used.Rows[i])
		} else {
			kept = append(kept, int32(i))
		}
	}
	if len(kept) < len(s.used.Rows) {
		if s.y != nil {
			s.y, s.columns, s.terms = pick(s.y, kept), s.columns.at(kept), nil
		}
		s.used = s.used.With(pick(s.used.Rows, kept))
	}
}

// read adds columns to those that tell points apart.
func (s *sample) read(names ...string) error {
	for _, name := range names {
		if _, known := s.columns[name]; !known {
			values, err := s.used.Numbers(name)
			if err != nil {
				return err
			}
			s.columns[name], s.terms = values, nil
		}
	}
	return nil
}

func (s *sample) group(l law.Law) {
	if s.terms == nil {
		s.groups = s.columns.grouped(len(s.y))
		s.terms = s.columns.at(s.groups.first).evaluate(l, len(s.groups.first))
	}
}

func (s *sample) notes() []string {
	notes := []string{}
	if s.zero > 0 {
		notes = append(notes, fmt.Sprintf("%d rows have the value 0, which keeps any bound; the verdict is on the others", s.zero))
	}
	if len(s.unusable) > 0 {
		notes = append(notes, fmt.Sprintf("rows in which the value or the law is missing or not positive cannot be used; the first is on line %d", s.unusable[0]))
	}
	for _, column := range []string{"protocol", "layout", "file", "version"} {
		if s.used.Has(column) && s.used.Varies(column) {
			notes = append(notes, fmt.Sprintf("rows that differ in %s are fitted as one", column))
		}
	}
	return notes
}

func usable(terms [][]float64, item int) (ok bool) {
	for _, term := range terms {
		if x := term[item]; positive(x) {
			ok = true
		} else if x != 0 {
			return false
		}
	}
	return ok
}

// Named returns the column that a flag's name stands for, unless that is a difference of columns.
// Anything else it returns as it is.
func Named(t *table.Table, of string) string {
	if l, err := law.Parse("(" + of + ")"); err == nil && !slices.ContainsFunc(l.Columns(), func(c string) bool { return !t.Has(c) }) {
		return of
	}
	return t.Spelling(of)
}

func quantity(t *table.Table, of string) (law.Law, error) {
	if of = Named(t, of); t.Has(of) {
		return law.Column(of), nil
	}
	// Here a difference is fine, as in rounds - coloring_rounds.
	if l, err := law.Parse("(" + of + ")"); err == nil {
		return l, nil
	}
	_, err := t.Index(of)
	return nil, err
}

// Values returns a column, or an expression over columns, for each row: NaN where it is missing.
func Values(t *table.Table, of string) ([]float64, error) {
	if t.Has(of) {
		return t.Numbers(of)
	}
	l, err := quantity(t, of)
	if err != nil {
		return nil, err
	}
	s := &sample{used: t, columns: columns{}}
	if err := s.read(l.Columns()...); err != nil {
		return nil, err
	}
	return s.columns.evaluate(l, len(t.Rows))[0], nil
}

// failures marks the rows whose success is false, or whose status is failed, timeout or error. A column
// success of numbers other than 0 and 1 is a measure, such as a rate, and marks none.
func failures(t *table.Table) ([]bool, error) {
	failed := make([]bool, len(t.Rows))
	if t.Has("status") {
		for i, status := range t.Texts("status") {
			failed[i] = slices.Contains([]string{"failed", "timeout", "error"}, strings.ToLower(status))
		}
	}
	if !t.Has("success") {
		return failed, nil
	}
	if _, err := t.Index("success"); err != nil {
		return nil, err
	}
	if values, err := t.Numbers("success"); err == nil {
		if !slices.ContainsFunc(values, func(x float64) bool { return x != 0 && x != 1 && !math.IsNaN(x) }) {
			for i, x := range values {
				failed[i] = failed[i] || x == 0
			}
		}
		return failed, nil
	}
	for i, success := range t.Texts("success") {
		switch strings.ToLower(success) {
		case "false", "f", "no", "0", "0.0":
			failed[i] = true
		case "true", "t", "yes", "1", "1.0", "", "na":
		default:
			return nil, usage.Errorf("%s:%d: success is %q, which is neither true nor false", t.Name, t.Rows[i].Line, success)
		}
	}
	return failed, nil
}
