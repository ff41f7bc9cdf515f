package picture

import (
	"fmt"
	"image/color"
	"maps"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/spatial"
)

// Run is what a picture or a replay shows of one run.
type Run struct {
	Title          string
	Points         spatial.Points           // in ranges
	InformedRound  []int64                  // -1 for never; nil if the protocol informs nobody
	Color          []float64                // a probability, 0 for none; nil if there was no coloring
	Source         int                      // -1 for none
	ColoringRounds int64                    // rounds before the spread began; 0 if the two interleave
	ID             func(station int) string // nil numbers the stations from 0
}

// Validate reports fields that do not fit together.
func (r Run) Validate() error {
	if err := r.Points.Validate(); err != nil {
		return err
	}
	n := r.Points.Len()
	switch {
	case r.InformedRound != nil && len(r.InformedRound) != n:
		return fmt.Errorf("cannot draw %d informed rounds for %d stations", len(r.InformedRound), n)
	case r.Color != nil && len(r.Color) != n:
		return fmt.Errorf("cannot draw %d colors for %d stations", len(r.Color), n)
	case r.Source < -1 || r.Source >= n:
		return fmt.Errorf("cannot draw source %d among %d stations", r.Source, n)
	}
	for i, p := range r.Color {
		if !(p >= 0) || math.IsInf(p, 1) {
			return fmt.Errorf("cannot draw the color %g of station %d", p, i)
		}
	}
	return nil
}

// Spread returns the rounds worth showing: from the end of the coloring to the last round in which a
// station was informed. The end is always after the start.
func (r Run) Spread() (start, end int64) {
	start = max(r.ColoringRounds, 0)
	for _, round := range r.InformedRound {
		if round > 0 {
			start, end = min(start, round), max(end, round)
		}
	}
	return start, max(end, start+1)
}

// Class is the stations that a map of colors paints alike: those whose color is at most Upper, and
// above that of the class before.
type Class struct {
	Upper    float64
	Label    string
	Paint    color.NRGBA
	Stations int
}

const maxClasses = 24

// Classes returns a class for each color in rising order, starting with 0 if a station has none.
// Too many colors for a key are grouped.
func (r Run) Classes() []Class {
	counts := map[float64]int{}
	for _, p := range r.Color {
		counts[p]++
	}
	var classes []Class
	if none := counts[0]; none > 0 {
		classes = append(classes, Class{0, "none", gray, none})
		delete(counts, 0)
	}
	colors := slices.Sorted(maps.Keys(counts))
	groups := min(len(colors), maxClasses)
	for g := range groups {
		group := colors[g*len(colors)/groups : (g+1)*len(colors)/groups]
		class := Class{Upper: group[len(group)-1], Paint: colorRamp.At(0.5)}
		if groups > 1 {
			class.Paint = colorRamp.At(float64(g) / float64(groups-1))
		}
		if class.Label = probability(class.Upper); len(group) > 1 {
			class.Label = "up to " + class.Label
		}
		for _, p := range group {
			class.Stations += counts[p]
		}
		classes = append(classes, class)
	}
	return classes
}
