package picture

import (
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/sinrsim/sinrsim/spatial"
)

// Diagram is one round of transmissions.
type Diagram struct {
	Title   string
	Points  spatial.Points // in ranges
	Senders []int
	ID      func(station int) string // nil numbers the stations from 0
	// Hear returns, for a listener at each probe, the station that it would hear, or -1. The probes
	// have the dimension of Points. It is called up to three times.
	Hear func(probes spatial.Points) ([]int, error)
	// Range returns how far a sender is heard without interference or fading. Nil means 1.
	Range func(station int) float64
	// Faded is set under fading, where Hear draws anew for each probe: whom each station hears, or -1.
	Faded []int
	// Stopped marks the stations that do not run, if any. None of them is among the Senders.
	Stopped []bool
	Jammers []Jammer
}

func (d Diagram) rangeOf(sender int) float64 {
	if d.Range == nil {
		return 1
	}
	return min(d.Range(sender), spatial.MaxCoordinate)
}

// The most things of each kind that leave a panel of a diagram readable.
const (
	maxNamed   = 80
	maxLinked  = 300
	maxCircles = 6
	maxZones   = 300
	maxRanges  = 40 // across the panel
)

// WriteDiagram draws each transmitter's reception zone, and which stations hear. A network that is
// too large to read gets a second panel with a detail. In space, it draws a plane through a
// transmitter.
func WriteDiagram(w io.Writer, format string, d Diagram) error {
	f, err := newDiagramFigure(d)
	if err != nil {
		return err
	}
	whole := f.wholeWindow()
	if len(f.shown) <= maxShapes && f.senders <= maxZones && max(whole.x.span(), whole.y.span()) <= maxRanges {
		_, err = f.panel(whole, 400)
	} else {
		err = f.panelWithDetail(whole)
	}
	if err != nil {
		return err
	}
	f.explain()
	return f.write(w, format)
}

type diagramFigure struct {
	*sheet
	Diagram
	plane   Plane
	sends   []bool
	senders int
	heard   []int         // by station; -1 for a sender too
	center  spatial.Point // of the detail; the plane passes through it
	shown   []int
	half    float64 // how far from the plane the shown stations lie

	circled, offPlane bool // what the key must explain
}

func newDiagramFigure(d Diagram) (*diagramFigure, error) {
	if err := d.Points.Validate(); err != nil {
		return nil, err
	}
	n := d.Points.Len()
	f := &diagramFigure{sheet: newSheet(d.Title), Diagram: d, plane: PlaneOf(d.Points), sends: make([]bool, n)}
	for _, v := range d.Senders {
		if v < 0 || v >= n {
			return nil, fmt.Errorf("cannot draw transmitter %d among %d stations", v, n)
		}
		f.sends[v] = true
	}
	heard := d.Faded
	if heard == nil {
		var err error
		if heard, err = f.listen(d.Points); err != nil {
			return nil, err
		}
	}
	f.heard = slices.Clone(heard)
	senders := stationsWhere(n, f.isSender)
	for _, v := range senders {
		f.heard[v] = -1
	}
	for _, i := range stationsWhere(n, f.isStopped) {
		f.heard[i] = -1
	}
	f.senders, f.shown = len(senders), stationsWhere(n, everyStation)
	if len(senders) == 0 {
		senders = f.shown
	}
	f.center = centralPosition(d.Points, senders)
	if a := f.plane.Depth; a >= 0 {
		f.shown, f.half = slab(d.Points.Axes()[a], f.center[a], 0.1, maxNamed)
	}
	return f, nil
}

func (f *diagramFigure) isSender(i int) bool  { return f.sends[i] }
func (f *diagramFigure) hears(i int) bool     { return f.heard[i] >= 0 }
func (f *diagramFigure) isDeaf(i int) bool    { return !f.sends[i] && f.heard[i] < 0 && !f.isStopped(i) }
func (f *diagramFigure) isStopped(i int) bool { return f.Stopped != nil && f.Stopped[i] }

func (f *diagramFigure) listen(probes spatial.Points) ([]int, error) {
	heard, err := f.Hear(probes)
	if err != nil {
		return nil, err
	}
	if len(heard) != probes.Len() {
		return nil, fmt.Errorf("cannot draw %d verdicts for %d probes", len(heard), probes.Len())
	}
	for _, v := range heard {
		if v < -1 || v >= len(f.sends) || v >= 0 && !f.sends[v] {
			return nil, fmt.Errorf("cannot draw a reception from station %d, which does not send", v)
		}
	}
	return heard, nil
}

// centralPosition returns the position of that one of the stations which is nearest to their mean.
func centralPosition(points spatial.Points, stations []int) spatial.Point {
	var mean, best spatial.Point
	for _, i := range stations {
		for a, x := range points.At(i) {
			mean[a] += x / float64(len(stations))
		}
	}
	least := math.Inf(1)
	for _, i := range stations {
		if gap := boxDistance(points.At(i), mean); gap < least {
			least, best = gap, points.At(i)
		}
	}
	return best
}

func boxDistance(p, q spatial.Point) float64 {
	return max(math.Abs(p[0]-q[0]), math.Abs(p[1]-q[1]), math.Abs(p[2]-q[2]))
}

// wholeWindow holds every station and every zone: but for fading, none reaches past its sender's range.
func (f *diagramFigure) wholeWindow() window {
	low, high := f.Points.Bounds()
	for _, v := range f.Senders {
		reach := f.rangeOf(v)
		for a, x := range f.Points.At(v) {
			low[a], high[a] = min(low[a], x-reach), max(high[a], x+reach)
		}
	}
	return f.plane.window(holdJammers(low, high, f.Jammers))
}

// detailWindow holds a readable number of zones and stations around the center.
func (f *diagramFigure) detailWindow() window {
	gaps := func(stations []int) []float64 {
		gaps := make([]float64, len(stations))
		for k, i := range stations {
			gaps[k] = boxDistance(f.Points.At(i), f.center)
		}
		return slices.DeleteFunc(gaps, func(gap float64) bool { return gap == 0 })
	}
	half := min(3, smallest(gaps(f.Senders), 30), smallest(gaps(f.shown), 1200))
	low, high := f.center, f.center
	for a := range low {
		reach := half
		if a == f.plane.Up {
			reach *= 0.6
		}
		low[a], high[a] = low[a]-reach, high[a]+reach
	}
	return f.plane.window(low, high)
}

func (f *diagramFigure) panelWithDetail(whole window) error {
	f.heading(wholeColumn, "(a) The whole network")
	overview, err := f.panel(whole, 330)
	if err != nil {
		return err
	}
	f.y -= margin / 2
	f.heading(wholeColumn, "(b) The part in the box")
	detail, err := f.panel(f.detailWindow(), 260)
	if err != nil {
		return err
	}
	from, to := overview.at(detail.x.low, detail.y.low), overview.at(detail.x.high, detail.y.high)
	if f.plane.Up < 0 {
		from.Y, to.Y = overview.Min.Y, overview.Max.Y
	}
	const slack vg.Length = 1.5 // keeps a tiny box visible
	marked := box(max(from.X-slack, overview.Min.X), max(from.Y-slack, overview.Min.Y),
		min(to.X+slack, overview.Max.X), min(to.Y+slack, overview.Max.Y))
	f.add(func(c draw.Canvas) {
		outline(c, draw.LineStyle{Color: white, Width: 2.6}, marked)
		outline(c, draw.LineStyle{Color: ink, Width: 1.2}, marked)
	})
	return nil
}

// explain adds the key, and says what a diagram of space shows.
func (f *diagramFigure) explain() {
	n := f.Points.Len()
	hearing := len(stationsWhere(n, f.hears))
	key := []keyEntry{
		{triangle, sprintf("transmits (%d)", f.senders)},
		{dot(blue), sprintf("hears (%d)", hearing)},
		{cross, sprintf("hears nothing (%d)", len(stationsWhere(n, f.isDeaf)))},
		{swatch(paleBlue, midBlue), "reception zone"},
	}
	if stopped := len(stationsWhere(n, f.isStopped)); stopped > 0 {
		key = append(key, keyEntry{ring, sprintf("does not run (%d)", stopped)})
	}
	jamming := len(stationsWhere(len(f.Jammers), func(j int) bool { return !f.Jammers[j].Quiet }))
	if jamming > 0 {
		key = append(key, keyEntry{diamond(false), sprintf("jams (%d)", jamming)})
	}
	if quiet := len(f.Jammers) - jamming; quiet > 0 {
		key = append(key, keyEntry{diamond(true), sprintf("quiet jammer (%d)", quiet)})
	}
	if f.offPlane {
		key = append(key, keyEntry{hollowTriangle, "transmits off the plane"})
	}
	if f.circled {
		key = append(key, keyEntry{func(c draw.Canvas, at vg.Point, r vg.Length) {
			c.StrokeLine2(rangeLine, at.X-1.7*r, at.Y, at.X+1.7*r, at.Y)
		}, "range without interference"})
	}
	f.key(wholeColumn, key)
	if f.Faded != nil {
		f.note(wholeColumn, "Each pixel has its own fading, so the share that is tinted is the chance to hear there.")
	}
	if a := f.plane.Depth; a >= 0 {
		which := "All stations are"
		if !math.IsInf(f.half, 1) {
			which = sprintf("The stations within %.2f ranges of it are", f.half)
		}
		f.note(wholeColumn, sprintf("The zones are cut by the plane %s = %.2f. %s projected onto it, each with the verdict at its true position. The key counts all stations.",
			axisName(a), f.center[a], which))
	}
}
