package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
)

var axisLabels = map[string]string{
	"n": "stations, n", "diameter": "diameter, D (hops)", "density": "density (stations per unit ball)",
	"input_bits": "bits of the largest input, log x",
	"max_degree": "largest degree", "log2_granularity": "log2 of the granularity",
	"spread_rounds": "rounds of spreading", "coloring_rounds": "rounds of coloring",
	"lemma1_max": "Lemma 1: largest total of p", "lemma2_min": "Lemma 2: smallest total of p",
	"1/lemma2_min": "Lemma 2: 1 / smallest total of p",
}

func axisLabel(given, column string) string { return cmp.Or(given, axisLabels[column], column) }

// scale sets an axis to hold the values, and as much of the intervals' ends as does not crowd
// them. It is logarithmic if that is wanted and every value is positive.
func scale(a *plot.Axis, values, ends []float64, log bool) {
	low, high := slices.Min(values), slices.Max(values)
	if !log || low <= 0 {
		all := slices.Concat(values, ends)
		bottom, top := slices.Min(all), slices.Max(all)
		if low >= 0 && len(ends) > 0 {
			bottom = 0
		}
		pad := cmp.Or(top-bottom, math.Abs(top), 1) * 0.04
		a.Min, a.Max, a.Tick.Marker = bottom-pad, top+pad, plot.TickerFunc(linearTicks)
		return
	}
	bottom, top := low, high
	for _, end := range ends {
		bottom, top = min(bottom, max(end, low/2)), max(top, min(end, high*2))
	}
	pad := max(math.Pow(top/bottom, 0.05), math.Sqrt(1.3*bottom/top))
	a.Min, a.Max, a.Scale, a.Tick.Marker = bottom/pad, top*pad, plot.LogScale{}, plot.TickerFunc(logTicks)
}

func linearTicks(low, high float64) []plot.Tick {
	ticks := slices.DeleteFunc(plot.DefaultTicks{}.Ticks(low, high), func(t plot.Tick) bool { return t.Value < low || t.Value > high })
	for i, t := range ticks {
		if t.Label != "" {
			ticks[i].Label = tickLabel(t.Value)
		}
	}
	return ticks
}

// logTicks labels as many round values as the range has room for; plot.LogTicks labels only
// powers of ten, and leaves a narrow range bare.
func logTicks(low, high float64) (ticks []plot.Tick) {
	decades := math.Log10(high / low)
	if decades < 0.6 {
		return linearTicks(low, high)
	}
	stride := math.Ceil(decades / 8)
	for exponent := math.Floor(math.Log10(low)); exponent <= math.Log10(high); exponent++ {
		for digit := 1.0; digit < 10 && (digit == 1 || stride == 1); digit++ {
			t := plot.Tick{Value: digit * math.Pow(10, exponent)}
			if digit == 1 && math.Mod(exponent, stride) == 0 || decades < 2.8 && (digit == 2 || digit == 5) || decades < 1 && digit == 3 {
				t.Label = tickLabel(t.Value)
			}
			if low <= t.Value && t.Value <= high {
				ticks = append(ticks, t)
			}
		}
	}
	return ticks
}

// ratioTicks labels 1 and a few round values around it, for the low panel of residuals.
func ratioTicks(low, high float64) (ticks []plot.Tick) {
	add := func(x float64) {
		if low <= x && x <= high {
			ticks = append(ticks, plot.Tick{Value: x, Label: tickLabel(x)})
		}
	}
	if high/low > 6 {
		steps := []float64{2, 4, 10, math.Pow(10, math.Ceil(math.Log10(high/low)/4))}
		step := steps[slices.IndexFunc(steps, func(s float64) bool { return math.Pow(s, 5) >= high/low })]
		for power := -5.0; power <= 5; power++ {
			add(math.Pow(step, power))
		}
		return ticks
	}
	steps := []float64{0.1, 0.25, 0.5, 1, 2}
	step := steps[slices.IndexFunc(steps, func(s float64) bool { return 4*s >= high-low })]
	for i := -4.0; i <= 4; i++ {
		add(1 + i*step)
	}
	return ticks
}

func tickLabel(x float64) string {
	suffix := ""
	for _, next := range []string{"k", "M", "G"} {
		if math.Abs(x) >= 1000 && math.Abs(x) < 1e12 {
			x, suffix = x/1000, next
		}
	}
	return strconv.FormatFloat(x, 'g', 6, 64) + suffix
}
