package columns

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

// Plan says how to read a table. Columns count from 0.
type Plan struct {
	tabular.Shape
	Axes        []int // x[, y[, z]], or latitude and longitude
	Geographic  bool
	Packed      bool   // all of Axes are one column, whose cells hold whole positions
	Swapped     bool   // in which the longitude comes first
	Hemispheres bool   // the column after the latitude has N or S, and that after the longitude E or W
	Unit        string // of x, y and z, if the header gives it
	ID          int    // -1 without one
	IDOptional  bool   // the column only may be the id, so a repeat in it is no error
	IDGuessed   bool   // its name does not say "id", so a gap in it is no error
	Named       bool   // the header or the user named the coordinates
	Promised    Promise
	Trace       Trace
	Values      []Value
	Power       *Power // nil unless asked for
}

// Name returns a column's name for a message.
func (p *Plan) Name(column int) string {
	if column < len(p.Names) && p.Names[column] != "" {
		return text.Quote(p.Names[column])
	}
	return "column " + strconv.Itoa(column+1)
}

// Ref returns a column as --columns takes it, safe from a shell.
func (p *Plan) Ref(column int) string {
	const safe = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_."
	if column < len(p.Names) && p.Names[column] != "" && strings.Trim(p.Names[column], safe) == "" {
		return p.Names[column]
	}
	return strconv.Itoa(column + 1)
}

func (p *Plan) refs(columns ...int) string {
	refs := make([]string, len(columns))
	for i, column := range columns {
		refs[i] = p.Ref(column)
	}
	return strings.Join(refs, ",")
}

// AxisNames returns the Name of each axis.
func (p *Plan) AxisNames() []string { return p.namesOf(p.Axes) }

func (p *Plan) list(columns ...int) string { return strings.Join(p.namesOf(columns), ", ") }

func (p *Plan) namesOf(columns []int) []string {
	names := make([]string, len(columns))
	for i, column := range columns {
		names[i] = p.Name(column)
	}
	return names
}

type chooser struct {
	*Plan
	names []name // one for each column, empty without a header
	width int
	first int // the first column that has values, as a sheet may have a margin
}

// Choose picks the coordinates and the id among named columns, given some of their rows.
func Choose(names []string, data []tabular.Row, r Request) (*Plan, error) {
	p := &Plan{Shape: tabular.Shape{Names: names, Data: data, MaxCells: len(names)}}
	return p, choose(p, r)
}

// choose completes a plan that has its names and MaxCells.
func choose(p *Plan, r Request) error {
	c := &chooser{Plan: p, names: make([]name, p.MaxCells), width: p.MaxCells}
	if err := c.choosePosition(r); err != nil {
		return err
	}
	if c.findTrace(r); r.trace {
		if err := c.checkTrace(); err != nil {
			return err
		}
	}
	if slices.ContainsFunc(p.Axes, p.isPower) {
		return text.Errorf(p.Header, "--power-column: %s is a coordinate", p.Name(p.Power.Column))
	}
	return p.findValues(r)
}

func (c *chooser) choosePosition(r Request) error {
	c.ID = -1
	copy(c.names, parseNames(c.Names))
	for i := range min(len(c.Units), len(c.names)) {
		c.names[i].unit = cmp.Or(c.names[i].unit, c.Units[i])
	}
	err := c.findPower(r.power)
	if err != nil {
		return err
	}
	if r.id != "" && r.id != noID {
		if c.ID, err = c.find(r.id); err != nil {
			return err
		}
	}
	if r.time != "" {
		time, err := c.find(r.time)
		if err != nil {
			return err
		}
		c.Trace.Track, c.Trace.Times = -1, []int{time}
	}
	for c.first < c.width-1 && c.profile(c.first).Filled == 0 {
		c.first++
	}
	c.Named = true
	if len(r.Coordinates()) == 0 {
		r.byRole = r.defaults
	}
	if len(r.Coordinates()) > 0 {
		err = c.follow(r)
	} else {
		err = c.byName(r)
	}
	if err == nil && (r.trace || r.time != "") {
		err = c.settleBareTrace(r)
	} else if err == nil {
		err = c.findBareTrace(r)
	}
	if err != nil {
		return err
	}
	if r.id == "" && c.ID < 0 {
		c.pickID(!r.onlyNamed)
	}
	if c.Axes == nil {
		if c.Named = false; r.onlyNamed {
			return text.Errorf(0, "found no x and y, and no latitude and longitude, among the fields %s; choose with --columns", c.allNames())
		}
		return c.byContent(r.id == "" && (c.ID < 0 || c.IDOptional))
	}
	if c.Packed {
		return nil
	}
	if err := c.readUnits(r.byRole[roleX] == ""); err != nil {
		return err
	}
	c.lookBeside()
	return nil
}

// byName picks the coordinates that the header names, if it names any.
func (c *chooser) byName(r Request) error {
	pairs := findPairs(c.names)
	empty := func(p pair) int {
		return last(!slices.ContainsFunc(c.Data, func(row tabular.Row) bool { return len(row.Cell(p.axes[0])) > 0 }))
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return empty(a) - empty(b) })
	if len(pairs) == 0 {
		if err := c.byPacking(); err != nil || c.Packed {
			c.Named = false
			return err
		}
		return c.lineByName(r)
	}
	best := pairs[0]
	if best.twice != 0 {
		return text.Errorf(c.Header, "%s (column %d) names a coordinate for the second time; choose by number, as in --columns %d,%d",
			c.Name(best.twice), best.twice+1, best.axes[0]+1, best.axes[1]+1)
	}
	c.Axes, c.Geographic = best.axes, best.geographic
	if len(pairs) > 1 && (pairs[1].plain || !best.plain || pairs[1].geographic) {
		rule := "the first pair"
		switch {
		case empty(pairs[1]) != empty(best):
			rule = "the pair that has values"
		case best.plain != pairs[1].plain:
			rule = "the pair with the plainer names"
		case best.geographic != pairs[1].geographic:
			rule = "as latitude and longitude come before x and y"
		}
		c.warn("took %s, %s; for the other coordinates give --columns %s", c.list(best.axes...), rule, c.refs(pairs[1].axes...))
	}
	for i, n := range c.names {
		if len(c.Axes) == 2 && !c.Geographic && len(n.words) == 1 && heightWords[n.words[0]] && c.profile(i).Distinct > 1 {
			c.warn("%s is not used; to make it z give --columns %s", c.Name(i), c.refs(c.Axes[0], c.Axes[1], i))
			break
		}
	}
	return nil
}

// lineByName handles a header without a pair: x alone is a line, and any other half is an error.
func (c *chooser) lineByName(r Request) error {
	for i, n := range c.names {
		switch {
		case n.role == noRole || !n.plain && n.role < roleLat:
		case n.role == roleX && c.Axes == nil:
			c.Axes = []int{i}
		default:
			return text.Errorf(c.Header, "%s has no partner to make a position with; choose among %s, as in --columns x=A,y=B or --columns lat=A,lon=B",
				c.Name(i), c.allNames())
		}
	}
	for i, n := range c.names {
		wanted := slices.ContainsFunc(r.values, func(value string) bool { return slices.Contains(matching(c.Names, value), i) })
		if len(c.Axes) == 1 && !wanted && i != c.Axes[0] && i != c.ID && !c.isPower(i) && n.idRank(i) == notID && c.profile(i).IsNumeric() {
			c.warn("no column is named y, so the stations are on a line; if %s is y, give --columns %s", c.Name(i), c.refs(c.Axes[0], i))
			break
		}
	}
	return nil
}

// pickID takes the column whose name is most like an id's, or else a first column that could be one.
func (c *chooser) pickID(ordered bool) {
	best := notID
	for i := range c.Names {
		if rank := c.names[i].idRank(i); rank > best && !slices.Contains(c.Axes, i) && c.profile(i).Filled > 0 {
			c.ID, best = i, rank
		}
	}
	c.IDOptional, c.IDGuessed = best <= label, best <= otherID
	if best != notID || !ordered || c.width == 0 || slices.Contains(c.Axes, c.first) || c.isPower(c.first) {
		return
	}
	first := c.profile(c.first)
	unique := first.Distinct == len(c.Data)
	switch {
	case c.Names == nil && first.IsText(), c.Names == nil && c.Axes != nil && first.Whole && unique:
		c.ID = c.first
	case c.Names != nil && unique && (first.IsText() || first.Whole && slices.Contains(c.names[c.first].words, "id")):
		c.ID = c.first
	}
}

// readUnits checks that the coordinates share a unit. Unless told otherwise, x and y in degrees
// are longitude and latitude.
func (c *chooser) readUnits(mayBeDegrees bool) error {
	from := 0
	for _, column := range c.Axes {
		switch unit := c.names[column].unit; {
		case unit == "":
		case c.Geographic && unit != degrees:
			return text.Errorf(c.Header, "%s is in %s, but latitude and longitude must be in degrees", c.Name(column), unit)
		case c.Unit != "" && unit != c.Unit:
			return text.Errorf(c.Header, "%s is in %s but %s is in %s; convert one, or leave it out with --columns",
				c.Name(from), c.Unit, c.Name(column), unit)
		default:
			c.Unit, from = unit, column
		}
	}
	if mayBeDegrees && !c.Geographic && c.Unit == degrees && len(c.Axes) == 2 && c.names[c.Axes[0]].role == roleX {
		c.Axes, c.Geographic = []int{c.Axes[1], c.Axes[0]}, true
	}
	return nil
}

func (c *chooser) warn(format string, args ...any) {
	c.Warnings = append(c.Warnings, fmt.Sprintf(format, args...))
}

func (p *Plan) allNames() string {
	const most = 20
	columns := make([]int, min(p.MaxCells, most))
	for i := range columns {
		columns[i] = i
	}
	if p.MaxCells > most {
		return fmt.Sprintf("%s and %d more", p.list(columns...), p.MaxCells-most)
	}
	return p.list(columns...)
}
