package fit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/internal/study/law"
)

// sample sorts a table's rows into the used, the failed and the unusable.
type sample struct {
	all, used *table.Table
	of        law.Law
	y         []float64 // for each row used
	failed    int
	unusable  []int // lines
}

func newSample(t *table.Table, of string, l law.Law) (*sample, error) {
	s := &sample{all: t, used: t.With(nil)}
	var err error
	if s.of, err = quantity(t, of); err != nil {
		return nil, err
	}
	failed, err := Failures(t)
	if err != nil {
		return nil, err
	}
	// A failed run's cells may hold anything, so they are not read.
	var rows []table.Row
	for i, row := range t.Rows {
		if !failed[i] {
			rows = append(rows, row)
		}
	}
	s.failed = len(t.Rows) - len(rows)
	y, err := Values(t.With(rows), of)
	if err != nil {
		return nil, err
	}
	terms, err := evaluate(t.With(rows), l)
	if err != nil {
		return nil, err
	}
	for i, row := range rows {
		if positive(y[i]) && usable(terms[i]) {
			s.used.Rows, s.y = append(s.used.Rows, row), append(s.y, y[i])
		} else {
			s.unusable = append(s.unusable, row.Line)
		}
	}
	return s, nil
}

func (s *sample) notes() []string {
	notes := []string{}
	if len(s.unusable) > 0 {
		notes = append(notes, fmt.Sprintf("rows in which the value or the law is missing or not positive cannot be used; the first is on line %d", s.unusable[0]))
	}
	for _, column := range []string{"protocol", "layout", "file", "version"} {
		if s.used.Varies(column) {
			notes = append(notes, fmt.Sprintf("rows that differ in %s are fitted as one", column))
		}
	}
	return notes
}

func usable(terms []float64) bool {
	return slices.Max(terms) > 0 && !slices.ContainsFunc(terms, func(x float64) bool { return x != 0 && !positive(x) })
}

func quantity(t *table.Table, of string) (law.Law, error) {
	if t.Has(of) {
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
	l, err := quantity(t, of)
	if err != nil {
		return nil, err
	}
	terms, err := evaluate(t, l)
	if err != nil {
		return nil, err
	}
	return slices.Concat(terms...), nil
}

// evaluate returns the law's terms for each row.
func evaluate(t *table.Table, l law.Law) ([][]float64, error) {
	columns := map[string][]float64{}
	for _, name := range l.Columns() {
		var err error
		if columns[name], err = t.Numbers(name); err != nil {
			return nil, err
		}
	}
	terms := make([][]float64, len(t.Rows))
	for i := range terms {
		row := func(name string) float64 { return columns[name][i] }
		for _, term := range l {
			terms[i] = append(terms[i], term.Eval(row))
		}
	}
	return terms, nil
}

// Failures marks the rows whose success is false, or whose status is failed, timeout or error.
func Failures(t *table.Table) ([]bool, error) {
	failed := make([]bool, len(t.Rows))
	status := t.Texts("status")
	for i, success := range t.Texts("success") {
		switch strings.ToLower(success) {
		case "false", "f", "no", "0", "0.0":
			failed[i] = true
		case "true", "t", "yes", "1", "1.0", "", "na":
			failed[i] = slices.Contains([]string{"failed", "timeout", "error"}, strings.ToLower(status[i]))
		default:
			return nil, usage.Errorf("%s:%d: success is %q, which is neither true nor false", t.Name, t.Rows[i].Line, success)
		}
	}
	return failed, nil
}
