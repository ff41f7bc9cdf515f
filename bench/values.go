package bench

import (
	"errors"
	"maps"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/sinrsim/sinrsim/internal/base/portable"
	numbers "github.com/sinrsim/sinrsim/internal/files/number"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/protocol"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/mobility"
)

// value is a flag's value. Its text is canonical: equal values print alike, and parse back.
type value[T any] struct {
	at     *T
	kind   string
	parse  func(string) (T, error)
	format func(T) string
}

func (v value[T]) Type() string   { return v.kind }
func (v value[T]) String() string { return v.format(*v.at) }

func (v value[T]) Set(text string) error {
	parsed, err := v.parse(strings.TrimSpace(text))
	if err == nil {
		*v.at = parsed
	}
	return err
}

func count[T int | int64 | uint64](at *T) value[T] {
	parse := func(text string) (T, error) {
		x, _, err := big.ParseFloat(strings.ReplaceAll(text, "_", ""), 10, 128, big.ToNearestEven)
		if err != nil || !x.IsInt() || x.Sign() < 0 {
			return 0, errors.New("expected a whole number, such as 5000 or 1e6")
		}
		whole, accuracy := x.Uint64()
		if accuracy != big.Exact || T(whole) < 0 || uint64(T(whole)) != whole {
			return 0, errors.New("the number is too large")
		}
		return T(whole), nil
	}
	return value[T]{at, "N", parse, func(n T) string { return strconv.FormatUint(uint64(n), 10) }}
}

// positiveCount is for fields in which 0 stands for a default, and could be taken for a value.
func positiveCount[T int64 | uint64](at *T) value[T] {
	v := count(at)
	v.parse = func(text string) (T, error) {
		n, err := count(at).parse(text)
		if err == nil && n == 0 {
			err = errors.New("expected 1 or more")
		}
		return n, err
	}
	return v
}

type parameterValue struct {
	values *map[string]float64
	protocol.Parameter
}

func (p parameterValue) Type() string { return "X" }

func (p parameterValue) String() string {
	if x, given := (*p.values)[p.Name]; given {
		return formatNumber(x)
	}
	return formatNumber(p.Default)
}

// Set makes a new map, as copies of a spec share the old one.
func (p parameterValue) Set(text string) error {
	x, err := parseNumber(text)
	if err == nil {
		values := map[string]float64{}
		maps.Copy(values, *p.values)
		values[p.Name], *p.values = x, values
	}
	return err
}

type optionalSeed struct{ at **uint64 }

func (s optionalSeed) Type() string { return "N" }

func (s optionalSeed) String() string {
	if *s.at == nil {
		return ""
	}
	return count(*s.at).String()
}

func (s optionalSeed) Set(text string) error {
	*s.at = new(uint64)
	return count(*s.at).Set(text)
}

func formatNumber(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

// parseNumber also takes a fraction.
func parseNumber(text string) (float64, error) {
	top, bottom, fraction := strings.Cut(text, "/")
	x, err := strconv.ParseFloat(strings.TrimSpace(top), 64)
	if fraction && err == nil {
		var divisor float64
		divisor, err = strconv.ParseFloat(strings.TrimSpace(bottom), 64)
		x /= divisor
	}
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, errors.New("expected a number")
	}
	return x, nil
}

func parsePositive(text string) (float64, error) {
	if x, err := parseNumber(text); err == nil && x > 0 {
		return x, nil
	}
	return 0, errors.New("expected a number above 0")
}

func number(at *float64) value[float64] { return value[float64]{at, "X", parseNumber, formatNumber} }

// positive is for fields in which 0 stands for a default.
func positive(at *float64) value[float64] {
	return value[float64]{at, "X", parsePositive, formatNumber}
}

func rangeValue(at *float64) value[float64] {
	parse := func(text string) (float64, error) {
		if strings.EqualFold(text, "auto") {
			return AutoRange, nil
		}
		if x, err := parsePositive(text); err == nil {
			return x, nil
		}
		return 0, errors.New("expected a number above 0, or auto")
	}
	return value[float64]{at, "R", parse, func(x float64) string {
		if x == AutoRange {
			return "auto"
		}
		return formatNumber(x)
	}}
}

// inUnit parses a number that is followed by the unit, in any case.
func inUnit(text, unit string) (float64, bool) {
	bare, found := strings.CutSuffix(strings.ToLower(text), unit)
	x, err := parseNumber(bare)
	return x, found && err == nil
}

func ratioValue(at *float64) value[float64] {
	parse := func(text string) (float64, error) {
		if dB, ok := inUnit(text, "db"); ok {
			return portable.FromDecibels(dB), nil
		}
		if x, err := parseNumber(text); err == nil {
			return x, nil
		}
		return 0, errors.New("expected a ratio such as 4, or decibels such as 6dB")
	}
	return value[float64]{at, "X", parse, formatNumber}
}

// lossValue insists on the unit, because a bare 40 is more likely meant as decibels than as a ratio.
func lossValue(at *float64) value[float64] {
	parse := func(text string) (float64, error) {
		if dB, ok := inUnit(text, "db"); ok {
			return portable.FromDecibels(dB), nil
		}
		return 0, errors.New("expected decibels, such as 40dB")
	}
	return value[float64]{at, "dB", parse, func(x float64) string { return strconv.FormatFloat(10*math.Log10(x), 'g', 12, 64) + "dB" }}
}

func powerValue(at *float64) value[float64] {
	parse := func(text string) (float64, error) {
		digits, unit := numbers.CutPowerUnit([]byte(text))
		x, err := parseNumber(string(digits))
		if unit.Decibels {
			x = portable.FromDecibels(x)
		}
		if mW := x * unit.Milliwatts; err == nil && mW > 0 && !math.IsInf(mW, 0) {
			return mW, nil
		}
		return 0, errors.New("expected a power in dBm, dBW, µW, mW, W or kW, such as -95dBm or 1mW")
	}
	return value[float64]{at, "P", parse, func(mW float64) string {
		if mW == 0 {
			return ""
		}
		return formatNumber(mW) + "mW"
	}}
}

// spreadValue is a width in decibels, with or without the unit.
func spreadValue(at *float64) value[float64] {
	parse := func(text string) (float64, error) {
		if dB, err := parseNumber(strings.TrimSuffix(strings.ToLower(text), "db")); err == nil && dB >= 0 {
			return math.Abs(dB), nil
		}
		return 0, errors.New("expected a width in decibels, such as 10")
	}
	return value[float64]{at, "dB", parse, formatNumber}
}

func fadingValue(at *kernel.Fading) value[kernel.Fading] {
	parse := func(name string) (kernel.Fading, error) {
		for _, f := range []kernel.Fading{kernel.NoFading, kernel.Rayleigh} {
			if strings.EqualFold(name, f.String()) {
				return f, nil
			}
		}
		return 0, errors.New("expected none or rayleigh")
	}
	return value[kernel.Fading]{at, "kind", parse, kernel.Fading.String}
}

func metricValue(at *spatial.Metric) value[spatial.Metric] {
	parse := func(name string) (spatial.Metric, error) {
		for _, m := range []spatial.Metric{spatial.Euclidean{}, spatial.Manhattan{}, spatial.Chebyshev{}, spatial.Torus{}} {
			if m.Name() == name {
				return m, nil
			}
		}
		return nil, errors.New("expected euclidean, manhattan, chebyshev or torus")
	}
	return value[spatial.Metric]{at, "name", parse, func(m spatial.Metric) string { return Spec{Metric: m}.Model().Metric.Name() }}
}

// periodValue repeats the last side for the axes that are left out.
func periodValue(at *spatial.Point) value[spatial.Point] {
	parse := func(text string) (period spatial.Point, err error) {
		sides := strings.Split(text, "x")
		for axis := range period {
			if period[axis], err = parseNumber(sides[min(axis, len(sides)-1)]); err != nil || period[axis] < 0 || len(sides) > 3 {
				return period, errors.New("expected up to three sides, such as 100 or 100x50")
			}
		}
		return period, nil
	}
	return value[spatial.Point]{at, "sides", parse, func(p spatial.Point) string {
		if p == (spatial.Point{}) {
			return ""
		}
		return formatNumber(p[0]) + "x" + formatNumber(p[1]) + "x" + formatNumber(p[2])
	}}
}

func parseInterval(text string) (v mobility.Interval, err error) {
	low, high, isRange := strings.Cut(text, "..")
	if !isRange {
		high = low
	}
	v.Low, err = parseNumber(low)
	if err == nil {
		v.High, err = parseNumber(high)
	}
	if err != nil || strings.Contains(text, "...") { // 1...5 could end at .5 or at 5
		return v, errors.New("expected a number, or a range such as 1..5")
	}
	return v, nil
}

func formatInterval(v mobility.Interval) string {
	if v.Low == v.High {
		return formatNumber(v.Low)
	}
	return formatNumber(v.Low) + ".." + formatNumber(v.High)
}

func pauseValue(at *mobility.Interval) value[mobility.Interval] {
	return value[mobility.Interval]{at, "N", parseInterval, formatInterval}
}

// speedValue tells a speed of 0, with which a sweep may begin, from one that was forgotten.
func speedValue(at **mobility.Interval) value[*mobility.Interval] {
	parse := func(text string) (*mobility.Interval, error) {
		v, err := parseInterval(text)
		return &v, err
	}
	return value[*mobility.Interval]{at, "V", parse, func(v *mobility.Interval) string {
		if v == nil {
			return ""
		}
		return formatInterval(*v)
	}}
}

// timeValue is in seconds. A bare number is too, which serves a trace that counts steps.
func timeValue(at *float64) value[float64] {
	parse := func(text string) (float64, error) {
		if x, err := parsePositive(strings.TrimSuffix(text, "s")); err == nil {
			return x, nil
		}
		if d, err := time.ParseDuration(strings.NewReplacer(" ", "", "min", "m").Replace(text)); err == nil && d > 0 {
			return float64(d) / 1e9, nil
		}
		return 0, errors.New("expected a time above 0, such as 1ms, 2s or 5min")
	}
	return value[float64]{at, "T", parse, formatNumber}
}
