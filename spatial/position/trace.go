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
	if (trace.Track != r.plan.ID || r.plays) && trace.Track >= 0 {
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
		id := ids.Text(row)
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

// rise reports whether time passes, and seldom goes back, from each of the rows to the next.
func (t *tracks) rise(rows int) bool {
	var steps [3]int // back, none and on
	for row := 1; row < rows; row++ {
		steps[1+t.compare(row, row-1)]++
	}
	return steps[2] > 3*steps[0]
}

// startTogether reports whether most of several tracks start at one time, each with one position.
// Stations that merely have a date and share an owner do not.
func (r *rows) startTogether(first []int, moves tally) bool {
	earliest := slices.MinFunc(first, r.tracks.compare)
	together := len(slices.DeleteFunc(slices.Clone(first), func(row int) bool { return r.tracks.compare(row, earliest) != 0 }))
	return together > 1 && 2*together > len(first) && len(first)+moves.count == r.stations.len()
}

// keepFirstRows leaves each station of a trace at its earliest position. A table that only may be a
// trace keeps all its rows.
func (r *rows) keepFirstRows() error {
	trace, ids := r.plan.Trace, &r.tracks.ids
	if r.plays {
		return r.noteRows()
	} else if trace.Times == nil || r.stations.len() == 0 {
		return nil
	} else if trace.Track == r.plan.ID {
		ids = &r.stations.ids
	}
	const doubt = "%s holds times, so this may be a trace, but each row is read as a station; --columns id=%s says which rows are of one"
	if trace.Track < 0 && r.tracks.rise(r.stations.len()) {
		r.warn(doubt, r.plan.Name(trace.Times[0]), "NAME")
	}
	if _, _, repeated := ids.index(); !repeated {
		return nil
	}
	first, moves := r.firstRows(ids)
	// An id must not repeat, but a slip makes it. Of names, a few repeat by chance.
	isID := trace.Track == r.plan.ID && !r.plan.IDOptional
	often, together := 4*moves.count >= r.stations.len(), r.startTogether(first, moves)
	mover := trace.Moves && (r.plan.Names != nil || len(first) > 1)
	switch {
	case moves.count == 0, !often && !mover && !(isID && together):
		return nil
	case !together && !(often && (isID || mover)), slices.ContainsFunc(first, func(row int) bool { return ids.Text(row) == "" }):
		r.warn(doubt, r.plan.Name(trace.Times[0]), r.plan.Ref(trace.Track))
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
	moves.count = all.len() - len(first) // with those that repeat a time
	r.ignoreMoves(moves, "further row", playAdvice+", and --columns id=none makes each row a station")
	return nil
}

func pick(values []float64, rows []int) (picked []float64) {
	for _, row := range rows {
		picked = room.Append(picked, values[row])
	}
	return picked
}

const playAdvice = "; --mobility trace plays it"

// ignoreMoves gives the warning that every trace gets that is not played.
func (rd *reading) ignoreMoves(moves tally, noun, advice string) {
	if moves.count > 0 {
		rd.warn("movement is ignored (%s, from %s); stations stay at their initial positions%s", plural(moves.count, noun), rd.where(moves.first), advice)
	}
}
