package position

import (
	"cmp"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/files/number"
	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/spatial/position/internal/moment"
)

// timeColumn is one of the columns that may say when a row is.
type timeColumn struct {
	column            int
	cells             *IDs
	isNumber          bool
	hasDate, hasClock bool
}

// readTimes returns the time of each row in seconds, and the text that it was read from.
func (r *rows) readTimes() (seconds []float64, cell func(row int) string, err error) {
	var all []timeColumn
	for i, column := range r.plan.Trace.Times {
		c := timeColumn{column: column, cells: &r.tracks.times[i]}
		if _, c.isNumber = number.Loose([]byte(c.cells.Text(0))); !c.isNumber {
			c.hasDate, c.hasClock = moment.Parts(c.cells.Text(0))
		}
		all = append(all, c)
	}
	worse := func(c timeColumn) int { // a count of steps, a date alone, or no time at all
		return slices.Index([]bool{c.hasClock && c.hasDate, c.hasClock, c.isNumber && !r.plan.Counts(c.column) && !r.plan.NamesDate(c.column), c.isNumber, c.hasDate, true}, true)
	}
	slices.SortStableFunc(all, func(a, b timeColumn) int { return worse(a) - worse(b) })
	best, others := all[0], all[1:]
	cell, r.timeSource = best.cells.Text, r.plan.Name(best.column)
	isDay := func(c timeColumn) bool { return !c.hasClock && (c.hasDate || c.isNumber && r.plan.NamesDate(c.column)) }
	if i := slices.IndexFunc(others, isDay); i >= 0 && best.hasClock && !best.hasDate {
		day := others[i]
		cell = func(row int) string { return day.cells.Text(row) + " " + best.cells.Text(row) }
		r.timeSource, others = r.plan.Name(day.column)+" and "+r.timeSource, slices.Delete(others, i, i+1)
	}
	if len(others) > 0 {
		r.warn("took the times from %s; for the others give --columns time=%s", r.timeSource, r.plan.Ref(others[0].column))
	}
	if best.isNumber {
		seconds, err = r.numericTimes(best)
	} else {
		seconds, err = moment.Seconds(r.stations.len(), cell, r.stations.place)
	}
	return seconds, cell, err
}

func (r *rows) numericTimes(c timeColumn) ([]float64, error) {
	room.Take(r.stations.len(), 8)
	times, numbers := make([]float64, r.stations.len()), r.numbers
	var cell []byte
	for row := range times {
		cell = c.cells.AppendText(cell[:0], row)
		numbers.Observe(cell)
	}
	for row := range times {
		var err error
		cell = c.cells.AppendText(cell[:0], row)
		if times[row], err = numbers.Parse(cell); len(cell) == 0 {
			return nil, text.Errorf(r.stations.place(row), "the time in %s is missing", r.timeSource)
		} else if err != nil {
			return nil, text.Errorf(r.stations.place(row), "the time %s in %s %v", text.Quote(cell), r.timeSource, err)
		}
	}
	const rename = "; if they are not, give the column a unit, as in time_s or time_ms"
	unit, perSecond := r.plan.TimeUnit(c.column)
	switch {
	case unit != "":
	case r.areSpreadsheetDays(times, c.column):
		r.warn("the numbers in %s are read as days, as a spreadsheet stores dates%s", r.timeSource, rename)
		for row, days := range times {
			times[row] = math.Round(days*86400e3) / 1e3
		}
		unit = "days"
	case times[0] > 1e11:
		r.warn("the numbers in %s are read as seconds, though they look like a finer unit since 1970%s", r.timeSource, rename)
	}
	for row := range times {
		times[row] /= perSecond
	}
	r.timeSource += " in " + cmp.Or(unit, "seconds")
	return times, nil
}

// areSpreadsheetDays recognizes dates from 1970 to 2100, and a workbook's times of day, by their endless fractions.
func (r *rows) areSpreadsheetDays(times []float64, column int) bool {
	low, high := slices.Min(times), slices.Max(times)
	allWhole := func(per, within float64) bool {
		return !slices.ContainsFunc(times, func(t float64) bool { return math.Abs(float64(t*per)-math.Round(t*per)) > within })
	}
	dates := low >= 25569 && high < 73051
	return dates && r.plan.NamesDate(column) || (dates || r.ragged && low >= 0 && high < 1) && allWhole(86400, 0.01) && !allWhole(1e4, 1e-3)
}
