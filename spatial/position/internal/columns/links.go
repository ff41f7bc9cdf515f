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
	// TOSSIM has lines of noise among its gains. An "edge" among other words is a kind of station.
	if word := string(c.Data[0].Cell(from - 1)); len(c.Data) > 1 && a.Whole && linkWords[word] && (word == "gain" || c.profile(from-1).Distinct == 1) {
		return refusal
	} else if len(c.Data) < 3 || !a.IsText() && (!a.Whole || !b.Whole || a.Marked || b.Marked) {
		return nil
	}
	links, ends := map[[2]string]bool{}, map[string]bool{}
	mutual, highest, decibels, chances, ordered := 0, 0.0, true, true, true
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
		highest, ordered = max(highest, x, y), ordered && x <= y
		decibels, chances = decibels && weight < -20 && weight > -150, chances && weight > 0 && weight <= 1
	}
	weights := c.profile(from + 2)
	gapless, weighted, measured := int(highest) <= len(ends), weights.IsNumeric(), weights.Distinct > 1 && !weights.Whole
	shared := gapless && 4*len(ends) <= 3*(a.Distinct+b.Distinct) // the ends are the same few stations
	// A symmetric layout also has 0 50 beside 50 0.
	switch bothWays := 5*mutual >= 2*len(c.Data) && (gapless || measured); {
	case a.Whole && a.Distinct == a.Filled && !(gapless && measured && (decibels || chances)): // the first column may as well be the id
	case weighted && (bothWays || a.Whole && (decibels || gapless && measured && chances) || shared && (a.IsText() || measured)):
		return refusal
	case len(c.Data) > 4 && (bothWays || shared && ordered):
		c.warn("%s", what)
	}
	return nil
}
