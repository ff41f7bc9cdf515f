package position

import (
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/spatial/position/internal/table"
)

var delimiterNames = map[byte]string{',': "commas", ';': "semicolons", '\t': "tabs", '|': "bars", table.Spaces: "spaces"}

func (rd *reading) readDelimited(in *text.Input) error {
	if rd.request.From != "" {
		return text.Errorf(0, "--columns from=%s: only workbooks and JSON have parts to choose from", rd.request.From)
	}
	delimiter := delimiters[rd.format]
	if delimiter == 0 {
		delimiter = table.Delimiter(in.Head, rd.format == "decimal-comma")
	}
	rd.kind = "table with " + delimiterNames[delimiter]
	next := table.Split(text.NewLines(in.Reader), delimiter)
	sample, err := table.Sample(next)
	if err != nil {
		return err
	}
	plan, err := table.Survey(sample, delimiter == table.Spaces, rd.request)
	if err != nil {
		return err
	}
	rows := rd.newRows(plan)
	if delimiter == ';' {
		rows.numbers.Fallback = ',' // spreadsheets use semicolons just where the comma is the decimal mark
	}
	return rows.read(sample[plan.Start:], next)
}
