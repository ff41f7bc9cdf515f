package verify

import (
	"maps"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/files/table"
)

// overhead is what a run costs beyond its own seconds.
const overhead = 0.002

// survey has the finished runs, by cell.
type survey struct {
	rows  *table.Table
	cells map[cell]*measured
}

// measured is what is known of a cell.
type measured struct {
	cell
	rows    []table.Row // in the order of their seeds
	seeds   int         // more than the rows where a step was cut short
	seconds float64     // of one run
	works   bool        // some run succeeded
	// uncolored says that the coloring took no round, as in a network too small for its ladder.
	uncolored bool
}

func newSurvey(l lab, rows *table.Table) (*survey, error) {
	s := &survey{rows, map[cell]*measured{}}
	if len(rows.Rows) == 0 {
		return s, nil
	}
	cells, err := l.cellsOf(rows)
	if err != nil {
		return nil, err
	}
	repetitions, _ := rows.Numbers("repetition") // the sweep's own column
	seconds, _ := rows.Numbers("seconds")        // absent if no run has a result
	status, coloring := rows.Texts("status"), rows.Texts("coloring_rounds")
	for i, row := range rows.Rows {
		if s.cells[cells[i]] == nil {
			s.cells[cells[i]] = &measured{cell: cells[i], uncolored: true}
		}
		c, took := s.cells[cells[i]], overhead
		if seconds != nil && !math.IsNaN(seconds[i]) {
			took += seconds[i]
		}
		c.rows, c.seeds = append(c.rows, row), max(c.seeds, int(repetitions[i]))
		c.seconds += (took - c.seconds) / float64(len(c.rows))
		c.works, c.uncolored = c.works || status[i] == "ok", c.uncolored && coloring[i] == "0"
	}
	return s, nil
}

// all returns the cells by length, and then by size.
func (s *survey) all() []*measured {
	return slices.SortedFunc(maps.Values(s.cells), func(a, b *measured) int { return compareCells(a.cell, b.cell) })
}

// judged leaves out the networks that are too small for a coloring which larger ones have. They run
// another protocol, in effect, and the step between the two would pass for growth.
func (s *survey) judged() []*measured {
	cells := s.all()
	if slices.ContainsFunc(cells, func(c *measured) bool { return c.works && !c.uncolored }) {
		return slices.DeleteFunc(cells, func(c *measured) bool { return c.uncolored })
	}
	return cells
}

func (s *survey) rowsOf(cells ...*measured) *table.Table {
	var rows []table.Row
	for _, c := range cells {
		rows = append(rows, c.rows...)
	}
	return s.rows.With(rows)
}

// cost is the seconds that all runs took.
func (s *survey) cost() (seconds float64) {
	for _, c := range s.all() {
		seconds += c.seconds * float64(len(c.rows))
	}
	return seconds
}

// done returns the design that has the finished runs.
func (s *survey) done() design {
	d := design{}
	for _, c := range s.cells {
		d[c.cell] = c.seeds
	}
	return d
}
