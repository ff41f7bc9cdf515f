package position

import (
	"cmp"
	"slices"

	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/spatial/position/internal/columns"
)

// tracks holds, for each row of a table that may be a trace, whose it is and of what time.
type tracks struct {
	ids   IDs // unless they are the stations' own
	times []IDs
}

// track notes the row that has just become a station.
func (r *rows) track(row *tabular.Row) {
	trace := &r.plan.Trace
	if trace.Track != r.plan.ID {
		r.tracks.ids.add(row.Cell(trace.Track))
	}
	for i, column := range trace.Times {
		r.tracks.times[i].add(row.Cell(column))
	}
}

// compare returns 0 if two rows are of the same time, and less if the first is known to be earlier.
func (t *tracks) compare(a, b int) int {
	for _, times := range t.times {
		if x, y := times.Text(a), times.Text(b); x != y {
			return columns.CompareTimes(x, y)
		}
	}
	return 0
}

// firstRows returns the earliest row of each id, and counts the rows of other times.
func (r *rows) firstRows(ids *IDs) (first []int, moves tally) {
	byID := map[string]int{}
	for row := range r.stations.len() {
		id := ""
		if ids.len() > 0 {
			id = ids.Text(row)
		}
		if i, known := byID[id]; !known {
			room.Take(len(id)+64, 1)
			byID[id], first = len(first), room.Append(first, row)
		} else if order := r.tracks.compare(row, first[i]); order != 0 {
			if moves.add(r.stations.place(row)); order < 0 {
				first[i] = row
			}
		}
	}
	return first, moves
}

// keepFirstRows leaves each station of a trace at its earliest position.
func (r *rows) keepFirstRows() error {
	trace, ids := r.plan.Trace, &r.tracks.ids
	if trace.Times == nil {
		return nil
	} else if trace.Track == r.plan.ID {
		ids = &r.stations.ids
	}
	if _, _, repeated := ids.index(); !repeated && (ids.len() > 0 || r.stations.idDropped) {
		return nil
	}
	first, moves := r.firstRows(ids)
	// An id must not repeat, so one repeat shows a trace. Of names, a few repeat by chance.
	if strict := trace.Track == r.plan.ID && !r.plan.IDOptional; moves.count == 0 || !strict && 4*moves.count < r.stations.len() {
		return nil
	}
	if ids.len() == 0 || trace.Guessed && len(first) == 1 || slices.ContainsFunc(first, func(row int) bool { return ids.Text(row) == "" }) {
		r.warn("%s holds times, so this may be a trace, but each row is read as a station; --columns id=NAME says which rows are of one", r.plan.Name(trace.Times[0]))
		return nil
	}
	all, names := r.stations, *ids
	r.stations, r.idSource = stations{limit: all.limit, geographic: all.geographic, skipped: all.skipped}, r.plan.Name(trace.Track)
	for _, row := range first {
		var at []float64
		for _, axis := range all.axes[:all.dim] {
			at = append(at, axis[row])
		}
		if err := cmp.Or(r.add(all.place(row), at), r.addID(all.place(row), names.AppendText(nil, row))); err != nil {
			return err
		}
	}
	for name, values := range r.values {
		r.values[name] = pick(values, first)
	}
	if r.powers.ratios != nil {
		r.powers.ratios = pick(r.powers.ratios, first)
	}
	r.ignoreMoves(moves, "further row", "; to make each row a station give --columns id=none")
	return nil
}

func pick(values []float64, rows []int) (picked []float64) {
	for _, row := range rows {
		picked = room.Append(picked, values[row])
	}
	return picked
}

// ignoreMoves gives the warning that every trace gets.
func (rd *reading) ignoreMoves(moves tally, noun, advice string) {
	if moves.count > 0 {
		rd.warn("movement is ignored (%s, from %s); stations stay at their initial positions%s", plural(moves.count, noun), rd.where(moves.first), advice)
	}
}
