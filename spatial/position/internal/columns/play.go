package columns

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/files/text"
)

// AsTrace says that the table is a trace, so its plan must have a track and a time.
func (r Request) AsTrace() Request {
	r.trace = true
	return r
}

// settleBareTrace takes the first two columns of a trace without names for the station and the time.
func (c *chooser) settleBareTrace(r Request) error {
	if c.Names != nil || c.width-c.first < 3 {
		return nil
	}
	other := func(column int) int { return 2*c.first + 1 - column }
	tracks := slices.DeleteFunc([]int{c.first, c.first + 1}, func(track int) bool {
		switch time := other(track); {
		case slices.Contains(c.Axes, track) || slices.Contains(c.Axes, time):
			return true
		case r.id != "" || r.time != "":
			return r.id != "" && track != c.ID || r.time != "" && time != c.Trace.Times[0]
		default:
			return !c.holdsIDs(track) || !c.profile(time).IsNumeric() && !c.holdsClock(time)
		}
	})
	if len(tracks) == 2 {
		if tracks = slices.DeleteFunc(tracks, func(track int) bool { return !c.runsInTime(track, other(track)) }); len(tracks) != 1 {
			return text.Errorf(c.Data[0].Place, "either of the first two columns could be the time; give --columns id=%d,time=%d, as Cooja has them, or --columns time=%[1]d,id=%[2]d", c.first+1, c.first+2)
		}
	}
	if len(tracks) == 1 {
		c.ID, c.IDOptional, c.Trace.Track, c.Trace.Times = tracks[0], false, tracks[0], []int{other(tracks[0])}
		if rest := c.width - c.first - 2; c.Axes == nil && rest <= 3 {
			c.Axes = []int{c.first + 2, c.first + 3, c.first + 4}[:rest]
		}
	}
	return nil
}

// checkTrace completes the plan of a table that is to be played.
func (c *chooser) checkTrace() error {
	t := &c.Trace
	switch {
	case t.Times == nil:
		return text.Errorf(c.Header, "--mobility trace needs a time for each row, and no column is named time, t or date; choose among %s, as in --columns time=NAME", c.allNames())
	case t.Track < 0 || slices.Contains(t.Times, t.Track):
		return text.Errorf(c.Header, "--mobility trace needs to know which station a row is of; choose among %s, as in --columns id=NAME", c.allNames())
	case slices.Contains(c.Axes, t.Times[0]):
		return text.Errorf(c.Header, "%s is the time, and would also be a coordinate; say which those are, as in --columns x=A,y=B", c.Name(t.Times[0]))
	}
	t.Steps = slices.Equal(c.names[t.Times[0]].words, []string{"timestep", "time"})
	c.MinCells = max(c.MinCells, t.Track+1, slices.Max(t.Times)+1)
	return nil
}

var (
	countWords = wordSet("step tick frame round")
	timeUnits  = map[string]float64{
		"ns": 1e9, "us": 1e6, "µs": 1e6, "μs": 1e6, "ms": 1e3, "msec": 1e3, "millis": 1e3, "milliseconds": 1e3,
		"s": 1, "sec": 1, "secs": 1, "seconds": 1, "min": 1.0 / 60, "minutes": 1.0 / 60, "h": 1.0 / 3600, "hours": 1.0 / 3600,
	}
)

// TimeUnit returns the unit that a column's name gives its times, if any, and how many make a second.
func (p *Plan) TimeUnit(column int) (unit string, perSecond float64) {
	var words []string
	for _, row := range [][]string{p.Names, p.Units} {
		if column < len(row) {
			words = append(words, splitWords(row[column])...)
		}
	}
	for _, word := range words {
		if perSecond := timeUnits[word]; perSecond != 0 {
			return word, perSecond
		}
	}
	return "", 1
}

// Counts reports whether a column's name says that it counts steps, which is second best to a time.
func (p *Plan) Counts(column int) bool {
	return column < len(p.Names) && parseName(p.Names[column]).has(countWords)
}

// NamesDate reports whether a column's name says that it holds dates.
func (p *Plan) NamesDate(column int) bool {
	return column < len(p.Names) && parseName(p.Names[column]).has(wordSet("date datetime"))
}
