package layout

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/spatial"
)

// Group is stations that stand together beside a relay of a trap.
type Group struct {
	Share  float64       // of the stations, in proportion to the other groups'
	At     spatial.Point // its center, seen from the relay; the message travels along x
	Radius float64
	// Octaves, if above 0, makes it a chain in place of a ball: its stations close in on the center,
	// and their distance halves that many times.
	Octaves float64
	Copies  int // if above 1, that many share its stations, evenly around the relay
}

const mostOctaves, mostCopies = 1000, 12

// groupKey is a field of a Group in text.
type groupKey struct {
	name        string
	least, most float64
}

var groupKeys = []groupKey{
	{"share", 1e-9, 1e9}, {"x", -1e3, 1e3}, {"y", -1e3, 1e3}, {"z", -1e3, 1e3}, {"r", 1e-6, 1e3},
	{"octaves", 0, mostOctaves}, {"copies", 1, mostCopies},
}

// String returns the group as ParseGroups reads it.
func (g Group) String() string {
	var parts []string
	for i, value := range []float64{g.Share, g.At[0], g.At[1], g.At[2], g.Radius, g.Octaves, float64(g.Copies)} {
		if name := groupKeys[i].name; value != 0 && (name != "copies" || value != 1) {
			parts = append(parts, name+"="+strconv.FormatFloat(value, 'g', -1, 64))
		}
	}
	return strings.Join(parts, ",")
}

// ParseGroups reads groups that are parted by spaces, such as "share=1,x=-0.3 share=32,x=-0.9,y=0.4,r=0.01".
// The keys are share (by default 1), x, y, z, r (0.002), octaves and copies.
func ParseGroups(text string) (groups []Group, err error) {
	for _, word := range strings.Fields(commas.Replace(strings.Join(strings.Fields(text), " "))) {
		values, given := [...]float64{0: 1, 4: 0.002, 6: 1}, map[string]bool{}
		for part := range strings.SplitSeq(word, ",") {
			name, number, _ := strings.Cut(part, "=")
			i := slices.IndexFunc(groupKeys, func(k groupKey) bool { return k.name == name })
			if i < 0 || given[name] {
				return nil, usage.Errorf("--groups: %q is not a group such as share=32,x=-0.9,y=0.4; it may have each of share, x, y, z, r, octaves and copies once", word)
			}
			key := groupKeys[i]
			values[i], err = strconv.ParseFloat(number, 64)
			if given[name] = true; err != nil || !(values[i] >= key.least && values[i] <= key.most) {
				return nil, usage.Errorf("--groups: %s must be a number from %g to %g, not %q", name, key.least, key.most, number)
			}
		}
		if values[6] != math.Trunc(values[6]) {
			return nil, usage.Errorf("--groups: copies must be a whole number, not %g", values[6])
		}
		groups = append(groups, Group{values[0], spatial.Point(values[1:4]), values[4], values[5], int(values[6])})
	}
	if groups == nil {
		return nil, usage.Errorf("--groups has no group; one looks like share=32,x=-0.9,y=0.4")
	}
	return groups, nil
}

// commas keeps a space beside a comma or an equals sign from starting a group.
var commas = strings.NewReplacer(" , ", ",", ", ", ",", " ,", ",", " = ", "=", "= ", "=", " =", "=")
