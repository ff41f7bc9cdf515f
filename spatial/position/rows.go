package position

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sinrsim/sinrsim/internal/files/number"
	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/position/internal/columns"
	"github.com/sinrsim/sinrsim/spatial/position/internal/nodes"
)

// rows turns the rows of a table, a sheet or a JSON list into stations, by a plan.
type rows struct {
	*reading
	plan    *columns.Plan
	numbers number.Parser
	ragged  bool // rows may leave out the empty cells at their end

	tracks     tracks
	emptySteps []nodes.Step
	cells      [3][]byte // of the latest position
	shapes     int       // lines and polygons in packed cells
	commented  tally     // comments that could be stations
	totals     int       // the place of the latest station, if its row is labeled as a total
}

func (rd *reading) newRows(plan *columns.Plan) *rows {
	s := &rd.stations
	s.geographic, s.idOptional, s.idGuessed = plan.Geographic, plan.IDOptional, plan.IDGuessed
	s.idAdvice = "; choose another column with --columns id=NAME, or none with --columns id=none"
	if plan.ID >= 0 {
		rd.idSource = plan.Name(plan.ID)
	}
	rd.unit = plan.Unit
	roles := []string{"x", "y", "z"}[:len(plan.Axes)]
	if plan.Geographic {
		roles = []string{"latitude", "longitude"}
	}
	names := plan.AxisNames()
	if plan.Packed {
		if names = names[:1]; plan.Swapped {
			slices.Reverse(roles)
		}
	}
	rd.axes = strings.Join(roles, ", ") + " from " + strings.Join(names, ", ")
	for _, warning := range plan.Warnings {
		rd.warn("%s", warning)
	}
	if rd.beside != nil { // nobody is told how this file was read, so a misspelt name would pass
		if unused := plan.Unused(); unused != nil {
			rd.warn("the numbers in %s are not used", strings.Join(unused, ", "))
		}
	}
	if len(plan.Titles) > 0 {
		rd.notes = append(rd.notes, plural(len(plan.Titles), "row")+" above the table skipped")
	}
	if plan.Power == nil {
		rd.powers.likely = plan.LikelyPower()
	}
	mark := decimalMarks[rd.format]
	return &rows{reading: rd, plan: plan, tracks: tracks{times: make([]IDs, len(plan.Trace.Times))}, numbers: number.Parser{Mark: mark, Grouped: mark != 0}}
}

// read takes the rows that were sampled, then the rest.
func (r *rows) read(sample []tabular.Row, next tabular.Source) error {
	r.observe(sample)
	if err := tabular.Each(sample, next, r.take); err != nil {
		return err
	}
	return r.finish()
}

// observe learns the decimal mark.
func (r *rows) observe(sample []tabular.Row) {
	for _, row := range sample {
		for _, column := range r.plan.Axes {
			if !row.Comment && !r.plan.Packed {
				r.numbers.Observe(row.Cell(column))
			}
		}
		if !row.Comment {
			r.observeValues(&row)
		}
	}
	if !r.plan.Geographic && r.numbers.PointsMayGroup() {
		r.warn("numbers such as 1.234 are read with a decimal point; if it separates thousands, give --format decimal-comma")
	}
}

func (r *rows) take(row *tabular.Row) error {
	p := r.plan
	if row.Comment {
		if p.Fits(row) && r.holdsNumbers(row) {
			r.commented.add(row.Place)
		}
		return nil
	}
	if len(row.Cells) < p.MinCells && !r.ragged || row.Filled() > p.MaxCells {
		return p.WrongLength(row)
	}
	var at spatial.Point
	dim, err := r.coordinates(row, &at)
	switch {
	case err != nil:
		return err
	case dim == 0 && p.Trace.Steps && r.plays:
		r.noteStep(row.Cell(p.Trace.Times[0]), row.Place)
		if row.Filled() == p.Trace.Times[0]+1 && len(row.Cell(p.Trace.Track)) == 0 {
			return nil
		}
		return r.stations.skip(row.Place)
	case dim == 0:
		return r.stations.skip(row.Place)
	case p.Geographic && !isOnEarth(at[0], at[1]) && slices.ContainsFunc(row.Cells, tabular.IsTotal):
		return text.Errorf(row.Place, "the row holds totals, not a station; delete it")
	case p.Geographic && !isOnEarth(at[0], at[1]):
		return r.offEarth(row.Place, at)
	}
	if err := r.add(row.Place, at[:dim]); err != nil {
		return err
	}
	if err := r.takeValues(row); err != nil {
		return err
	}
	if r.totals = 0; len(row.Cells) > dim && slices.ContainsFunc(row.Cells, tabular.IsTotal) {
		r.totals = row.Place
	}
	if p.Trace.Times != nil {
		r.track(row)
	}
	if p.ID < 0 || r.plays {
		return nil
	}
	return r.addID(row.Place, row.Cell(p.ID))
}

func (r *rows) holdsNumbers(row *tabular.Row) bool {
	return !slices.ContainsFunc(r.plan.Axes, func(column int) bool {
		_, ok := number.Loose(row.Cell(column))
		return !ok
	})
}

func (r *rows) finish() error {
	s := &r.stations
	if promised := r.plan.Promised; promised.Place > 0 && promised.Rows != s.len()+s.skipped.count {
		return text.Errorf(promised.Place, "the row is short: its one number, %d, is not the number of rows that follow, %d", promised.Rows, s.len()+s.skipped.count)
	}
	if r.totals > 0 && s.len() > 1 {
		if tabular.IsSumOrMean(s.axes[0]) {
			return text.Errorf(r.totals, "the last row holds totals, not a station; delete it")
		}
		r.warn("%s is labeled as a total but is read as a station", r.where(r.totals))
	}
	if err := cmp.Or(r.tellShapes(r.shapes), r.keepFirstRows()); err != nil {
		return err
	}
	if c := r.commented; c.count > 0 {
		r.warn("skipped %s that could be a station (the first is %s); an id that starts with # needs quotes", plural(c.count, "comment"), r.where(c.first))
	}
	r.describePowers()
	if r.numbers.Mark == ',' {
		r.notes = append(r.notes, "decimal commas")
	}
	if r.numbers.Assumed {
		r.warn("numbers such as 1,234 are read with a decimal comma; if it separates thousands, give --format decimal-point")
	}
	if s.geographic || r.plan.Packed && s.dim < 3 { // a pair in a cell has had its own warning
		return nil
	}
	axes := slices.Clone(r.plan.Axes)
	if a := r.dropConstantAxis(r.plan.AxisNames()); a >= 0 {
		axes = slices.Delete(axes, a, a+1)
	}
	if r.unit == "" && !r.request.HasRoles() {
		r.hintAtDegrees(axes)
	}
	return nil
}
