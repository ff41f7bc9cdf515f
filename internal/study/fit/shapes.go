package fit

import (
	"math"
	"slices"
)

// story is a set of ways in which a term may stay within its bound along one column. The ways are
// tried one at a time, as their sum could mimic a factor log x over any finite range.
type story uint8

const (
	// level is a ratio to the term that does not rise in the upper half of the range.
	level story = 1 << iota
	// bending is a rise that flattens at least as a − b/log x does: a negative lower-order term.
	bending
	// saturating is a ratio like x/(x + x0), with x0 in the lower part of the range.
	saturating
	// rescaled and the next stories have log(x/x0) for log x, with x0 between two of the shifts.
	rescaled

	anyStory = ^story(0)
)

// shifts are values of log x0, as shares of the smallest log x.
var shifts = []float64{0, 0.4, 0.7, 0.9, 1}

// storiesOf gives each scale in turn one of some stories, while all the others are level or all bend.
func storiesOf(scales int, some ...story) (all [][]story) {
	for k := range scales {
		for _, own := range some {
			for _, others := range []story{level, bending} {
				stories := slices.Repeat([]story{others}, scales)
				if stories[k] = own; !slices.ContainsFunc(all, func(s []story) bool { return slices.Equal(s, stories) }) {
					all = append(all, stories)
				}
			}
		}
	}
	return all
}

// shape is a factor along one scale.
type shape struct {
	scale     int
	values    []float64
	exponents []float64 // along each scale; 0 for a rise that is bounded
	stories   story
	trend     trend
}

type trend int8

const (
	fallsByLog trend = iota - 3
	fallsAsMeasured
	fallsOtherwise
	flat
	settles // rises to a limit
	growsByLog
	growsByColumn
	growsOtherwise
)

func (s *shape) falls() bool { return s.trend < flat }
func (s *shape) grows() bool { return s.trend > settles }

// shapesAlong lists the shapes for a term that has some power of the column's logarithm, as
// functions of u = log x. The first is flat. What is too steep for the others is left to the
// measured one, which is given by its logarithm.
func (c *cells) shapesAlong(scale int, logPower float64, measured func(u float64) float64) (shapes []*shape) {
	us := c.scales[scale].u
	low, high := slices.Min(us), slices.Max(us)
	add := func(t trend, stories story, f func(u float64) float64) *shape {
		s := &shape{scale, make([]float64, len(us)), make([]float64, len(c.scales)), stories, t}
		for i, u := range us {
			s.values[i] = f(u)
		}
		if s.falls() || s.grows() {
			s.exponents = c.exponents(s.values)
		}
		shapes = append(shapes, s)
		return s
	}
	if one := add(flat, anyStory, func(float64) float64 { return 1 }); logPower > 0 {
		one.stories = level | bending | saturating | rescaled
	}

	add(fallsByLog, level|bending, func(u float64) float64 { return low / u })
	add(fallsOtherwise, level, func(u float64) float64 { return low * low / u / u })
	for _, power := range []float64{-0.25, -0.5, -1, -3} {
		add(fallsOtherwise, level, func(u float64) float64 { return math.Exp(power * (u - low)) })
	}

	byLog := add(growsByLog, level, func(u float64) float64 { return u / high })
	// A factor log x less a lower-order term. Where that does not outgrow the law, bending has it.
	add(growsOtherwise, 0, func(u float64) float64 { return (u - 0.9*low) / high }).exponents = byLog.exponents
	add(growsOtherwise, level, func(u float64) float64 { return u * u / high / high })
	add(growsByColumn, level, func(u float64) float64 { return math.Exp(u - high) })
	for _, power := range []float64{0.5, 2} {
		add(growsOtherwise, level, func(u float64) float64 { return math.Exp(power * (u - high)) })
	}

	if rise := (measured(high) - measured(low)) / (high - low); rise > 0.25 {
		add(growsOtherwise, level, func(u float64) float64 { return math.Exp(measured(u) - measured(high)) })
	} else if rise < 0 {
		add(fallsAsMeasured, level, func(u float64) float64 { return math.Exp(rise * (u - low)) })
	}

	for _, from := range []float64{0, 0.25} {
		add(settles, level, func(u float64) float64 { return min(max((u-low)/(high-low)-from, 0), 0.25) })
	}
	for _, until := range []float64{0.25, 0.6, 1} {
		add(settles, bending, func(u float64) float64 { return min(1-low/u, until*(1-low/high)) })
	}
	for _, power := range []float64{-1, -0.5} {
		add(settles, bending, func(u float64) float64 { return 1 - math.Exp(power*(u-low)) })
	}
	for _, knee := range []float64{0, 0.2, 0.4} {
		add(settles, saturating, func(u float64) float64 { return 1 / (1 + math.Exp(low+knee*min(high-low, 5)-u)) })
	}
	for i := 1; logPower > 0 && i < len(shifts); i++ {
		add(settles, rescaled<<(i-1)|rescaled<<i, func(u float64) float64 { return math.Pow(1-shifts[i]*low/u, logPower) })
	}
	return shapes
}
