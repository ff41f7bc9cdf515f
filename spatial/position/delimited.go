package position

import (
	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/spatial/position/internal/columns"
)

var delimiterNames = map[byte]string{',': "commas", ';': "semicolons", '\t': "tabs", '|': "bars", tabular.Spaces: "spaces"}

func (rd *reading) readDelimited(in *text.Input) error {
	table, err := tabular.Open(in, tabular.Options{
		Vocabulary: rd.request.Vocabulary(), Delimiter: delimiters[rd.format], DecimalComma: rd.format == "decimal-comma",
	})
	if err != nil {
		return err
	}
	rd.kind = "table with " + delimiterNames[table.Delimiter]
	plan, err := columns.PlanTable(table.Shape, rd.request)
	if err == nil && decimalMarks[rd.format] == 0 {
		err = plan.CheckCommas(table.Delimiter)
	}
	if err != nil {
		return err
	}
	if plan.Packed && plan.MaxCells == 1 {
		rd.kind = "a position on each line"
	}
	rows := rd.newRows(plan)
	rows.numbers.Fallback = table.Numbers().Fallback
	return rows.read(plan.Sample, table.Next)
}
