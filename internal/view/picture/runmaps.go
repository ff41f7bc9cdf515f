package picture

import (
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// maxCrosses is the most uninformed stations that a binned map marks one by one.
const maxCrosses = 500

type runFigure struct {
	*sheet
	Run
	plane                    Plane
	window                   window
	shown                    []int
	depthRemark, scaleRemark string
	panels                   int
}

func newRunFigure(run Run) *runFigure {
	f := &runFigure{sheet: newSheet(run.Title), Run: run, plane: PlaneOf(run.Points)}
	low, high := run.Points.Bounds()
	f.window = f.plane.window(holdJammers(low, high, run.Jammers))
	d := f.plane.Depth
	if d < 0 {
		f.shown = stationsWhere(run.Points.Len(), everyStation)
		return f
	}
	// Seen through its whole depth, a large body is a blur of early and late stations.
	depth, center := run.Points.Axes()[d], (low[d]+high[d])/2
	if run.Source >= 0 {
		center = depth[run.Source]
	}
	var half float64
	f.shown, half = slab(depth, center, 0.5, 1000)
	f.depthRemark = sprintf("The maps look along %s and show every station.", axisName(d))
	if !math.IsInf(half, 1) {
		f.depthRemark = sprintf("The maps show the %d stations within %.2f ranges of the plane %s = %.2f. The keys count all stations.",
			len(f.shown), half, axisName(d), center)
	}
	return f
}

func (f *runFigure) panelHeading(in column, text string) {
	f.heading(in, sprintf("(%c) %s", 'a'+f.panels, text))
	f.panels++
}

// newMap reserves a map. A line has a free axis, on which each station stands at its height.
func (f *runFigure) newMap(in column, free axis, height func(station int) float64) scatter {
	axes := f.Points.Axes()
	var fr frame
	if f.plane.Up < 0 {
		x := f.window.x
		if x.span() == 0 {
			x = x.widened(1)
		}
		fr = f.frame(in, max(110, 8*vg.Length(len(free.ticks))), x.widened(1.04*x.span()), free)
	} else {
		fr, f.scaleRemark = f.mapFrame(in, min(1.3*in.width, 330), f.window)
		height = func(i int) float64 { return axes[f.plane.Up][i] }
	}
	return scatter{fr, f.shown, func(i int) vg.Point { return fr.at(axes[f.plane.Across][i], height(i)) }}
}

// thinned keeps few enough stations to draw each as a dot. In one paint, more would be a solid block.
func (f *runFigure) thinned(in column, m scatter) scatter {
	if m.isBinned() {
		f.note(in, sprintf("The dots are %d of the %d stations, picked at random.", maxShapes, len(m.stations)))
		m.stations = shuffled(m.stations)[:maxShapes]
	}
	return m
}

func (f *runFigure) roundMap(in column, alike bool) {
	f.panelHeading(in, "When each station "+f.became())
	start, end := f.Spread()
	rounds := axis{label: "round " + f.Done(), low: float64(start), high: float64(end), whole: true}
	never := func(i int) bool { return f.InformedRound[i] < 0 }

	// On a line, the uninformed stand in a row of their own above the last round.
	free := rounds
	free.ticks = rounds.ticksWithin(85, func(string) vg.Length { return 14 })
	free.low, free.high = rounds.value(-0.07), rounds.value(1.07)
	missed := len(stationsWhere(f.Points.Len(), never))
	if missed > 0 {
		free.high = rounds.value(1.22)
		free.ticks = append(free.ticks, tick{rounds.value(1.15), "never"})
	}
	m := f.newMap(in, free, func(i int) float64 {
		if never(i) {
			return rounds.value(1.15)
		}
		return float64(max(f.InformedRound[i], start))
	})

	if alike {
		m = f.thinned(in, m)
	}

	// Crosses keep a few uninformed stations from vanishing among a million.
	// One that does not run at the end had no need to be informed, and gets a ring.
	failed := func(i int) bool { return never(i) && !f.isStopped(i) }
	crossed, missedMark, r := filter(m.stations, failed), mark(cross), max(m.radius(), 1.8)
	excused := filter(m.stations, func(i int) bool { return never(i) && f.isStopped(i) })
	excusedMark := mark(ring)
	if len(excused) > maxCrosses {
		excused, excusedMark = nil, dot(paleGray)
	} else {
		m.stations = filter(m.stations, func(i int) bool { return !never(i) || failed(i) })
	}
	if len(crossed) > maxCrosses {
		crossed, missedMark = nil, dot(gray)
	} else {
		m.stations = filter(m.stations, func(i int) bool { return !failed(i) })
	}
	f.add(func(c draw.Canvas) {
		m.draw(c, func(i int) color.NRGBA {
			if failed(i) {
				return gray
			} else if never(i) {
				return paleGray
			}
			return RoundRamp.At(rounds.share(float64(f.InformedRound[i])))
		})
		m.drawMarks(c, excused, ring, r)
		m.drawMarks(c, crossed, haloedCross, r)
		f.drawJammers(c, m)
		if f.Source >= 0 {
			star(c, m.place(f.Source), 3.4)
		}
		m.drawAxes(c)
	})

	if f.plane.Up >= 0 {
		f.colorBar(in, RoundRamp, rounds)
	}
	var key []keyEntry
	if f.Source >= 0 {
		key = append(key, keyEntry{star, "source: " + nameOf(f.ID, f.Source)})
	}
	failures := len(stationsWhere(f.Points.Len(), failed))
	if failures > 0 {
		key = append(key, keyEntry{missedMark, sprintf("never %s (%d)", f.Done(), failures)})
	}
	if missed > failures {
		key = append(key, keyEntry{excusedMark, sprintf("stopped, and not %s (%d)", f.Done(), missed-failures)})
	}
	f.key(in, append(key, f.jammerKey()...))
}

func (f *runFigure) drawJammers(c draw.Canvas, m scatter) {
	m.drawJammers(c, f.plane, f.Jammers, m.y.value(0.04))
}

func (f *runFigure) jammerKey() []keyEntry {
	if f.Jammers == nil {
		return nil
	}
	return []keyEntry{{diamond(false), sprintf("jammer (%d)", len(f.Jammers))}}
}

// changeRemark says what the maps make of a network that changed.
func (f *runFigure) changeRemark() (remark string) {
	if f.Moves && f.InformedRound == nil {
		remark = "The stations move, and are drawn where they were in the last round. "
	} else if f.Moves {
		remark = sprintf("The stations move. Each is drawn where it %s, or else where it was in the last round. ", f.became())
	}
	if f.Stopped != nil {
		remark += sprintf("In the end, %d of the %d stations run. One that has started afresh counts since its last start.",
			f.Points.Len()-len(stationsWhere(f.Points.Len(), f.isStopped)), f.Points.Len())
	}
	return strings.TrimSpace(remark)
}

func (f *runFigure) layerMap(in column, layer Layer) {
	if slices.ContainsFunc(f.Outputs, func(o Output) bool { return o.Name == layer.Name }) {
		f.panelHeading(in, "The output "+layer.Name)
	} else {
		f.panelHeading(in, "Each station's "+layer.Name)
	}
	classes, classOf := layer.Classes, layer.ClassOf
	free := axis{label: layer.Name, low: -0.6, high: float64(len(classes)) - 0.4}
	var key []keyEntry
	for k, class := range classes {
		free.ticks = append(free.ticks, tick{float64(k), class.Label})
		key = append(key, keyEntry{dot(class.Paint), sprintf("%s (%d)", class.Label, class.Stations)})
	}
	m := f.newMap(in, free, func(i int) float64 { return float64(classOf(i)) })
	if len(classes) == 1 {
		m = f.thinned(in, m)
	}
	shown := func(i int) int { return i }
	if m.isBinned() {
		// Neighbors differ in color, and single pixels would blend into colors that the key lacks.
		shown = m.sample(2)
	}
	f.add(func(c draw.Canvas) {
		m.draw(c, func(i int) color.NRGBA { return classes[classOf(shown(i))].Paint })
		f.drawJammers(c, m)
		m.drawAxes(c)
	})
	if layer.bar != nil {
		f.colorBar(in, colorRamp, *layer.bar)
		key = key[:len(key)-maxClasses] // which leaves the stations without a value
	} else {
		f.note(in, layer.Name+" (stations):")
	}
	f.key(in, append(key, f.jammerKey()...))
}

func (f *runFigure) plainMap(in column) {
	f.heading(in, "Stations")
	m := f.thinned(in, f.newMap(in, axis{low: -1, high: 1}, func(int) float64 { return 0 }))
	f.add(func(c draw.Canvas) {
		m.draw(c, func(int) color.NRGBA { return blue })
		f.drawJammers(c, m)
		m.drawAxes(c)
	})
	f.key(in, f.jammerKey())
}
