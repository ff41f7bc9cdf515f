package picture

import (
	"math"
	"strconv"

	"gonum.org/v1/plot/vg"
)

type tick struct {
	at    float64
	label string
}

// axis is a stretch of values. Without ticks of its own it gets round ones.
type axis struct {
	label     string
	low, high float64
	whole     bool // only whole numbers make sense
	ticks     []tick
}

func (a axis) span() float64           { return a.high - a.low }
func (a axis) middle() float64         { return a.low + a.span()/2 }
func (a axis) share(v float64) float64 { return (v - a.low) / a.span() }
func (a axis) contains(v float64) bool { return a.low <= v && v <= a.high }
func (a axis) value(t float64) float64 { return a.low + t*a.span() }

// widened returns the axis grown about its middle to at least span, and never so narrow that float64
// cannot tell its ticks apart.
func (a axis) widened(span float64) axis {
	span = max(span, math.Abs(a.middle())*1e-12, 1e-300)
	if extra := (span - a.span()) / 2; extra > 0 {
		a.low, a.high = a.low-extra, a.high+extra
	}
	return a
}

// ticksWithin returns ticks that lie at least gap(label) apart on an axis of the given length.
func (a axis) ticksWithin(length vg.Length, gap func(label string) vg.Length) []tick {
	if a.ticks != nil {
		return a.ticks
	}
	power := math.Floor(math.Log10(a.span() / 12))
	if a.whole {
		power = max(power, 0)
	}
	for ; ; power++ {
		for _, digit := range []float64{1, 2, 5} {
			step := digit * math.Pow(10, power)
			ticks, need := a.multiples(step, int(power)), vg.Length(0)
			for _, t := range ticks {
				need = max(need, gap(t.label))
			}
			if len(ticks) <= 1 || len(ticks) <= 10 && length*vg.Length(step/a.span()) >= need {
				return ticks
			}
		}
	}
}

func (a axis) multiples(step float64, power int) []tick {
	var ticks []tick
	first := math.Ceil(a.low / step)
	for k := range int(math.Floor(a.high/step)-first) + 1 {
		at := (first + float64(k)) * step
		label := strconv.FormatFloat(at, 'g', 14, 64)
		if power >= -6 && math.Abs(at) < 1e12 {
			label = sprintf("%.*f", max(0, -power), at)
		}
		ticks = append(ticks, tick{at, label})
	}
	return ticks
}
