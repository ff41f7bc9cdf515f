package picture

import (
	"image/color"
	"maps"
	"math"
	"slices"
	"sort"
)

// Layer is a number for each station, sorted into classes that a map paints alike.
type Layer struct {
	Name   string
	Values []float64 // NaN for none
	// Classes rise. If a station has no value, its class comes first.
	Classes []Class

	bar *axis // if values are grouped: along the classes that have one, for a color bar
}

// Class is the stations whose value is at most Upper, and above that of the class before.
type Class struct {
	Upper    float64
	Label    string
	Paint    color.NRGBA
	Stations int
}

const maxClasses = 24

// Layers returns the run's outputs, followed by its colors and its powers if it has any.
func (r Run) Layers() (layers []Layer) {
	for _, o := range r.Outputs {
		layers = append(layers, newLayer(o.Name, o.Values, number))
	}
	if r.Color != nil {
		colors := slices.Clone(r.Color)
		for i, p := range colors {
			if p == 0 {
				colors[i] = math.NaN()
			}
		}
		layers = append(layers, newLayer(colorPanel, colors, probability))
	}
	if r.Powers != nil {
		decibels := make([]float64, len(r.Powers))
		for i, power := range r.Powers {
			decibels[i] = math.Round(10*math.Log10(power)) + 0 // which turns -0 into 0
		}
		layers = append(layers, newLayer(powerPanel, decibels, func(x float64) string { return number(x) + " dB" }))
	}
	return layers
}

// newLayer makes a class for each value. Too many values for a key are grouped.
func newLayer(name string, values []float64, label func(float64) string) Layer {
	l, counts, none := Layer{Name: name, Values: values}, map[float64]int{}, 0
	for _, x := range values {
		if math.IsNaN(x) {
			none++
		} else {
			counts[x]++
		}
	}
	if none > 0 {
		l.Classes = append(l.Classes, Class{math.Inf(-1), "none", gray, none})
	}
	distinct := slices.Sorted(maps.Keys(counts))
	groups := min(len(distinct), maxClasses)
	if groups < len(distinct) {
		l.bar = &axis{label: name, high: float64(groups), ticks: []tick{{0, label(distinct[0])}}}
		for g := groups / 4; g <= groups; g += groups / 4 {
			l.bar.ticks = append(l.bar.ticks, tick{float64(g), label(distinct[g*len(distinct)/groups-1])})
		}
	}
	for g := range groups {
		group := distinct[g*len(distinct)/groups : (g+1)*len(distinct)/groups]
		class := Class{Upper: group[len(group)-1], Paint: colorRamp.At(0.5)}
		if groups > 1 {
			class.Paint = colorRamp.At(float64(g) / float64(groups-1))
		}
		if class.Label = label(class.Upper); len(group) > 1 {
			class.Label = "up to " + class.Label
		}
		for _, x := range group {
			class.Stations += counts[x]
		}
		l.Classes = append(l.Classes, class)
	}
	return l
}

// ClassOf returns the index of a station's class.
func (l Layer) ClassOf(station int) int {
	// A NaN is below no bound, so it lands in the first class.
	return sort.Search(len(l.Classes), func(k int) bool { return !(l.Classes[k].Upper < l.Values[station]) })
}
