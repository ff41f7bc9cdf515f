package columns

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"

	"github.com/sinrsim/sinrsim/internal/files/number"
	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

// Trace names the columns by which a table may give each station at several times. Whether it does
// shows only once all its rows are read.
type Trace struct {
	Track   int   // says which station a row is of; -1 if none does
	Times   []int // a date before a time of day; nil if the table is no trace
	Guessed bool  // no name says that Track is an id
}

var (
	timeWords = wordSet("t time timestamp timestep ts datetime date step tick frame epoch simtime round recorded observed")
	// timeFillers may stand beside those, as in time_ms. A name such as install_date is of no trace.
	timeFillers = wordSet("s sec secs seconds ms us ns min utc gmt local unix gps sim stamp base fix of at properties")
	moverWords  = wordSet("track trajectory traj trip vehicle veh car taxi cab bus truck bike ship vessel mmsi drone uav robot " +
		"person pedestrian walker user agent animal individual node mote station sensor device host ue")

	clock    = regexp.MustCompile(`\b\d\d?:\d\d:\d\d|\d[ T]\d\d?:\d\d|^\d\d:\d\d$`)
	sortable = regexp.MustCompile(`^(\d{4}[-/]\d\d[-/]\d\d([ T]\d\d:.*)?|\d\d:\d\d[:.\d]*)$`)
)

// CompareTimes orders numbers, and dates that start with the year. Of two others, such as
// 01/02/2024, it takes the first to be later.
func CompareTimes(a, b string) int {
	x, errA := number.EitherMark([]byte(a))
	y, errB := number.EitherMark([]byte(b))
	switch {
	case errA == nil && errB == nil:
		return cmp.Compare(x, y)
	case a < b && sortable.MatchString(a) && sortable.MatchString(b):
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
	if c.Trace.Times != nil || r.id == noID {
		return
	}
	for i, n := range c.names {
		if i != c.ID && !slices.Contains(c.Axes, i) && (n.isTime() || c.Names == nil && c.holdsClock(i)) {
			c.Trace.Times = append(c.Trace.Times, i)
		}
	}
	slices.SortStableFunc(c.Trace.Times, func(a, b int) int {
		return last(slices.Contains(c.names[b].words, "date")) - last(slices.Contains(c.names[a].words, "date"))
	})
	if c.Trace.Track = c.ID; c.Trace.Times == nil || r.id != "" {
		return
	}
	// An id may number the rows, and track_id the stations.
	best, own, repeats := 0, notID, false
	if c.ID >= 0 {
		own, repeats = c.names[c.ID].idRank(c.ID), c.profile(c.ID).Distinct < c.profile(c.ID).Filled
	}
	if c.ID >= 0 && own == notID { // a first column that tells the rows apart
		own = label
	}
	for i, n := range c.names {
		if slices.Contains(c.Axes, i) || slices.Contains(c.Trace.Times, i) || c.profile(i).Filled == 0 || n.has(otherQuantities) {
			continue
		}
		isID := len(n.words) > 0 && slices.Contains([]string{"id", "identifier", "name", "no", "number"}, n.words[len(n.words)-1])
		rank := 0
		switch {
		case i == c.ID && repeats && !c.IDOptional:
			rank = 3
		case n.has(moverWords) && (isID && (own <= label || own == justID) || len(n.words) == 1 && own <= rowNumber):
			rank = 2
		case own <= rowNumber && (isID || c.Names == nil && i == c.first):
			rank = 1
		}
		if rank > best {
			best, c.Trace.Track, c.Trace.Guessed = rank, i, c.Names == nil
		}
	}
}

func (c *chooser) holdsClock(column int) bool {
	return !slices.ContainsFunc(c.Data, func(row tabular.Row) bool {
		cell := row.Cell(column)
		return !clock.Match(cell) || bytes.Count(cell, []byte(":")) > 3 // as a hardware address has
	})
}

// takeBounds recognizes a trace of the ONE simulator by its first line, which bounds time and each axis.
func (p *Plan) takeBounds() {
	if len(p.Titles) != 1 || p.Titles[0].Numbers() != p.Titles[0].Filled() {
		return
	}
	if width, bounds := p.Width(), p.Titles[0].Filled(); width == 4 && bounds == 6 || (width == 4 || width == 5) && bounds == 8 {
		p.Names, p.Titles = []string{"time", "id", "x", "y", "z"}[:width], nil
	}
}

// findBareTrace looks for a station and a time, in either order, in the two columns before the
// coordinates of a table without names. Where each could be either, only the user knows.
func (c *chooser) findBareTrace(r Request) error {
	if c.Names != nil || r.id == noID || c.Axes == nil && c.width-c.first != 4 || c.Axes != nil && slices.Min(c.Axes) < c.first+2 {
		return nil
	}
	var tracks []int
	for _, track := range []int{c.first, c.first + 1} {
		p := c.profile(track)
		likeIDs := p.Whole && !p.Marked || p.IsText() && !c.holdsClock(track) && !linkWords[string(c.Data[0].Cell(track))]
		if (r.id == "" && likeIDs || r.id != "" && track == c.ID) && c.runsInTime(track, 2*c.first+1-track) {
			tracks = append(tracks, track)
		}
	}
	const doubt = "the first two columns may be a station and a time; for a trace give --columns id=N,x=%d,y=%d, where N is the station's column, and else id=none"
	switch {
	case len(tracks) == 1:
		c.ID, c.IDOptional, c.Trace = tracks[0], false, Trace{Track: tracks[0], Times: []int{2*c.first + 1 - tracks[0]}}
		if c.Axes == nil {
			c.Axes = []int{c.first + 2, c.first + 3}
		}
	case len(tracks) == 2 && c.Axes == nil:
		return text.Errorf(c.Data[0].Place, doubt, c.first+3, c.first+4)
	case len(tracks) == 2:
		c.warn(doubt, c.Axes[0]+1, c.Axes[len(c.Axes)-1]+1)
	}
	return nil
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
