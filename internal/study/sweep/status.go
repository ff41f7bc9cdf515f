package sweep

import (
	"fmt"
	"slices"

	"github.com/sinrsim/sinrsim/internal/study/plan"
)

// Counts says how far some runs have come. Done is the sum of OK, Failed, Timeout and Error;
// Runs is that of Done, Queued and Missing.
type Counts struct {
	Runs    int `json:"runs"`
	Done    int `json:"done"`
	OK      int `json:"ok"`
	Failed  int `json:"failed"`
	Timeout int `json:"timeout"`
	Error   int `json:"error"`
	Queued  int `json:"queued"`
	Missing int `json:"missing"`
}

// Count counts the runs of one table, or all for "". Queued has the ids that a scheduler holds.
func (records Records) Count(p *plan.Plan, table string, queued map[string]bool) (c Counts) {
	byStatus := map[Status]*int{OK: &c.OK, Failed: &c.Failed, Timeout: &c.Timeout, Error: &c.Error}
	for _, run := range p.Runs {
		if table != "" && !slices.Contains(run.Tables, table) {
			continue
		}
		c.Runs++
		switch count := byStatus[records[run.ID].Status]; {
		case count != nil:
			*count++
			c.Done++
		case queued[run.ID]:
			c.Queued++
		default:
			c.Missing++
		}
	}
	return c
}

func (c Counts) String() string {
	return fmt.Sprintf("%d of %d runs done: %d ok, %d failed, %d timed out, %d with an error", c.Done, c.Runs, c.OK, c.Failed, c.Timeout, c.Error)
}

// Warnings sums up the warnings of the plan's runs in one line, or returns "" if there are none.
func (records Records) Warnings(p *plan.Plan) string {
	warned := slices.DeleteFunc(slices.Clone(p.Runs), func(run *plan.Run) bool { return !records[run.ID].warned })
	if len(warned) == 0 {
		return ""
	}
	text := fmt.Sprintf("the warning column is filled for %d runs, first for %s", len(warned), warned[0].Point)
	var journals reader
	defer journals.close()
	if first, err := journals.read(records[warned[0].ID].place); err == nil {
		text += ": " + first.Warning
	}
	return text
}
