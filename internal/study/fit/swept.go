package fit

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/pattern"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/internal/study/law"
)

const (
	// fixedSpan is the ratio of largest to smallest below which a column counts as held fixed:
	// a measured diameter wobbles a little even where it is not swept.
	fixedSpan = 1.5
	// tiedShare is how much of a column's variance others must explain to move as one with it.
	tiedShare = 0.95
	// maxSwept bounds the cost of a verdict and a ranking, which grows with its fourth power.
	maxSwept = 10
)

var counterName = pattern.New(`(?i)(^|[_ .-])(seeds?|rep|repeat|repetition|replicate|trial|run|id|index|iteration|sample)$|^$`)

// swept is a column along which the data may outgrow the law.
type swept struct {
	name         string
	values, logs []float64 // for each point; logs is nil unless all are positive
	from, to     float64
}

func newSwept(name string, values []float64) swept {
	c := swept{name: name, values: values, from: slices.Min(values), to: slices.Max(values)}
	if positive(c.from) && positive(c.to) {
		c.logs = make([]float64, len(values))
		for i, x := range values {
			c.logs[i] = math.Log(x)
		}
	}
	return c
}

// readVaried reads the columns of numbers, beside the law's own, that were varied on purpose.
func readVaried(s *sample, l law.Law, o Options) (names []string) {
	if len(o.Along) > 0 {
		return nil
	}
	taken := slices.Concat(l, s.of).Columns()
	for _, name := range s.used.Columns {
		if slices.ContainsFunc(taken, func(c string) bool { return s.used.Spelling(c) == name }) || counterName().MatchString(name) ||
			o.Inputs != nil && !slices.Contains(o.Inputs, name) {
			continue
		}
		if _, err := s.used.With(s.used.Rows[:1]).Numbers(name); err != nil || o.Inputs == nil && !designed(name, s.used, s.lost) {
			continue
		}
		if s.used.Varies(name) && s.read(name) == nil {
			names = append(names, name)
		}
	}
	return names
}

// sweptColumns returns the columns asked for, or else the law's own and any of the others that was
// varied apart from them.
func sweptColumns(p *points, l law.Law, along, others []string) (columns []swept, notes []string, err error) {
	named := along
	if len(named) == 0 {
		named = l.Columns()
	}
	for _, name := range named {
		if c := newSwept(name, p.columns[name]); len(along) == 0 && c.fixed() {
			notes = append(notes, fmt.Sprintf("%s stays %s, so the verdict says nothing about growth with it", name, c.extent()))
		} else {
			columns = append(columns, c)
		}
	}
	for _, name := range others {
		if len(columns) > maxSwept {
			break
		}
		c := newSwept(name, p.columns[name])
		if c.logs != nil && explained(p.count, c.logs, logsOf(columns)) > tiedShare || slices.ContainsFunc(columns, c.restates) {
			continue
		}
		if _, problem := newProbe(p, c, nil, 0); problem != "" {
			notes = append(notes, fmt.Sprintf("%s varies too, but is not judged: %s", name, problem))
			continue
		}
		columns = append(columns, c)
	}
	if len(columns) > maxSwept {
		err = usage.Errorf("more than %d columns are swept; name %[1]d at most with --along", maxSwept)
	}
	return columns, notes, err
}

func (c swept) fixed() bool { return c.from == c.to || c.to < fixedSpan*c.from }

// restates reports whether the columns' values pair off one to one, as those of x and log x do.
func (c swept) restates(other swept) bool {
	own, others, pairs := map[float64]bool{}, map[float64]bool{}, map[[2]float64]bool{}
	for i, x := range c.values {
		own[x], others[other.values[i]], pairs[[2]float64{x, other.values[i]}] = true, true, true
	}
	return len(pairs) == len(own) && len(pairs) == len(others)
}

func (c swept) extent() string {
	if c.from == c.to {
		return fmt.Sprintf("at %.7g", c.from)
	}
	return fmt.Sprintf("between %.7g and %.7g", c.from, c.to)
}

// designed tells a column that was set from one that was measured: all its values repeat, about
// equally often or in a few tiers, such as 20 seeds for small sizes and 3 for large ones.
func designed(column string, parts ...*table.Table) bool {
	counts := map[string]int{}
	for _, part := range parts {
		at := slices.Index(part.Columns, column)
		for _, row := range part.Rows {
			if counts[row.Cells[at]]++; len(counts) > maxPoints {
				return false
			}
		}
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
func explained(count, x []float64, others [][]float64) float64 {
	b := newBasis(count, others)
	centered, rest := newBasis(count, nil).residual(x), b.residual(x)
	return 1 - b.dot(rest, rest)/b.dot(centered, centered)
}
