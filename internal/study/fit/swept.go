package fit

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sinrsim/sinrsim/internal/study/law"
)

const (
	// fixedSpan is the ratio of largest to smallest below which a column counts as held fixed:
	// a measured diameter wobbles a little even where it is not swept.
	fixedSpan = 1.5
	// tiedShare is how much of a column's variance others must explain to move as one with it.
	tiedShare = 0.95
)

var counterName = regexp.MustCompile(`(?i)(^|[_ .-])(seeds?|rep|repeat|repetition|replicate|trial|run|id|index|iteration|sample)$|^$`)

// swept is a column along which the data may outgrow the law.
type swept struct {
	name         string
	values, logs []float64 // for each row used; logs is nil unless all are positive
}

// sweptColumns returns the columns asked for, or else the law's own and any other that was
// varied apart from them.
func sweptColumns(s *sample, l law.Law, o Options) (columns []swept, notes []string, err error) {
	named := o.Along
	if len(named) == 0 {
		named = l.Columns()
	}
	for _, name := range named {
		c, err := readSwept(s, name)
		if err != nil {
			return nil, nil, err
		}
		switch {
		case len(c.values) == 0:
		case len(o.Along) == 0 && c.fixed():
			notes = append(notes, fmt.Sprintf("%s stays %s, so the verdict says nothing about growth with it", name, c.extent()))
		default:
			columns = append(columns, c)
		}
	}
	if len(o.Along) > 0 || len(s.y) == 0 {
		return columns, notes, nil
	}
	for _, name := range s.all.Columns {
		if slices.Contains(named, name) || slices.Contains(s.of.Columns(), name) || counterName.MatchString(name) ||
			o.Inputs != nil && !slices.Contains(o.Inputs, name) || o.Inputs == nil && !designed(s.all.Texts(name)) {
			continue
		}
		c, err := readSwept(s, name)
		if err != nil || !s.used.Varies(name) || c.logs != nil && explained(c.logs, logsOf(columns)) > tiedShare {
			continue
		}
		if slices.ContainsFunc(columns, c.restates) {
			continue
		}
		if _, problem := newProbe(c, nil, 0); problem != "" {
			notes = append(notes, fmt.Sprintf("%s varies too, but is not judged: %s", name, problem))
			continue
		}
		columns = append(columns, c)
	}
	return columns, notes, nil
}

func readSwept(s *sample, name string) (swept, error) {
	values, err := s.used.Numbers(name)
	c := swept{name: name, values: values}
	for _, x := range values {
		if !positive(x) {
			return swept{name: name, values: values}, nil
		}
		c.logs = append(c.logs, math.Log(x))
	}
	return c, err
}

func (c swept) fixed() bool {
	low, high := slices.Min(c.values), slices.Max(c.values)
	return low == high || high < fixedSpan*low
}

// restates reports whether the columns' values pair off one to one, as those of x and log x do.
func (c swept) restates(other swept) bool {
	own, others, pairs := map[float64]bool{}, map[float64]bool{}, map[[2]float64]bool{}
	for i, x := range c.values {
		own[x], others[other.values[i]], pairs[[2]float64{x, other.values[i]}] = true, true, true
	}
	return len(pairs) == len(own) && len(pairs) == len(others)
}

func (c swept) extent() string {
	low, high := slices.Min(c.values), slices.Max(c.values)
	if low == high {
		return fmt.Sprintf("at %.7g", low)
	}
	return fmt.Sprintf("between %.7g and %.7g", low, high)
}

// designed tells a column that was set from one that was measured: all its values repeat, about
// equally often or in a few tiers, such as 20 seeds for small sizes and 3 for large ones.
func designed(cells []string) bool {
	counts := map[string]int{}
	for _, cell := range cells {
		counts[cell]++
	}
	sorted := slices.Sorted(maps.Values(counts))
	return sorted[0] >= 2 && (sorted[len(sorted)-1] <= 2*sorted[0] || 2*len(slices.Compact(sorted)) <= len(counts)+1)
}

func logsOf(columns []swept) (logs [][]float64) {
	for _, c := range columns {
		if c.logs != nil {
			logs = append(logs, c.logs)
		}
	}
	return logs
}

// explained returns the share of x's variance that a regression on the others explains.
func explained(x []float64, others [][]float64) float64 {
	centered, rest := newBasis(len(x), nil).residual(x), newBasis(len(x), others).residual(x)
	return 1 - floats.Dot(rest, rest)/floats.Dot(centered, centered)
}
