package position

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/files/number"
	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/mobility"
	"github.com/sinrsim/sinrsim/spatial/position/internal/moment"
	"github.com/sinrsim/sinrsim/spatial/position/internal/nodes"
)

// waypoints are what every format of a trace is read into. A parser adds each as if it were a station,
// so that all checks and conversions of positions apply, and says here whose it is and of what time.
// Stations are numbered as they first appear, and each one's waypoints come in the order of time.
type waypoints struct {
	owners     []int32
	times      []float64
	timeSource string // for the summary

	gap   gap
	steps []float64 // the times of a format's steps that list nobody
}

// gap is what a format means when a step does not list a station.
type gap int

const (
	goesOn gap = iota
	standsStill
	isAbsent
)

func (w *waypoints) note(station int, time float64) {
	w.owners, w.times = room.Append(w.owners, int32(station)), room.Append(w.times, time)
}

// noteStep keeps a step of SUMO's that may list nobody.
func (r *rows) noteStep(time []byte, place int) {
	room.Take(len(time), 1)
	r.emptySteps = room.Append(r.emptySteps, nodes.Step{Time: string(time), Place: place})
}

// readSteps takes seconds, or times of day.
func (r *rows) readSteps() error {
	for _, step := range r.emptySteps {
		time, err := number.EitherMark([]byte(step.Time))
		if err != nil {
			seconds, err := moment.Seconds(1, func(int) string { return step.Time }, func(int) int { return step.Place })
			if err != nil {
				return err
			}
			time = seconds[0]
		}
		r.steps = room.Append(r.steps, time)
	}
	return nil
}

// noteRows makes each row of a table a waypoint.
func (r *rows) noteRows() error {
	if r.stations.len() == 0 {
		return nil
	}
	times, cell, err := r.readTimes()
	if err != nil {
		return err
	}
	s, trace, names := &r.stations, r.plan.Trace, withoutFractions(r.tracks.ids)
	s.idOptional, s.idGuessed, r.idSource = false, false, r.plan.Name(trace.Track)
	var id []byte
	var latest []int // each station's row
	var repeats tally
	byID := map[string]int{}
	for row, time := range times {
		id = names.AppendText(id[:0], row)
		station, known := byID[string(id)]
		switch {
		case len(id) == 0:
			return text.Errorf(s.place(row), "the row has no id in %s", r.idSource)
		case !known:
			room.Take(len(id)+64, 1)
			station, latest = len(latest), room.Append(latest, row)
			byID[string(id)] = station
			s.ids.add(id)
		case time < times[latest[station]]:
			return text.Errorf(s.place(row), "station %s goes back in time, to %s from %s at %s; sort the rows by time",
				text.Quote(id), text.Quote(cell(row)), text.Quote(cell(latest[station])), r.where(s.place(latest[station])))
		case time == times[latest[station]] && slices.ContainsFunc(s.axes[:s.dim], func(axis []float64) bool { return axis[row] != axis[latest[station]] }):
			repeats.add(s.place(row))
		}
		latest[station] = row
		r.note(station, time)
	}
	if repeats.count > 0 {
		r.warn("a station with two positions at one time jumps to the second (%s, from %s)", plural(repeats.count, "row"), r.where(repeats.first))
	}
	if trace.Steps {
		r.gap = isAbsent
	} else if trace.Holds {
		r.gap = standsStill
	}
	return r.readSteps()
}

// finishTrace turns a file that has a station for each waypoint into one with its trace.
func (rd *reading) finishTrace(f *File) error {
	if len(rd.owners) != f.Points.Len() {
		return text.Errorf(0, "read as %s, the file has no times, so --mobility trace has nothing to play", rd.kind)
	}
	n := int(slices.Max(rd.owners)) + 1
	room.Take(len(rd.owners), 64)
	rows := make([][]int, n)
	for row, station := range rd.owners {
		rows[station] = append(rows[station], row)
	}
	b := traceBuilder{gap: rd.gap, times: rd.times, Trace: &mobility.Trace{}}
	b.findSteps(rd.steps)
	first := make([]int, n)
	for station, own := range rows {
		for len(own) > 1 && rd.times[own[1]] == rd.times[own[0]] { // a jump at the very start is none
			own = own[1:]
		}
		first[station] = own[0]
		b.addStation(station, own)
	}
	b.Waypoints = pickPoints(f.Points, b.rows)
	f.Trace, f.Points = b.Trace, pickPoints(f.Points, first)
	for _, name := range slices.Sorted(maps.Keys(f.Values)) {
		rd.warnIfChanging(text.Quote(name), f.Values[name], first)
		f.Values[name] = pick(f.Values[name], first)
	}
	rd.warnIfChanging("the power", f.Powers, first)
	for _, column := range []*[]float64{&f.Powers, &f.lat, &f.lon} {
		if *column != nil {
			*column = pick(*column, first)
		}
	}
	locate := f.locate
	f.locate = func(station int) string { return locate(first[station]) }

	note := fmt.Sprintf("%s over %.6g s", plural(len(rd.times), "waypoint"), b.steps[len(b.steps)-1]-b.Start)
	if rd.timeSource != "" {
		note += ", with times from " + rd.timeSource
	}
	rd.notes = append(rd.notes, note+[]string{"", "; a station without a row stands still", "; a station without a row is absent"}[rd.gap])
	if len(b.rows) == n && len(b.Stays) == 0 {
		rd.warn("each station has one position, so none moves")
	}
	return nil
}

// warnIfChanging tells of a column that changes along a trace, as only positions can. Empty cells are no change.
func (rd *reading) warnIfChanging(what string, byRow []float64, first []int) {
	for row, x := range byRow {
		if x != byRow[first[rd.owners[row]]] && !math.IsNaN(x) {
			rd.warn("%s changes along the trace (%s), but each station keeps its first", what, rd.where(rd.stations.place(row)))
			return
		}
	}
}

func pickPoints(p spatial.Points, rows []int) spatial.Points {
	picked := spatial.NewPoints(len(rows), p.Dim())
	for i, row := range rows {
		picked.Set(i, p.At(row))
	}
	return picked
}

// traceBuilder fills a trace's gaps as its format means them.
type traceBuilder struct {
	*mobility.Trace
	gap   gap
	times []float64 // by row
	rows  []int     // that has the position of each of the trace's waypoints
	steps []float64 // all times, in order
	step  float64   // the least between two
}

func (b *traceBuilder) findSteps(empty []float64) {
	b.steps, b.step = slices.Concat(b.times, empty), math.Inf(1)
	slices.Sort(b.steps)
	b.steps = slices.Compact(b.steps)
	for i := 1; i < len(b.steps); i++ {
		b.step = min(b.step, b.steps[i]-b.steps[i-1])
	}
	b.Start = b.steps[0]
}

// stepAfter returns when a step ends. The trace may leave out steps that list nobody, and its last never ends.
func (b *traceBuilder) stepAfter(time float64) (listed, end float64) {
	i, _ := slices.BinarySearch(b.steps, time)
	switch {
	case i == len(b.steps)-1:
		return math.Inf(1), math.Inf(1)
	case b.steps[i+1] > time+float64(1.5*b.step):
		return b.steps[i+1], time + b.step
	}
	return b.steps[i+1], b.steps[i+1]
}

func (b *traceBuilder) addStation(station int, rows []int) {
	add := func(row int, time float64) { b.rows, b.Times = append(b.rows, row), append(b.Times, time) }
	entered := b.times[rows[0]]
	for i, row := range rows {
		time, next := b.times[row], math.Inf(1)
		if add(row, time); i+1 < len(rows) {
			next = b.times[rows[i+1]]
		}
		switch b.gap {
		case standsStill:
			if i+1 < len(rows) && next > time+float64(1.5*b.step) {
				add(row, next-b.step)
			}
		case isAbsent:
			if listed, end := b.stepAfter(time); next > listed || i+1 == len(rows) {
				b.Stays, entered = append(b.Stays, mobility.Stay{Station: station, From: entered, Until: end}), next
				if i+1 < len(rows) {
					add(row, next)
				}
			}
		}
	}
	b.Ends = append(b.Ends, len(b.rows))
}
