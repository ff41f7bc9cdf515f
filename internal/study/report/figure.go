package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/internal/study/fit"
	"github.com/sinrsim/sinrsim/internal/study/law"
	"github.com/sinrsim/sinrsim/internal/study/plan"
)

// Figure is a plot with its numbers and verdicts.
type Figure struct {
	Name  string        `json:"name"`
	Title string        `json:"title"`
	Fits  []*fit.Result `json:"fits"`
	Lines []Line        `json:"lines"`
	Notes []string      `json:"notes"`

	Wanted plan.Figure `json:"-"`
	// Solid and Dashed are the legend's names for the lines through the points' Fitted and Beside.
	Solid, Dashed string `json:"-"`
	svg           []byte
	pdf           []byte
}

// Line is the points that differ only along the x axis.
type Line struct {
	Label  string  `json:"label"`
	Points []Point `json:"points"`
}

// Point is the repetitions of one setting. Its means are over the runs that succeeded, and each
// is nil if no run has the value.
type Point struct {
	Setting string        `json:"setting"`
	X       *float64      `json:"x"`
	Y       *fit.Interval `json:"y"`
	Fitted  *float64      `json:"fitted"`
	Ratio   *fit.Interval `json:"ratio"`
	Outcomes
	Beside *float64 `json:"-"`
}

func newFigure(runs *table.Table, inputs []string, w plan.Figure) (*Figure, error) {
	w.Of, w.X = fit.Named(runs, w.Of), fit.Named(runs, w.X)
	f := &Figure{Name: w.Name, Title: cmp.Or(w.Title, w.Of+" against "+w.X), Wanted: w, Fits: []*fit.Result{}, Lines: []Line{}, Notes: []string{}}
	rows, err := runs.Matching(w.Where)
	if err == nil && len(w.Runs) > 0 {
		rows, err = rows.Where("table", w.Runs...)
	}
	if err != nil {
		return nil, err
	}
	groups, err := rows.Split(w.By...)
	if err != nil {
		return nil, err
	}
	for _, group := range groups {
		var fitted map[int]float64
		if w.Law != "" {
			// What a figure plots against is judged too, though it may be measured and not set.
			swept := append(slices.Clip(inputs), w.X)
			r, err := fit.Fit(group.Table, fit.Options{Of: w.Of, Law: w.Law, Rivals: w.Rivals, Along: w.Along, Inputs: swept, Seed: 1})
			if err != nil {
				return nil, err
			}
			r.Group, fitted, f.Fits = group.Label, r.Fitted(), append(f.Fits, r)
			f.Solid = "fit of " + law.Typeset(r.Law)
		}
		settings := varied(group.Table, inputs)
		lines, err := splitLines(group.Table, settings, w.X)
		if err != nil {
			return nil, err
		}
		for _, line := range lines {
			points, err := newPoints(line.Table, settings, w, fitted)
			if err != nil {
				return nil, err
			}
			f.Lines = append(f.Lines, Line{strings.Join(distinct([]string{group.Label, line.Label}), ", "), points})
		}
	}
	f.addNotes()
	return f, nil
}

func (f *Figure) addNotes() {
	runs, lost, hidden := 0, 0, 0
	for _, line := range f.Lines {
		for _, p := range line.Points {
			runs, lost = runs+p.Runs, lost+p.Runs-p.OK
			if p.X == nil || p.Y == nil {
				hidden++
			}
		}
	}
	if runs == 0 {
		f.Notes = append(f.Notes, "no finished run belongs to this figure")
	}
	if lost > 0 {
		f.Notes = append(f.Notes, fmt.Sprintf("%d of %d runs did not succeed, and are not in the means", lost, runs))
	}
	if hidden > 0 {
		f.Notes = append(f.Notes, fmt.Sprintf("points without a value to draw: %d", hidden))
	}
	if len(f.Lines) > maxLines {
		f.Notes = append(f.Notes, fmt.Sprintf("only %d of %d lines are drawn; the fits use all", maxLines, len(f.Lines)))
	}
}

// splitLines splits by every setting but the one that x follows, and those that move with it.
func splitLines(rows *table.Table, settings []string, x string) ([]table.Group, error) {
	xs, err := fit.Values(rows, x)
	if err != nil {
		return nil, err
	}
	driver, closest := x, 0.0
	for _, column := range settings {
		if values, err := rows.Numbers(column); err == nil && !slices.Contains(settings, x) {
			if c := logCorrelation(values, xs); c > closest {
				driver, closest = column, c
			}
		}
	}
	settings = slices.Clone(settings)
	slices.SortStableFunc(settings, func(a, b string) int { return len(distinct(rows.Texts(a))) - len(distinct(rows.Texts(b))) })
	var by []string
	lines, _ := rows.Split()
	for _, column := range settings {
		finer, _ := rows.Split(append(slices.Clip(by), column)...)
		if column != driver && len(finer) > len(lines) && slices.ContainsFunc(finer, func(g table.Group) bool { return g.Varies("point_id") }) {
			by, lines = append(by, column), finer
		}
	}
	return lines, nil
}

func logCorrelation(a, b []float64) float64 {
	var x, y []float64
	for i := range a {
		if a[i] > 0 && b[i] > 0 {
			x, y = append(x, math.Log(a[i])), append(y, math.Log(b[i]))
		}
	}
	return math.Abs(stat.Correlation(x, y, nil))
}

func newPoints(rows *table.Table, settings []string, w plan.Figure, fitted map[int]float64) (points []Point, err error) {
	groups, err := rows.Split("point_id")
	if err != nil {
		return nil, err
	}
	for _, g := range groups {
		good, _ := g.Where("status", "ok")
		placed := good
		if len(good.Rows) == 0 {
			placed = g.Table
		}
		xs, err := fit.Values(placed, w.X)
		if err != nil {
			return nil, err
		}
		ys, err := fit.Values(good, w.Of)
		if err != nil {
			return nil, err
		}
		var laws, ratios []float64
		for i, row := range good.Rows {
			if value, ok := fitted[row.Line]; ok {
				laws, ratios = append(laws, value), append(ratios, ys[i]/value)
			}
		}
		named, _ := placed.Split(settings...)
		points = append(points, Point{named[0].Label, Mean(xs).Center(), Mean(ys), Mean(laws).Center(), Mean(ratios), Tally(g.Table), nil})
	}
	place := func(p Point) float64 { return *cmp.Or(p.X, new(math.Inf(1))) }
	slices.SortStableFunc(points, func(a, b Point) int { return cmp.Compare(place(a), place(b)) })
	return points, nil
}

// Mean returns the mean of the finite values with its 95% t interval, or nil if there are none.
func Mean(values []float64) *fit.Interval {
	values = slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })
	if len(values) == 0 {
		return nil
	}
	if slices.Min(values) == slices.Max(values) {
		return &fit.Interval{Value: values[0], Low: values[0], High: values[0]}
	}
	n := float64(len(values))
	m, deviation := stat.MeanStdDev(values, nil)
	reach := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * stat.StdErr(deviation, n)
	return &fit.Interval{Value: m, Low: m - reach, High: m + reach}
}

// Drawable reports whether the figure has a point to draw.
func (f *Figure) Drawable() bool {
	return f.has(func(p Point) bool { return p.Y != nil })
}

// Caveat returns the caption if some verdict is not consistent, which a reader must then see beside it.
func (f *Figure) Caveat() string {
	for _, result := range f.Fits {
		if result.Verdict != fit.Consistent {
			return f.Wanted.Caption
		}
	}
	return ""
}
