package columns

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/pattern"
	"github.com/sinrsim/sinrsim/internal/files/number"
	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

// Trace names the columns by which a table may give each station at several times. Whether it does
// shows only once all its rows are read.
type Trace struct {
	Track int   // says which station a row is of; -1 if none does
	Times []int // a date before a time of day; nil if the table is no trace
	Moves bool  // Track is named as something that moves, and so is no owner or kind of stations
	// What it means that a step has no row for a station: it is absent, as in SUMO, or stands still, as in the ONE.
	Steps, Holds bool
}

var (
	timeWords = wordSet("t time timestamp timestep ts datetime date step tick frame epoch simtime round recorded observed")
	// timeFillers may stand beside those, as in time_ms. A name such as install_date is of no trace.
	timeFillers = wordSet("s sec secs seconds ms us ns min utc gmt local unix gps sim stamp base fix of at properties")
	moverWords  = wordSet("track trajectory traj trip vehicle veh car taxi cab bus truck bike ship vessel mmsi drone uav robot " +
		"person pedestrian walker agent animal individual ue")
	// ownerWords name what may move, but may as well have many stations or be their kind.
	ownerWords = wordSet("user node mote station sensor device host")

	clock    = pattern.New(`\b\d\d?:\d\d:\d\d|\d[ T]\d\d?:\d\d|^\d\d:\d\d$`)
	sortable = pattern.New(`^(\d{4}[-/]\d\d[-/]\d\d([ T]\d\d:.*)?|\d\d:\d\d[:.\d]*)$`)
)

// CompareTimes orders numbers, and dates that start with the year. Of two others, such as
// 01/02/2024, it takes the first to be later.
func CompareTimes(a, b string) int {
	x, errA := number.EitherMark([]byte(a))
	y, errB := number.EitherMark([]byte(b))
	switch {
	case errA == nil && errB == nil:
		return cmp.Compare(x, y)
	case a < b && sortable().MatchString(a) && sortable().MatchString(b):
		return -1
	}
	return 1
}

func (n name) isTime() bool {
	return n.has(timeWords) && !slices.ContainsFunc(n.words, func(w string) bool { return !timeWords[w] && !timeFillers[w] })
}

func (n name) has(words map[string]bool) bool {
	return slices.ContainsFunc(n.words, func(w string) bool { return words[w] })
}

// findTrace completes a plan that has its axes and its id.
func (c *chooser) findTrace(r Request) {
	if r.id == noID {
		c.Trace = Trace{Track: -1}
	}
	if c.Trace.Times != nil && c.Trace.Track >= 0 || r.id == noID {
		return
	}
	t := &c.Trace
	for i, n := range c.names {
		// Times that all differ may have been taken for the ids.
		if r.time == "" && (i != c.ID || c.IDOptional) && !slices.Contains(c.Axes, i) && (n.isTime() || c.Names == nil && c.holdsClock(i)) {
			t.Times = append(t.Times, i)
		}
	}
	slices.SortStableFunc(t.Times, func(a, b int) int {
		return last(slices.Contains(c.names[b].words, "date")) - last(slices.Contains(c.names[a].words, "date"))
	})
	if t.Track = c.ID; r.id != "" {
		return
	} else if slices.Contains(t.Times, c.ID) {
		t.Track = -1
	}
	c.pickTrack()
	if t.Times == nil && t.Moves && c.ID < 0 && c.Names != nil {
		if p := c.profile(t.Track); 2*p.Distinct <= p.Filled {
			c.warn("%s repeats, so this may be a trace, but no column is named time, and each row is read as a station", c.Name(t.Track))
		}
	}
}

// pickTrack looks for a better track than the id, which may number the rows.
func (c *chooser) pickTrack() {
	best, own := 0, notID
	if id := c.Trace.Track; id >= 0 {
		own = c.names[id].idRank(id)
		if p := c.profile(id); p.Distinct < p.Filled && !c.IDOptional {
			return
		} else if own == notID { // a first column that tells the rows apart
			own = label
		}
	}
	for i, n := range c.names {
		isID := len(n.words) > 0 && slices.Contains([]string{"id", "identifier", "name", "no", "number"}, n.words[len(n.words)-1])
		bare := len(n.words) == 1 && own <= rowNumber
		rank := 0
		switch {
		case slices.Contains(c.Axes, i) || slices.Contains(c.Trace.Times, i) || n.has(otherQuantities):
		case n.has(moverWords) && (bare || isID && (own <= label || own == justID)), c.Names == nil && i == c.first && (own == notID || i == c.ID):
			rank = 3
		case n.has(ownerWords) && (bare || isID && (own <= rowNumber || own == justID)):
			rank = 2
		case isID && own <= rowNumber:
			rank = 1
		}
		if rank > best && c.profile(i).Filled > 0 {
			best, c.Trace.Track, c.Trace.Moves = rank, i, rank == 3
		}
	}
}

func (c *chooser) holdsClock(column int) bool {
	return !slices.ContainsFunc(c.Data, func(row tabular.Row) bool {
		cell := row.Cell(column)
		return !clock().Match(cell) || bytes.Count(cell, []byte(":")) > 3 // as a hardware address has
	})
}

// takeBounds recognizes a trace of the ONE simulator by its first line, which bounds time and each axis.
func (p *Plan) takeBounds() {
	if len(p.Titles) != 1 || p.Titles[0].Numbers() != p.Titles[0].Filled() {
		return
	}
	if width, bounds := p.Width(), p.Titles[0].Filled(); width == 4 && bounds == 6 || (width == 4 || width == 5) && bounds == 8 {
		p.Names, p.Titles, p.Trace.Holds = []string{"time", "id", "x", "y", "z"}[:width], nil, true
	}
}

// findBareTrace looks for a station and a time, in either order, in the two columns before the
// coordinates of a table without names. Where each could be either, only the user knows.
func (c *chooser) findBareTrace(r Request) error {
	if c.Names != nil || r.id == noID || c.Axes == nil && c.width-c.first != 4 || c.Axes != nil && slices.Min(c.Axes) < c.first+2 {
		return nil
	} else if c.Axes == nil && !(c.profile(c.first+2).IsNumeric() && c.profile(c.first+3).IsNumeric()) {
		return nil
	}
	var tracks []int
	for _, track := range []int{c.first, c.first + 1} {
		if (r.id == "" && c.holdsIDs(track) || r.id != "" && track == c.ID) && c.runsInTime(track, 2*c.first+1-track) {
			tracks = append(tracks, track)
		}
	}
	const doubt = "the first two columns may be a station and a time; for a trace give --columns id=N,x=%d,y=%d, where N is the station's column, and else id=none"
	// Beside a word, whole numbers may count the stations of each kind.
	counted := func(time int) bool { return r.id == "" && c.profile(time).Whole && !c.profile(time).Marked }
	switch {
	case tracks == nil:
	case len(tracks) == 1 && !(c.profile(tracks[0]).IsText() && counted(2*c.first+1-tracks[0])):
		c.ID, c.IDOptional, c.Trace = tracks[0], false, Trace{Track: tracks[0], Times: []int{2*c.first + 1 - tracks[0]}}
		if c.Axes == nil {
			c.Axes = []int{c.first + 2, c.first + 3}
		}
	case c.Axes == nil:
		return text.Errorf(c.Data[0].Place, doubt, c.first+3, c.first+4)
	default:
		c.warn(doubt, c.Axes[0]+1, c.Axes[len(c.Axes)-1]+1)
	}
	return nil
}

func (c *chooser) holdsIDs(column int) bool {
	p := c.profile(column)
	return p.Whole && !p.Marked || p.IsText() && !c.holdsClock(column) && !linkWords[string(c.Data[0].Cell(column))]
}

// runsInTime reports whether there are several tracks that share times, and each one's times rise.
func (c *chooser) runsInTime(track, time int) bool {
	latest := map[string]float64{}
	for _, row := range c.Data {
		t, isNumber := number.Loose(row.Cell(time))
		if before, seen := latest[string(row.Cell(track))]; !isNumber || seen && t <= before {
			return false
		}
		latest[string(row.Cell(track))] = t
	}
	return len(latest) > 1 && len(latest) < len(c.Data) && c.profile(time).Distinct < len(c.Data)
}
