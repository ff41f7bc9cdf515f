package columns

import (
	"bytes"
	"slices"
	"strings"

	"github.com/sinrsim/sinrsim/internal/files/tabular"
)

// lookBeside heeds the columns that change what the coordinates mean.
func (c *chooser) lookBeside() {
	if c.Geographic {
		c.Hemispheres = c.spellsHemispheres(c.Axes[0]+1, "NS") && c.spellsHemispheres(c.Axes[1]+1, "EW")
		return
	}
	onGrid := func(n name) bool {
		return slices.ContainsFunc(n.words, func(word string) bool { return word == "utm" || strings.HasPrefix(word, "east") })
	}
	for i, n := range c.names {
		if slices.Contains(n.words, "zone") && (onGrid(n) || onGrid(c.names[c.Axes[0]])) && c.profile(i).Distinct > 1 {
			c.warn("%s varies; if it is a map grid's zone, distances between zones are wrong, so convert to latitude and longitude", c.Name(i))
			return
		}
	}
}

// spellsHemispheres reports whether a column has values, and each is one of two letters.
func (c *chooser) spellsHemispheres(column int, letters string) bool {
	return c.profile(column).Filled > 0 && !slices.ContainsFunc(c.Data, func(row tabular.Row) bool {
		cell := row.Cell(column)
		return len(cell) > 1 || !strings.Contains(letters, string(bytes.ToUpper(cell)))
	})
}
