package columns

import (
	"fmt"

	"github.com/sinrsim/sinrsim/internal/files/number"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

// linkWords start each line of some lists of links.
var linkWords = wordSet("gain link edge arc")

// checkLinks looks for a list of links, whose first two columns name stations.
func (c *chooser) checkLinks(place int) error {
	from := c.Axes[0]
	if from >= c.first+2 && c.profile(from-1).IsText() && c.profile(from-2).IsText() {
		from -= 2
	}
	a, b := c.profile(from), c.profile(from+1)
	what := fmt.Sprintf("this looks like a list of links between the stations in %s, not of positions", c.list(from, from+1))
	refusal := text.Errorf(place, "%s; if it does hold positions, name them, as in --columns %s", what, c.refs(c.Axes[:min(3, len(c.Axes))]...))
	if len(c.Data) > 1 && a.Whole && linkWords[string(c.Data[0].Cell(from-1))] && c.profile(from-1).Distinct < len(c.Data) {
		return refusal
	} else if len(c.Data) < 3 || !a.IsText() && (!a.Whole || !b.Whole || a.Marked || b.Marked) {
		return nil
	}
	links, ends := map[[2]string]bool{}, map[string]bool{}
	mutual, highest, decibels := 0, 0.0, true
	for _, row := range c.Data {
		u, v := string(row.Cell(from)), string(row.Cell(from+1))
		if u == v {
			return nil
		}
		mutual += last(links[[2]string{v, u}])
		links[[2]string{u, v}], ends[u], ends[v] = true, true, true
		x, _ := number.Loose(row.Cell(from))
		y, _ := number.Loose(row.Cell(from + 1))
		weight, _ := number.Loose(row.Cell(from + 2))
		highest, decibels = max(highest, x, y), decibels && weight < -20 && weight > -150
	}
	// The ends are the same few stations, numbered without a gap.
	shared := 4*len(ends) <= 3*(a.Distinct+b.Distinct) && int(highest) <= len(ends)
	weighted := c.profile(from + 2).IsNumeric()
	switch bothWays := 5*mutual >= 2*len(c.Data); {
	case a.Whole && a.Distinct == a.Filled && !(shared && decibels): // the first column may as well be the id
	case weighted && (bothWays || decibels && a.Whole || shared && (a.IsText() || !c.profile(from+2).Whole)):
		return refusal
	case len(c.Data) > 4 && (bothWays || shared):
		c.warn("%s", what)
	}
	return nil
}
