package table

import (
	"fmt"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

// lastRows is how far from the end a row of totals is looked for. Other statistics may follow it.
const lastRows = 6

// dropTotals takes off the labeled rows that sum up those above them, which would count as more of
// them. It refuses a row that only may do so.
func (t *Table) dropTotals() error {
	for i := max(2, len(t.Rows)-lastRows); i < len(t.Rows); i++ {
		row := t.Rows[i]
		label := slices.IndexFunc(row.Cells, func(cell string) bool { return tabular.IsTotal([]byte(cell)) })
		// Without a label, the row is suspect if it ends the table and leaves its first cell empty.
		if bare := i == len(t.Rows)-1 && len(row.Cells) > 0 && row.Cells[0] == "" && t.Rows[i-1].Cells[0] != ""; label < 0 && !bare || !t.sumsUp(i) {
			continue
		}
		// A run of a method that is called "mean" has others like it.
		isStatistic := func(r Row) bool { return tabular.IsTotal([]byte(r.Cells[label])) }
		if label < 0 || slices.ContainsFunc(t.Rows[:i], isStatistic) || slices.ContainsFunc(t.Rows[i:], func(r Row) bool { return !isStatistic(r) }) {
			return text.Errorf(row.Line, "the row holds totals or means of the rows above it; delete it")
		}
		t.Rows, t.Warning = t.Rows[:i], fmt.Sprintf("%s:%d: skipped the totals or means from here on", t.Name, row.Line)
	}
	return nil
}

// sumsUp reports whether, of the columns that vary above a row, most have their sum or mean in it.
func (t *Table) sumsUp(last int) bool {
	votes := 0
	for at := range t.Columns {
		if x, ok := t.number(at, t.Rows[last].Cells[at]); !ok || math.IsNaN(x) {
			continue
		}
		var column []float64
		for _, row := range t.Rows[:last+1] {
			if x, ok := t.number(at, row.Cells[at]); ok && !math.IsNaN(x) {
				column = append(column, x)
			}
		}
		switch above := column[:len(column)-1]; {
		case len(above) < 2 || slices.Min(above) == slices.Max(above):
		case tabular.IsSumOrMean(column):
			votes += 2
		default:
			votes--
		}
	}
	return votes > 0
}
