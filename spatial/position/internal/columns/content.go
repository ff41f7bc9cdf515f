package table

import (
	"bytes"
	"math"

	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/spatial/position/internal/number"
)

// profile describes the sampled cells of a column.
type profile struct {
	filled, numbers, distinct int

	whole   bool // all are whole numbers from 0 up
	marked  bool // all are written with a decimal mark
	counts  bool // they count up by one
	rises   bool
	lowest  float64
	integer bool // no number has a fraction
}

func (p profile) isNumeric() bool { return p.numbers > 0 && 2*p.numbers >= p.filled }
func (p profile) isText() bool    { return p.filled > 0 && !p.isNumeric() }

func (c *chooser) profile(column int) profile {
	p := profile{marked: true, counts: true, rises: true, integer: true, lowest: math.Inf(1)}
	seen, previous := map[string]bool{}, 0.0
	for _, row := range c.data {
		cell := row.Cell(column)
		if len(cell) == 0 {
			continue
		}
		p.filled++
		seen[string(cell)] = true
		x, ok := number.Loose(cell)
		if !ok {
			continue
		}
		if p.numbers++; p.numbers > 1 {
			p.counts, p.rises = p.counts && x == previous+1, p.rises && x > previous
		}
		p.integer = p.integer && x == math.Trunc(x)
		p.marked = p.marked && bytes.ContainsAny(cell, ".,")
		p.lowest, previous = min(p.lowest, x), x
	}
	p.distinct = len(seen)
	p.whole = p.filled > 0 && p.numbers == p.filled && p.integer && p.lowest >= 0
	p.counts = p.counts && p.whole && (p.lowest <= 1 || p.filled >= 5)
	return p
}

// byContent takes the columns of numbers as the coordinates, in order, when no name says which
// they are. With findID, the first of them may be the id.
func (c *chooser) byContent(findID bool) error {
	var profiles []profile
	for i := range c.width {
		if p := c.profile(i); i != c.ID && p.isNumeric() {
			c.Axes, profiles = append(c.Axes, i), append(profiles, p)
		}
	}
	place := c.Header
	if place == 0 && len(c.data) > 0 {
		place = c.data[0].Place
	}
	if len(c.Axes) == 0 {
		return text.Errorf(place, "found no column of numbers to take as coordinates; if the file was misjudged, give --format")
	}
	if findID && c.Axes[0] == c.first && profiles[0].whole {
		if err := c.splitID(profiles, place); err != nil {
			return err
		}
	}
	if len(c.Axes) > 3 {
		among := ""
		if c.Names != nil {
			among = " among " + c.allNames()
		}
		return text.Errorf(place, "%d columns of numbers could be the coordinates; choose%s, as in --columns %s",
			len(c.Axes), among, c.refs(c.Axes[:2]...))
	}
	if c.Names == nil && len(c.Axes) == 1 && c.width > 1 && (c.ID < 0 || c.width > 2) {
		c.warn("only %s holds numbers, so the stations are on a line", c.Name(c.Axes[0]))
	}
	if c.Names != nil {
		c.warn("the header names no x or latitude, so %s are the coordinates; --columns chooses others", c.list(c.Axes...))
	}
	return nil
}

// splitID decides whether a first column of whole numbers is the id or x.
func (c *chooser) splitID(profiles []profile, place int) error {
	first, rest := profiles[0], c.Axes[1:]
	fractions, constant := false, true
	for _, p := range profiles[1:] {
		fractions, constant = fractions || !p.integer, constant && p.distinct == 1
	}
	switch len(rest) {
	case 0:
		return nil
	case 1:
		if first.counts && first.filled >= 3 && fractions {
			c.warn("%s counts up but is taken as x; if it is the id, give --columns id=%s,x=%s", c.Name(c.first), c.Ref(c.first), c.Ref(rest[0]))
		}
		return nil
	case 2:
		switch {
		case !first.counts && (first.marked || 2*first.distinct <= first.filled):
			return nil
		case first.counts && (!constant || first.filled == 1), first.rises && fractions && first.filled >= 5:
			if !first.counts || !fractions || first.marked {
				c.warn("%s is taken as the id; if it is x, give --columns %s", c.Name(c.first), c.refs(c.Axes...))
			}
		default:
			return text.Errorf(place, "the columns could be id, x, y or x, y, z; give --columns id=%s,x=%s,y=%s or --columns %s",
				c.Ref(c.first), c.Ref(rest[0]), c.Ref(rest[1]), c.refs(c.Axes...))
		}
	default:
		if first.marked && !first.counts || 2*first.distinct <= first.filled {
			return nil
		}
	}
	c.ID, c.IDOptional, c.Axes = c.first, false, rest
	return nil
}
