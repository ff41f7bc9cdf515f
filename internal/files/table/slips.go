package table

import (
	"strings"

	"golang.org/x/text/width"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

// mostLabels bounds the distinct cells that are compared. A column with more is not one of labels.
const mostLabels = 1000

// plain returns a label without what slips of typing change: letter case, width and a final period.
func plain(cell string) string {
	return strings.TrimSuffix(strings.ToLower(width.Fold.String(cell)), ".")
}

// checkSpelling refuses a label that is as plain as another, and far rarer. Its rows would drop out
// of their group unseen.
func (t *Table) checkSpelling(column int) error {
	counts := map[string]int{}
	var firsts []Row
	for at, end := 0, 0; at < len(t.Rows); at = end { // a run of equal cells at a time
		cell := t.Rows[at].Cells[column]
		for end < len(t.Rows) && t.Rows[end].Cells[column] == cell {
			end++
		}
		if counts[cell] += end - at; len(counts) > mostLabels {
			return nil
		} else if len(counts) > len(firsts) {
			firsts = append(firsts, t.Rows[at])
		}
	}
	usual := map[string]string{}
	for _, row := range firsts {
		if cell := row.Cells[column]; usual[plain(cell)] == "" || counts[cell] > counts[usual[plain(cell)]] {
			usual[plain(cell)] = cell
		}
	}
	for _, row := range firsts {
		if cell := row.Cells[column]; 4*counts[cell] <= counts[usual[plain(cell)]] {
			return usage.Errorf("%s:%d: %s is %s here but mostly %s; spell them alike, or less alike if they differ",
				t.Name, row.Line, t.Columns[column], text.Quote(cell), text.Quote(usual[plain(cell)]))
		}
	}
	return nil
}
