package position

import (
	"math"
	"strings"

	"github.com/sinrsim/sinrsim/internal/files/number"
	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

// valueWords are the cells that spreadsheets, pandas and R write in place of a number.
var valueWords = map[string]float64{"": math.NaN(), "na": math.NaN(), "n/a": math.NaN(), "nan": math.NaN(), "null": math.NaN(), "true": 1, "false": 0}

// observeValues learns the decimal mark from a row's further columns.
func (r *rows) observeValues(row *tabular.Row) {
	for _, v := range r.plan.Values {
		r.numbers.Observe(row.Cell(v.Column))
	}
	if r.plan.Power != nil {
		digits, _ := number.CutPowerUnit(row.Cell(r.plan.Power.Column))
		r.numbers.Observe(digits)
	}
}

// takeValues reads the further columns of a row that has become a station.
func (r *rows) takeValues(row *tabular.Row) error {
	for _, v := range r.plan.Values {
		cell := row.Cell(v.Column)
		x, err := r.numbers.Parse(cell)
		if err != nil {
			var known bool
			if x, known = valueWords[strings.ToLower(string(cell))]; !known {
				return text.Errorf(row.Place, "%s in %s %v", text.Quote(cell), r.plan.Name(v.Column), err)
			}
		}
		if r.values == nil {
			r.values = map[string][]float64{}
		}
		r.values[v.Name] = room.Append(r.values[v.Name], x)
	}
	if r.plan.Power != nil {
		return r.takePower(row)
	}
	return nil
}
