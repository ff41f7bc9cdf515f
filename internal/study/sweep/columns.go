package sweep

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/internal/study/plan"
)

// ownColumns come first, and no field of a result replaces them.
var ownColumns = []string{"run_id", "point_id", "table", "repetition", "status", "error", "warning", "base_seed"}

// Inputs returns the columns of a runs.csv that hold the spec's keys, or nil for another table.
func Inputs(t *table.Table) []string {
	end := slices.Index(t.Columns, "seed")
	if end < len(ownColumns) || !slices.Equal(t.Columns[:len(ownColumns)], ownColumns) {
		return nil
	}
	return t.Columns[len(ownColumns):end]
}

// field is where a cell comes from: a scalar of a result, and the inner object that has it.
type field struct{ parent, name string }

// The parents whose fields the user names, and that of the spec's other keys.
const (
	parameters = "parameters"
	counts     = "counts"
	specKeys   = "[spec]"
)

// columns gives each field its column.
type columns struct {
	keys   []field // the spec's
	fields []field // all, in order of first appearance
	index  map[field]int
}

func newColumns(keys, parameterKeys []string) *columns {
	c := &columns{index: map[field]int{}}
	for _, key := range slices.Concat([]string{"protocol", "n"}, keys) {
		if slices.Contains(parameterKeys, key) {
			c.add(field{parameters, key})
		} else if key != plan.SeedKey && key != plan.LayoutSeedKey {
			c.add(field{specKeys, key})
		}
	}
	c.keys = slices.Clone(c.fields)
	for _, name := range []string{"seed", "layout_seed", "success", "version"} {
		c.add(field{name: name})
	}
	return c
}

func (c *columns) add(f field) {
	if _, known := c.index[f]; !known {
		c.index[f], c.fields = -1, append(c.fields, f)
	}
}

// header names the columns once all fields are added, and fills the index. Of two fields that
// want one name, the later in rank gets its parent's in front.
func (c *columns) header() []string {
	names, taken := map[field]string{}, map[string]bool{"": true}
	// Readers trim a header's cells.
	claim := func(f field, name string) { names[f], taken[strings.TrimSpace(name)] = name, true }
	isTaken := func(name string) bool { return taken[strings.TrimSpace(name)] }
	for _, name := range ownColumns {
		taken[name] = true
	}
	for rank := range ranks {
		var displaced []field
		for _, f := range c.fields {
			switch {
			case f.rank() != rank:
			case f.parent == specKeys || !isTaken(f.wanted()): // a key shares its column with the simulator's field
				claim(f, f.wanted())
			default:
				displaced = append(displaced, f)
			}
		}
		for _, f := range displaced {
			name := f.wanted()
			for isTaken(name) {
				name = cmp.Or(f.parent, "result") + "_" + name
			}
			claim(f, name)
		}
		for f := range names {
			if f.parent == parameters { // nor may a count pass for a parameter's flag
				taken[f.name] = true
			}
		}
	}
	header := slices.Clone(ownColumns)
	for _, f := range c.fields {
		if c.index[f] = slices.Index(header, names[f]); c.index[f] < 0 {
			c.index[f], header = len(header), append(header, names[f])
		}
	}
	return header
}

const ranks = 5

func (f field) rank() int {
	switch f.parent {
	case "":
		return 0
	case specKeys:
		return 2
	case parameters:
		return 3
	case counts:
		return 4
	}
	return 1 // the simulator's inner objects
}

func (f field) wanted() string {
	if f.parent == specKeys || f.parent == parameters {
		return plan.Column(f.name)
	}
	return f.name
}
