package columns

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/sinrsim/sinrsim/internal/base/pattern"
	"github.com/sinrsim/sinrsim/internal/files/number"
	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

// A packed cell holds a whole position: "POINT (17.03 51.11)" in well-known text (WKT), or a bare
// "51.11, 17.03", which may stand in brackets or end an address.

const packedNumber = `([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)`

var (
	// DegreeSystems matches the names of the common coordinate systems in degrees.
	DegreeSystems = pattern.New(`(?i)CRS:*(84|83)|\b(4326|4979|4269|4258|4283|4167|4171|4490|4612|4617|4674|6668|7844)\b`)

	wkt      = pattern.New(`(?is)^(?:SRID\s*=\s*(\d+)\s*;\s*)?((?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)\s*(Z?M?)\s*(?:EMPTY|\((.*)\))$`)
	barePair = pattern.New(`^` + packedNumber + `(?: *, *` + packedNumber + `(?: *, *` + packedNumber + `)?| +` + packedNumber + `(?: +` + packedNumber + `)?)$`)

	degreeWords = wordSet("lat lon lng latitude longitude latlon latlng latlong lonlat lnglat longlat gps wgs wgs84 geo geolocation geopoint")
	shapeWords  = wordSet("geom wkt wkb shape geohash mgrs address latlon latlng latlong lonlat lnglat longlat geolocation geopoint")

	// ErrShape says that a cell holds a line or a polygon.
	ErrShape = errors.New("is no point")
)

// Unpack appends the coordinates in a packed cell. An empty cell has none.
func Unpack(coordinates [][]byte, cell []byte) ([][]byte, error) {
	if len(cell) == 0 || tabular.IsGap(cell) {
		return coordinates, nil
	}
	if parts := wkt().FindSubmatch(cell); parts != nil {
		return unpackWKT(coordinates, strings.ToUpper(string(parts[2])), parts[3], parts[4])
	}
	if last := len(cell) - 1; cell[last] == ')' || cell[last] == ']' {
		open := bytes.LastIndexAny(cell, "([")
		if open == 0 || open > 0 && cell[open-1] == '\n' {
			cell = text.Trim(cell[open+1 : last])
		}
	}
	parts := barePair().FindSubmatch(cell)
	if parts == nil {
		return nil, errors.New("is no position such as 1.5, 2 or POINT (1.5 2)")
	}
	return append(coordinates, slices.DeleteFunc(parts[1:], func(part []byte) bool { return part == nil })...), nil
}

func unpackWKT(coordinates [][]byte, kind string, axes, body []byte) ([][]byte, error) {
	several := bytes.ContainsRune(body, ',')
	switch {
	case several && kind == "MULTIPOINT":
		return nil, errors.New("holds several points; give each a row")
	case several && kind != "POINT", kind == "GEOMETRYCOLLECTION":
		return nil, ErrShape
	}
	values := bytes.FieldsFunc(body, func(r rune) bool { return unicode.IsSpace(r) || r == '(' || r == ')' })
	if bytes.ContainsAny(axes, "Mm") && len(values) > 2 || len(values) == 4 {
		values = values[:len(values)-1] // a measure is no coordinate
	}
	if several || len(values) == 1 || len(values) > 3 {
		return nil, errors.New("is no point such as POINT (1.5 2)")
	}
	return append(coordinates, values...), nil
}

// packedNumbers counts the numbers of a packed cell. With a decimal comma, 1,5 is none. Nor is 5 2,
// which is what a comma cuts from 1,5 2,5.
func packedNumbers(cell []byte) int {
	if !bytes.ContainsAny(cell, " ,(") || !bytes.ContainsAny(cell, ".,([") || tabular.IsNumber(cell) {
		return 0
	}
	switch coordinates, err := Unpack(nil, cell); {
	case err != nil && wkt().Match(cell):
		return 2 + bytes.Count(cell, []byte(" ")) // as many as a delimiter could cut from it
	case bytes.ContainsRune(cell, '='):
		return len(coordinates) + min(len(coordinates), 1)
	default:
		return len(coordinates)
	}
}

// packedAxes returns how many coordinates the cells of a column hold, or 0 if most are not packed.
func (c *chooser) packedAxes(column int) int {
	axes, votes, named := 0, 0, c.names[column].namesPosition()
	for _, row := range c.Data {
		cell := row.Cell(column)
		switch {
		case packedNumbers(cell) > 0, named && barePair().Match(cell) && !tabular.IsNumber(cell):
			coordinates, _ := Unpack(nil, cell) // a shape has none
			axes, votes = max(axes, len(coordinates), 2), votes+1
		case len(cell) > 0 && !tabular.IsGap(cell) && !wkt().Match(cell):
			votes--
		}
	}
	if votes <= 0 {
		return 0
	}
	return axes
}

func (c *chooser) holdsWKT(column int) bool {
	return slices.ContainsFunc(c.Data, func(row tabular.Row) bool { return wkt().Match(row.Cell(column)) })
}

// namesPosition reports whether a column's name says that it holds a place.
func (n name) namesPosition() bool {
	return slices.ContainsFunc(n.words, func(word string) bool { return placeWords[word] || shapeWords[word] || degreeWords[word] })
}

// byPacking takes the one column of packed cells, if there is one, and no others could be meant.
func (c *chooser) byPacking() error {
	var packed, shapes, numeric []int
	for i := range c.width {
		switch {
		case i == c.ID:
		case c.packedAxes(i) == 0:
			if c.profile(i).IsNumeric() {
				numeric = append(numeric, i)
			}
		case c.holdsWKT(i):
			shapes = append(shapes, i)
		default:
			packed = append(packed, i)
		}
	}
	if shapes != nil {
		packed = shapes
	}
	switch {
	case packed == nil:
		return nil
	case len(packed) > 1:
		return text.Errorf(c.Header, "each of %s could hold the positions; choose one, as in --columns %s", c.list(packed...), c.Ref(packed[0]))
	case shapes == nil && len(numeric) > 1 && !c.names[packed[0]].namesPosition() && (!c.spreadOf(packed[0]).precise || c.countFractional(numeric) > 1):
		return text.Errorf(c.Header, "the positions could be in %s or in %s; give --columns %s or --columns %s",
			c.Name(packed[0]), c.list(numeric[:2]...), c.Ref(packed[0]), c.refs(numeric[:2]...))
	}
	c.unpack(packed[0])
	return nil
}

// spread describes the sampled positions of a packed column.
type spread struct {
	low, high [2]float64
	precise   bool // some number has the three decimals that degrees need
	system    []byte
}

func (c *chooser) spreadOf(column int) spread {
	s := spread{low: [2]float64{math.Inf(1), math.Inf(1)}, high: [2]float64{math.Inf(-1), math.Inf(-1)}}
	for _, row := range c.Data {
		if parts := wkt().FindSubmatch(row.Cell(column)); parts != nil && parts[1] != nil {
			s.system = parts[1]
		}
		coordinates, _ := Unpack(nil, row.Cell(column)) // the reading reports errors
		for a, cell := range coordinates[:min(2, len(coordinates))] {
			x, _ := number.Plain(cell)
			_, decimals, _ := bytes.Cut(cell, []byte("."))
			s.low[a], s.high[a], s.precise = min(s.low[a], x), max(s.high[a], x), s.precise || len(decimals) >= 3
		}
	}
	return s
}

// fitsEarth reports whether the given axis could be the latitude.
func (s spread) fitsEarth(lat int) bool {
	return s.low[lat] >= -90 && s.high[lat] <= 90 && s.low[1-lat] >= -180 && s.high[1-lat] <= 180
}

// nearOrigin holds for a field that is measured from its corner or its middle, and for few maps.
func (s spread) nearOrigin() bool {
	extent := max(s.high[0]-s.low[0], s.high[1]-s.low[1])
	return max(s.low[0], -s.high[0], s.low[1], -s.high[1]) <= extent
}

// unpack takes a packed column, and decides whether it holds degrees, and in which order.
func (c *chooser) unpack(column int) {
	s, words, ref := c.spreadOf(column), c.names[column].words, c.Ref(column)
	name := strings.Join(words, "")
	lat, lon := strings.Index(name, "lat"), max(strings.Index(name, "lon"), strings.Index(name, "lng"))
	asPlane := fmt.Sprintf("--columns x=%s,y=%[1]s", ref)
	latFirst, lonFirst := fmt.Sprintf("--columns lat=%s,lon=%[1]s", ref), fmt.Sprintf("--columns lon=%s,lat=%[1]s", ref)
	c.Packed = true
	switch isWKT := c.holdsWKT(column); {
	case s.system != nil && string(s.system) != "0":
		c.Geographic, c.Swapped = DegreeSystems().Match(s.system), true
	case lat >= 0 && lon >= 0:
		c.Geographic, c.Swapped = true, isWKT || lon < lat
	case isWKT:
		if c.Geographic, c.Swapped = s.fitsEarth(1), true; c.Geographic && (s.nearOrigin() || !s.precise) {
			c.warn("%s is read as longitude and latitude; for a plane give %s", c.Name(column), asPlane)
		}
	case !s.fitsEarth(0) && !s.fitsEarth(1), slices.Contains(words, "xy"), slices.Contains(words, "xyz"):
	case s.precise && !s.nearOrigin(), slices.ContainsFunc(words, func(word string) bool { return degreeWords[word] }):
		if c.Geographic, c.Swapped = true, !s.fitsEarth(0); c.Swapped {
			c.warn("%s is read as longitude, latitude; for a plane give %s", c.Name(column), asPlane)
		} else {
			c.warn("%s is read as latitude, longitude; for the other order give %s, and for a plane %s", c.Name(column), lonFirst, asPlane)
		}
	case s.precise:
		c.warn("%s is read as x, y; for degrees give %s", c.Name(column), latFirst)
	}
	if c.Axes = []int{column, column}; !c.Geographic {
		c.Axes, c.Swapped = slices.Repeat([]int{column}, c.packedAxes(column)), false
	}
}
