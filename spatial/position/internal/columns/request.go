package columns

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sinrsim/sinrsim/internal/files/text"
)

// noID is the value of id= that numbers the stations from 0.
const noID = "none"

// Request is the user's choice of columns. Each is a name, or a number from 1.
type Request struct {
	From string // the sheet of a workbook, or the list in a JSON document

	id, time string
	trace    bool
	byRole   [roleCount]string
	listed   []string // columns given without a role
	lonFirst bool     // lon= stands before lat=, which matters if they share a column

	defaults  [roleCount]string // the format's own coordinates
	onlyNamed bool
	values    []string // the names of further columns to read
	power     string
}

// ParseRequest parses a list such as "x,y", "2,3,4" or "id=name,lat=3,lon=2".
func ParseRequest(spec string) (Request, error) {
	var r Request
	if strings.TrimSpace(spec) == "" {
		return r, nil
	}
	list := csv.NewReader(strings.NewReader(strings.ReplaceAll(spec, "\n", " ")))
	list.TrimLeadingSpace, list.LazyQuotes = true, true
	items, err := list.Read()
	if err != nil {
		return r, err
	}
	for _, item := range items {
		key, value, keyed := strings.Cut(item, "=")
		if !keyed {
			value = item
		}
		key, value = strings.ToLower(strings.TrimSpace(key)), strings.TrimSpace(value)
		var field *string
		switch {
		case value == "":
			return r, fmt.Errorf("a column is missing")
		case !keyed:
			r.listed = append(r.listed, value)
			continue
		case key == "id":
			if strings.EqualFold(value, noID) {
				value = noID
			}
			field = &r.id
		case key == "time" || key == "t":
			field = &r.time
		case key == "from":
			field = &r.From
		case roleWords[key] != noRole:
			field = &r.byRole[roleWords[key]]
			r.lonFirst = r.lonFirst || roleWords[key] == roleLon && r.byRole[roleLat] == ""
		default:
			return r, fmt.Errorf("%q is none of id, x, y, z, lat, lon, time and from", key)
		}
		if *field != "" {
			return r, fmt.Errorf("%s is given twice", key)
		}
		*field = value
	}
	var given []role
	for which, column := range r.byRole {
		if column != "" {
			given = append(given, role(which))
		}
	}
	switch {
	case given == nil:
	case r.listed != nil:
		return r, fmt.Errorf("give every coordinate a role, as in x=2,y=3, or none, as in 2,3")
	case !slices.Equal(given, []role{roleLat, roleLon}) && (len(given) > 3 || !slices.Equal(given, []role{roleX, roleY, roleZ}[:len(given)])):
		return r, fmt.Errorf("the coordinates must be x; x and y; x, y and z; or lat and lon")
	}
	return r, nil
}

// WithDefault gives a column for "id" or a coordinate, which holds unless the user has chosen.
func (r Request) WithDefault(key, column string) Request {
	if key != "id" {
		r.defaults[roleWords[key]] = column
	} else if r.id == "" {
		r.id = column
	}
	return r
}

// OnlyNamed forbids taking columns by their order, which among an object's members means nothing.
func (r Request) OnlyNamed() Request {
	r.onlyNamed = true
	return r
}

// Coordinates returns the columns that the user has given for the coordinates, if any.
func (r Request) Coordinates() []string {
	return append(slices.DeleteFunc(r.byRole[:], func(s string) bool { return s == "" }), r.listed...)
}

// HasRoles reports whether the user has said which coordinates the columns are.
func (r Request) HasRoles() bool { return r.byRole != [roleCount]string{} }

// NamedIn reports whether a row holds every coordinate that the user has given by name.
func (r Request) NamedIn(cells []string) bool {
	named := false
	for _, column := range r.Coordinates() {
		if _, err := strconv.Atoi(column); err != nil {
			if named = true; len(matching(cells, column)) == 0 {
				return false
			}
		}
	}
	return named
}

// asHeader returns the list as the header of a table that has none, if it is one: "id,lat,lon".
func (r Request) asHeader(width int) []string {
	for _, n := range parseNames(r.listed) {
		if n.role == noRole && n.idRank(-1) == notID {
			return nil
		}
	}
	if len(r.listed) != width {
		return nil
	}
	return r.listed
}

// matching returns the columns that fit a name best: exactly, in any case, without the unit, or as
// the end of a JSON path.
func matching(names []string, wanted string) []int {
	words := parseName(wanted).words
	for _, fits := range []func(string) bool{
		func(s string) bool { return s == wanted },
		func(s string) bool { return strings.EqualFold(s, wanted) },
		func(s string) bool { return len(words) > 0 && slices.Equal(parseName(s).words, words) },
		func(s string) bool { return strings.HasSuffix(strings.ToLower(s), "."+strings.ToLower(wanted)) },
	} {
		var found []int
		for i, s := range names {
			if fits(s) {
				found = append(found, i)
			}
		}
		if found != nil {
			return found
		}
	}
	return nil
}

func (c *chooser) find(wanted string) (int, error) { return c.findFor("--columns", wanted) }

func (c *chooser) findFor(flag, wanted string) (int, error) {
	n, err := strconv.Atoi(wanted)
	if err == nil && n >= 1 && n <= c.width {
		return n - 1, nil
	}
	switch found := matching(c.Names, wanted); {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return 0, text.Errorf(c.Header, "%s: columns %d and %d are both named %q; give a number", flag, found[0]+1, found[1]+1, wanted)
	case err == nil:
		return 0, text.Errorf(c.Header, "%s: there is no column %d; the columns are numbered 1 to %d", flag, n, c.width)
	case c.Names == nil:
		return 0, text.Errorf(0, "%s: no header names the column %q; give numbers from 1 to %d", flag, wanted, c.width)
	}
	return 0, text.Errorf(c.Header, "%s: no column is named %q; the names are %s", flag, wanted, c.allNames())
}

// follow takes the coordinates that the user has given.
func (c *chooser) follow(r Request) error {
	for _, wanted := range r.Coordinates() {
		column, err := c.find(wanted)
		if err != nil {
			return err
		}
		if slices.Contains(c.Axes, column) && (r.listed != nil || c.packedAxes(column) == 0 && !c.holdsPairs(column)) {
			return text.Errorf(0, "--columns: %s is given twice", c.Name(column))
		}
		c.Axes = append(c.Axes, column)
	}
	if r.listed == nil {
		c.Geographic = r.byRole[roleLat] != ""
		if len(c.Axes) > 1 && slices.Min(c.Axes) == slices.Max(c.Axes) {
			c.Packed, c.Swapped = true, c.Geographic && (r.lonFirst || c.holdsWKT(c.Axes[0]))
		}
		return nil
	}
	// A list may hold the id too: id,x,y.
	if r.id == "" && len(c.Axes) > 1 {
		at := slices.IndexFunc(c.Axes, func(column int) bool { return c.names[column].idRank(-1) != notID })
		if at < 0 && (len(c.Axes) == 4 || c.profile(c.Axes[0]).IsText() && c.packedAxes(c.Axes[0]) == 0) {
			at = 0
		}
		if at >= 0 {
			c.ID = c.Axes[at]
			c.Axes = slices.Delete(c.Axes, at, at+1)
		}
	}
	if len(c.Axes) == 1 && c.packedAxes(c.Axes[0]) > 0 {
		c.unpack(c.Axes[0])
		return nil
	}
	if len(c.Axes) > 3 {
		return text.Errorf(0, "--columns: a station has at most 3 coordinates, not %d", len(c.Axes))
	}
	if !slices.ContainsFunc(c.Axes, func(column int) bool { return c.names[column].role >= roleLat }) {
		return nil
	}
	slices.SortFunc(c.Axes, func(a, b int) int { return int(c.names[a].role - c.names[b].role) })
	if len(c.Axes) != 2 || c.names[c.Axes[0]].role != roleLat || c.names[c.Axes[1]].role != roleLon {
		return text.Errorf(0, "--columns: degrees take just a latitude and a longitude; give the roles, as in lat=A,lon=B or x=A,y=B")
	}
	c.Geographic = true
	return nil
}
