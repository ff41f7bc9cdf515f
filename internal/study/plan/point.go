package plan

import (
	"iter"
	"strconv"
	"strings"
	"time"
)

// Grid is what the points of a table share.
type Grid struct {
	Line    int
	Axes    []Axis          // with the values as the flags print them
	Files   map[string]File // by their values in Axes
	Timeout time.Duration
}

// Point is one combination of a table's axes.
type Point struct {
	*Grid
	Index   int // among the combinations, in which the last axis varies fastest
	PointID string
}

// Run is one repetition of a point.
type Run struct {
	*Point
	ID               string
	Tables           []string // the names of all tables that ask for it
	Repetition       int      // from 1
	Seed, LayoutSeed uint64
}

// Settings yields the point's keys and values, in the spec's order.
func (p *Point) Settings() iter.Seq2[string, string] {
	return func(yield func(key, value string) bool) {
		stride := int(combinations(p.Axes))
		for _, axis := range p.Axes {
			stride /= len(axis.Values)
			if !yield(axis.Key, axis.Values[p.Index/stride%len(axis.Values)]) {
				return
			}
		}
	}
}

// Value returns the point's value for a key, or "" if it has none.
func (p *Point) Value(key string) string {
	for own, value := range p.Settings() {
		if own == key {
			return value
		}
	}
	return ""
}

// Argument returns a key's value as run would take it: for a file, its full path.
func (p *Point) Argument(key string) string {
	if namesFile(key) {
		return p.Files[p.Value(key)].Path
	}
	return p.Value(key)
}

// Inputs yields the files that the point's runs read.
func (p *Point) Inputs() iter.Seq[File] {
	return func(yield func(File) bool) {
		for key, value := range p.Settings() {
			if namesFile(key) && !yield(p.Files[value]) {
				return
			}
		}
	}
}

// Alone returns the run without the rest of its table, and with its files where locate says.
func (r Run) Alone(locate func(File) File) *Run {
	grid := &Grid{Line: r.Line, Timeout: r.Timeout, Files: map[string]File{}}
	for key, value := range r.Settings() {
		if grid.Axes = append(grid.Axes, Axis{Key: key, Values: []string{value}}); namesFile(key) {
			grid.Files[value] = locate(r.Files[value])
		}
	}
	r.Point = &Point{Grid: grid, PointID: r.PointID}
	return &r
}

func (p *Point) String() string {
	var parts []string
	for key, value := range p.Settings() {
		if quoted := strconv.Quote(value); quoted != `"`+value+`"` || strings.Contains(value, " ") {
			value = quoted
		}
		parts = append(parts, key+"="+value)
	}
	return strings.Join(parts, " ")
}
