package columns

import (
	"slices"
	"strings"
	"unicode"

	"github.com/sinrsim/sinrsim/internal/base/pattern"
)

// role is the coordinate that a column holds.
type role int

const (
	noRole role = iota
	roleX
	roleY
	roleZ
	roleLat
	roleLon
	roleCount
)

var roleWords = map[string]role{
	"x": roleX, "east": roleX, "easting": roleX, "eastings": roleX,
	"y": roleY, "north": roleY, "northing": roleY, "northings": roleY,
	"z":   roleZ,
	"lat": roleLat, "lats": roleLat, "latitude": roleLat, "latitud": roleLat, "lattitude": roleLat, "breitengrad": roleLat,
	"lon": roleLon, "lons": roleLon, "lng": roleLon, "long": roleLon, "longitude": roleLon, "longitud": roleLon, "longtitude": roleLon, "längengrad": roleLon,
}

var (
	// placeWords add nothing to the name of a coordinate, as in x_location.
	placeWords = wordSet("pos position positions loc location coord coords coordinate coordinates point axis " +
		"geo geometry gps wgs84 wgs utm decimal dec dd xy xyz properties attributes")
	// stationWords name what a row is, as in mote_id or node_x.
	stationWords = wordSet("node mote station sensor device site ap")
	// numberWords name a column that counts rows.
	numberWords = wordSet("index idx no nr num number")
	heightWords = wordSet("alt altitude elevation elev ele height")

	unitWords = map[string]string{
		"m": "m", "meter": "m", "meters": "m", "metre": "m", "metres": "m",
		"km": "km", "kilometers": "km", "kilometres": "km", "cm": "cm", "mm": "mm",
		"ft": "ft", "feet": "ft", "mi": "mi", "miles": "mi", "px": "px",
		"°": degrees, "deg": degrees, "degree": degrees, "degrees": degrees, "rad": radians, "radians": radians,
	}
	brackets = pattern.New(`[(\[][^()\[\]]*[)\]]`)
)

const degrees, radians = "degrees", "radians"

func wordSet(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

// name is what a column's name says.
type name struct {
	words []string // in lower case, without the unit
	unit  string
	role  role
	stem  string // the words beside the role's, which the columns of a pair share
	plain bool   // the stem does not suggest some other quantity, as that of speed_x does
}

func parseNames(texts []string) []name {
	names := make([]name, len(texts))
	for i, s := range texts {
		names[i] = parseName(s)
	}
	return names
}

func parseName(s string) name {
	var n name
	if len(s) > 200 {
		return name{words: []string{s}}
	}
	s = brackets().ReplaceAllStringFunc(s, func(inside string) string {
		if inner := splitWords(inside); len(inner) == 1 && unitWords[inner[0]] != "" {
			n.unit = unitWords[inner[0]]
		} else if len(inner) == 1 && len(inside) == len(s) {
			return inside // the whole name, as in [x]
		}
		return " "
	})
	n.words = splitWords(s)
	if last := len(n.words) - 1; last > 0 && unitWords[n.words[last]] != "" {
		n.unit, n.words = unitWords[n.words[last]], n.words[:last]
		if last > 1 && n.words[last-1] == "in" {
			n.words = n.words[:last-1]
		}
	}
	var stem []string
	n.plain = true
	for _, word := range n.words {
		switch r := roleWords[word]; {
		case r == noRole:
			stem = append(stem, word)
			n.plain = n.plain && (placeWords[word] || stationWords[word])
		case n.role == noRole || r == n.role:
			n.role = r
		case r >= roleLat && n.role < roleLat: // y_lat
			n.role = r
		case r >= roleLat || n.role < roleLat: // x_y and lat_lon are no single coordinate
			return name{words: n.words}
		}
	}
	n.stem = strings.Join(stem, " ")
	return n
}

// splitWords splits at punctuation, at a capital that follows a small letter, and between known
// words that are run together, as in xcoord and moteid.
func splitWords(s string) []string {
	if lower := strings.ToLower(s); roleWords[lower] != noRole || lower == "id" {
		return []string{lower}
	}
	var spaced strings.Builder
	previous := ' '
	for _, r := range s {
		if unicode.IsUpper(r) && unicode.IsLower(previous) || r == '°' {
			spaced.WriteByte(' ')
		}
		if previous = r; !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '°' {
			r = ' '
		}
		spaced.WriteRune(unicode.ToLower(r))
	}
	key := func(word string) bool { return roleWords[word] != noRole || word == "id" }
	filler := func(word string) bool { return placeWords[word] || stationWords[word] }
	var words []string
	for word := range strings.FieldsSeq(spaced.String()) {
		for cut := 1; cut < len(word) && len(word) < 24 && !filler(word); cut++ {
			if a, b := word[:cut], word[cut:]; key(a) && filler(b) || filler(a) && key(b) {
				words, word = append(words, a), b
				break
			}
		}
		words = append(words, word)
	}
	return words
}

// NamesPlace reports whether a name such as "position" or "gps_coords" means a station's place.
func NamesPlace(s string) bool {
	n := parseName(s)
	return n.role == noRole && n.plain && slices.ContainsFunc(n.words, func(w string) bool { return placeWords[w] })
}

// NamesCoordinate reports whether a name is that of one coordinate.
func NamesCoordinate(s string) bool { return parseName(s).role != noRole }

// NamesPair reports whether there is a pair of coordinates among the names.
func NamesPair(texts []string) bool { return len(findPairs(parseNames(texts))) > 0 }

// idRank says how surely a column is the id.
type idRank int

const (
	notID     idRank = iota
	rowNumber        // the index of pandas and R
	label            // a name, which need not be unique
	otherID
	stationID
	justID
)

func (n name) idRank(column int) idRank {
	words := n.words
	if len(words) > 1 && (words[0] == "properties" || words[0] == "attributes" || words[0] == "tags") {
		return min(name{words: words[1:]}.idRank(-1), stationID) // a record's own id comes first
	}
	switch joined := strings.Join(words, " "); {
	case joined == "id":
		return justID
	case len(words) == 2 && (stationWords[words[0]] && (words[1] == "id" || numberWords[words[1]]) || words[0] == "id" && stationWords[words[1]]):
		return stationID
	case slices.Contains([]string{"node", "mote", "station", "objectid", "object id", "fid", "uid", "uuid", "mac", "mac address", "identifier"}, joined):
		return otherID
	case joined == "name", stationWords[joined], len(words) == 2 && stationWords[words[0]] && words[1] == "name":
		return label
	case column == 0 && (joined == "" || joined == "unnamed 0" || numberWords[joined]):
		return rowNumber
	}
	return notID
}

// pair is a set of columns that make a position.
type pair struct {
	axes       []int // x, y and perhaps z, or latitude and longitude
	geographic bool
	plain      bool
	twice      int // a column that repeats the name of one of axes, or 0
}

// findPairs returns the pairs among names, best first: plain names before qualified ones, then
// latitude and longitude before x and y, then from left to right.
func findPairs(names []name) []pair {
	type key struct {
		stem string
		role role
	}
	byStem := map[key][]int{}
	var plain [roleCount][]int
	for i, n := range names {
		if n.role != noRole {
			byStem[key{n.stem, n.role}] = append(byStem[key{n.stem, n.role}], i)
			if n.plain {
				plain[n.role] = append(plain[n.role], i)
			}
		}
	}
	var pairs []pair
	for _, roles := range [][]role{{roleLat, roleLon}, {roleX, roleY, roleZ}} {
		add := func(isPlain bool, columns func(role) []int) {
			p := pair{geographic: roles[0] == roleLat, plain: isPlain}
			for _, r := range roles {
				found := columns(r)
				if len(found) == 0 && r == roleZ && isPlain && len(plain[roleX]) == 1 {
					found = plain[roleZ] // pos_x, pos_y, z
				}
				if len(found) == 0 {
					break
				}
				if p.axes = append(p.axes, found[0]); len(found) > 1 {
					p.twice = found[1]
				}
			}
			if len(p.axes) >= 2 {
				pairs = append(pairs, p)
			}
		}
		before := len(pairs)
		for i, n := range names {
			if n.role == roles[0] && byStem[key{n.stem, n.role}][0] == i {
				add(n.plain, func(r role) []int { return byStem[key{n.stem, r}] })
			}
		}
		if len(pairs) == before {
			add(true, func(r role) []int { return plain[r] })
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return last(!a.plain) - last(!b.plain) })
	return pairs
}

// last is a sort key that puts false before true.
func last(b bool) int {
	if b {
		return 1
	}
	return 0
}
