package columns

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

func (c *chooser) profile(column int) tabular.Profile { return tabular.ProfileOf(c.Data, column) }

// byContent takes the columns of numbers as the coordinates, in order, when no name says which
// they are. With findID, the first of them may be the id.
func (c *chooser) byContent(findID bool) error {
	var profiles []tabular.Profile
	for i := range c.width {
		if p := c.profile(i); i != c.ID && !c.isPower(i) && !slices.Contains(c.Trace.Times, i) && p.IsNumeric() {
			c.Axes, profiles = append(c.Axes, i), append(profiles, p)
		}
	}
	place := c.Header
	if place == 0 && len(c.Data) > 0 {
		place = c.Data[0].Place
	}
	if len(c.Axes) == 0 {
		return text.Errorf(place, "found no column of numbers to take as coordinates; if the file was misjudged, give --format")
	}
	if err := c.checkLinks(place); err != nil {
		return err
	}
	if findID && c.Axes[0] == c.first && profiles[0].Whole {
		if err := c.splitID(profiles, place); err != nil {
			return err
		}
	}
	if findID && (c.ID < 0 || c.IDOptional) && len(c.Axes) > 2 && len(c.Axes) <= 4 {
		c.splitLastID()
	}
	among := ""
	if c.Names != nil {
		among = " among " + c.allNames()
	}
	if len(c.Axes) > 3 {
		return text.Errorf(place, "%d columns of numbers could be the coordinates; choose%s, as in --columns %s",
			len(c.Axes), among, c.refs(c.likeliest()...))
	}
	if a := c.Axes; len(a) >= 2 && c.spellsHemispheres(a[0]+1, "NS") && c.spellsHemispheres(a[1]+1, "EW") {
		return text.Errorf(place, "no name says which columns are the coordinates, and hemispheres follow two of them; if those are decimal degrees, give --columns lat=%s,lon=%s",
			c.Ref(a[0]), c.Ref(a[1]))
	}
	if doubt := c.doubt(); doubt != "" {
		return text.Errorf(place, "no name says which columns are the coordinates, and %s; choose%s, as in --columns %s",
			doubt, among, c.refs(c.likeliest()...))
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
func (c *chooser) splitID(profiles []tabular.Profile, place int) error {
	first, rest := profiles[0], c.Axes[1:]
	fractions, constant := false, true
	for _, p := range profiles[1:] {
		fractions, constant = fractions || !p.Integer, constant && p.Distinct == 1
	}
	switch len(rest) {
	case 0:
		return nil
	case 1:
		if first.Counts && first.Filled >= 3 && fractions {
			c.warn("%s counts up but is taken as x; if it is the id, give --columns id=%s,x=%s", c.Name(c.first), c.Ref(c.first), c.Ref(rest[0]))
		}
		return nil
	case 2:
		switch {
		case !first.Counts && (first.Marked || 2*first.Distinct <= first.Filled):
			return nil
		case first.Counts && (!constant || first.Filled == 1), first.Rises && fractions && first.Filled >= 5:
			if !first.Counts || !fractions || first.Marked {
				c.warn("%s is taken as the id; if it is x, give --columns %s", c.Name(c.first), c.refs(c.Axes...))
			}
		default:
			return text.Errorf(place, "the columns could be id, x, y or x, y, z; give --columns id=%s,x=%s,y=%s or --columns %s",
				c.Ref(c.first), c.Ref(rest[0]), c.Ref(rest[1]), c.refs(c.Axes...))
		}
	default:
		if first.Marked && !first.Counts || 2*first.Distinct <= first.Filled {
			return nil
		}
	}
	c.ID, c.IDOptional, c.Axes = c.first, false, rest
	return nil
}

// splitLastID takes a last column as the id if it counts up beside coordinates with fractions.
func (c *chooser) splitLastID() {
	last, rest := c.Axes[len(c.Axes)-1], c.Axes[:len(c.Axes)-1]
	if p := c.profile(last); p.Counts && p.Filled >= 3 && !c.profile(rest[0]).Integer && !c.profile(rest[1]).Integer {
		c.warn("%s counts up and is taken as the id; if it is z, give --columns %s", c.Name(last), c.refs(c.Axes[:3]...))
		c.ID, c.IDOptional, c.Axes = last, false, rest
	}
}
