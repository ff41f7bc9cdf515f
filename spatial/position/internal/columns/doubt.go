package columns

import (
	"bytes"
	"slices"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/pattern"
	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

var (
	// anonymous matches the names that say nothing of a column: a, V1, col_2, Unnamed: 3, 0.
	anonymous = pattern.New(`^(\pL?|cols?|columns?|rows?|dim|var|field|unnamed|coord|axis|pc|feature) ?\d*$`)
	// twoNumbers matches text that may spell a position in some way that is not read.
	twoNumbers = pattern.New(`\d\.\d+[^\d.]+\d+\.\d|[,;]-?\d+$|\d\s*°|^(?:00|01)[0-9A-Fa-f]{40,}$`)

	// cutPair matches a line of words that the comma of its last, a pair of numbers, has cut short.
	cutPair = pattern.New(`^(\S+ +){3,}[-+]?[\d.]+$`)

	otherQuantities = wordSet("floor level storey ward district borough boro zone zip postcode code count total year month day time timestamp " +
		"age price cost rating score weight demand capacity population power rssi snr gain channel frequency freq range radius " +
		"energy battery temperature temp humidity speed angle azimuth type class cluster group label")
)

// doubt says why the columns of numbers may not be the position, or nothing if they must be.
func (c *chooser) doubt() string {
	for i := range c.width {
		if (i != c.ID || c.IDOptional && len(c.Axes) == 1) && !slices.Contains(c.Axes, i) && c.mayHoldPosition(i) {
			return c.Name(i) + " may hold them in a form that is not read"
		}
	}
	fractions := c.countFractional(c.Axes)
	for _, column := range c.Axes {
		n, p := c.names[column], c.profile(column)
		named := !anonymous().MatchString(strings.Join(n.words, " ")) && !n.namesPosition() && n.unit == ""
		switch {
		case n.has(otherQuantities):
			return c.Name(column) + " is named as something else"
		case p.Distinct == 1 && len(c.Axes) == 3: // which changes no distance
		case p.Integer && !p.Marked && (named || len(c.Data) > 2 && (fractions == 2 || p.Counts && len(c.Axes) == 3)):
			return "the whole numbers in " + c.Name(column) + " may be a code or a count"
		case named && len(c.Axes) == 3:
			return "any two of " + c.list(c.Axes...) + " could be them"
		case named && len(c.Axes) == 1 && c.width-last(c.ID >= 0) > 1:
			return c.Name(column) + " is the only one with numbers"
		}
	}
	return ""
}

func (c *chooser) countFractional(columns []int) (n int) {
	for _, column := range columns {
		n += last(!c.profile(column).Integer)
	}
	return n
}

func (c *chooser) mayHoldPosition(column int) bool {
	spelled := 0
	for _, row := range c.Data {
		spelled += last(twoNumbers().Match(row.Cell(column)) && !tabular.IsNumber(row.Cell(column)))
	}
	return 2*spelled > len(c.Data) || c.profile(column).Filled > 0 && c.names[column].has(shapeWords)
}

// likeliest returns two columns of numbers for an example, those with fractions if there are any.
func (c *chooser) likeliest() []int {
	columns := slices.Clone(c.Axes)
	slices.SortStableFunc(columns, func(a, b int) int { return last(c.profile(a).Integer) - last(c.profile(b).Integer) })
	return columns[:min(2, len(columns))]
}

// holdsPairs reports whether each cell is two numbers with a comma between.
func (c *chooser) holdsPairs(column int) bool {
	return !slices.ContainsFunc(c.Data, func(row tabular.Row) bool {
		return !bytes.Contains(row.Cell(column), []byte(",")) || !barePair().Match(row.Cell(column))
	})
}

// CheckCommas refuses a guess that takes the comma in 10,20 for a delimiter among words, or for the
// only decimal mark of the coordinates. A spreadsheet writes that mark between semicolons or tabs.
func (p *Plan) CheckCommas(delimiter byte) error {
	c := &chooser{Plan: p}
	if p.Named || p.Packed || delimiter == ';' || delimiter == '\t' && len(p.Axes) > 1 {
		return nil
	}
	if p.Names == nil && len(p.Axes) == 1 && !slices.ContainsFunc(p.Data, func(row tabular.Row) bool { return !cutPair().Match(row.Cell(0)) }) {
		return text.Errorf(p.Data[0].Place, "the comma may part x from y, and no columns; give --format spaces, or --columns %s for a line", p.Ref(p.Axes[0]))
	}
	whole := func(column int) bool {
		return c.profile(column).Integer && !c.profile(column).Marked && !c.holdsPairs(column)
	}
	if rest := slices.DeleteFunc(slices.Clone(p.Axes), whole); len(rest) == 1 && c.holdsPairs(rest[0]) {
		return text.Errorf(p.Data[0].Place, "%s in %s may be x,y or a number with a decimal comma; give --columns x=%[3]s,y=%[3]s or --format decimal-comma",
			text.Quote(p.Data[0].Cell(rest[0])), p.Name(rest[0]), p.Ref(rest[0]))
	}
	return nil
}
