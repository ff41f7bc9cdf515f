package nodes

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"slices"
	"strings"

	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/spatial/position/internal/columns"
)

// dialect is a format's name, and the elements that are its stations.
type dialect struct {
	kind     string
	elements []string
}

// dialects are known by the path to an element that comes before any station, or is the first. Any
// other XML is searched for <node>.
var dialects = map[string]dialect{
	"kml":                     {"KML", []string{"placemark"}},
	"gpx":                     {"GPX", []string{"wpt"}},
	"graphml":                 {"GraphML", []string{"node"}},
	"gexf":                    {"GEXF", []string{"node"}},
	"osm":                     {"OpenStreetMap XML", []string{"node"}},
	"fcd-export":              {"SUMO FCD", []string{"vehicle", "person", "container"}},
	"scenario/devices/device": {"CORE scenario", []string{"device"}},
}

type xmlReader struct {
	*List
	root     string
	elements []string
	time     string            // of the open <timestep>
	points   [][]byte          // of the open <Placemark>
	keys     map[string]string // the names that GraphML and GEXF declare for their attributes
	degrees  bool              // x and y are longitude and latitude, as SNDlib may declare
	tracks   bool

	open    []string // the name of each open element of the record, from its own
	content []byte
}

// FromXML reads KML, GPX, GraphML and the like. A nested value is named by its path.
func FromXML(data []byte) (*List, error) {
	x := &xmlReader{List: &List{Kind: "XML"}, elements: []string{"node"}, keys: map[string]string{}}
	if err := text.WalkXML(bytes.NewReader(data), x.visit); err != nil {
		return nil, err
	}
	switch _, known := dialects[x.root]; {
	case len(x.records) > 0 && x.tracks:
		x.Warnings = append(x.Warnings, "only waypoints are read, and no tracks or routes")
	case len(x.records) > 0:
	case x.tracks:
		return nil, text.Errorf(0, "this GPX file has tracks or routes but no waypoints; to make their points stations, convert it with ogr2ogr OUT.geojson FILE track_points")
	case !known:
		return nil, text.Errorf(0, "this is XML that starts with %s and has no <node>; export the positions as CSV or GeoJSON", text.Quote(x.root))
	}
	if x.root == "kml" && len(x.records) > 0 && !slices.Contains(x.Names, "lon") {
		return nil, text.Errorf(0, "the file has no stations: this KML has no <Point>, and only points are read")
	}
	return x.List, nil
}

func (x *xmlReader) visit(token xml.Token, path []string, line int) error {
	switch token := token.(type) {
	case xml.StartElement:
		x.content = x.content[:0]
		x.start(token, path, line)
	case xml.CharData:
		x.content = append(room.Grow(x.content, len(token)), token...)
	case xml.EndElement:
		if last := len(x.open) - 1; last >= 0 {
			x.value(x.open[last], x.content)
			if x.open = x.open[:last]; last == 0 {
				x.placePoints()
			}
		}
		x.content = x.content[:0]
	}
	return nil
}

func (x *xmlReader) start(element xml.StartElement, path []string, line int) {
	name := element.Name.Local
	if x.root = path[0]; len(x.records) == 0 {
		if d, known := dialects[strings.Join(path, "/")]; known {
			x.Kind, x.elements = d.kind, d.elements
		}
	}
	switch {
	case slices.Contains(x.elements, strings.ToLower(name)) && (len(x.open) == 0 || name == x.elements[0]):
		x.begin(line)
		x.set("time", []byte(x.time))
		name = ""
	case len(x.open) == 0:
		if time := text.Attribute(element, "t", "time"); name == "timestep" {
			room.Take(len(time), 1)
			x.time, x.Steps = time, room.Append(x.Steps, Step{time, line})
		} else if time != "" && text.Attribute(element, "x") != "" { // as NetAnim moves a node
			x.Moves, x.FirstMove = x.Moves+1, cmp.Or(x.FirstMove, line)
		}
		if name == "key" || name == "attribute" {
			x.keys[text.Attribute(element, "id")] = text.Attribute(element, "attr.name", "title")
		}
		x.degrees = x.degrees || text.Attribute(element, "coordinatesType") == "geographical"
		x.tracks = x.tracks || x.root == "gpx" && (name == "trkpt" || name == "rtept")
		return
	default:
		// <data key="d1">, <tag k="a" v="b"/> and their like are named by an attribute.
		if key := text.Attribute(element, "key", "k", "for", "name"); key != "" && holdsField[name] {
			if name = cmp.Or(x.keys[key], key); name == "id" && x.root != "kml" { // the node has its own
				name = "data.id"
			}
			x.open = append(x.open, name)
			x.set(name, []byte(text.Attribute(element, "v", "value")))
			return
		}
		if outer := x.open[len(x.open)-1]; name == "value" && outer != "" {
			name = outer
		} else if outer != "" {
			name = outer + "." + name
		}
	}
	x.open = append(x.open, name)
	for _, a := range element.Attr {
		if x.root != "kml" { // whose ids are for styles and links
			x.value(strings.TrimPrefix(name+"."+a.Name.Local, "."), []byte(a.Value))
		}
	}
}

// placePoints gives each point of the placemark that has just ended a record. Several share one
// name, so each gets its number after it.
func (x *xmlReader) placePoints() {
	own := x.records[len(x.records)-1]
	var shared []field
	if len(x.points) > 1 {
		shared, x.fields = slices.Clone(x.fields[own.firstField:]), x.fields[:own.firstField]
	}
	for i, point := range x.points {
		if i > 0 {
			x.begin(own.line)
		}
		for _, f := range shared {
			if name := strings.ToLower(x.Names[f.column]); name == "name" || name == "id" {
				f.value = fmt.Appendf(nil, "%s_%d", f.value, i+1)
			}
			x.set(x.Names[f.column], f.value)
		}
		lon, rest, _ := bytes.Cut(point, []byte(","))
		lat, _, _ := bytes.Cut(rest, []byte(","))
		x.set("lon", lon)
		x.set("lat", lat)
	}
	x.points = x.points[:0]
}

var holdsField = map[string]bool{"data": true, "tag": true, "attvalue": true, "Data": true, "SimpleData": true}

func (x *xmlReader) value(name string, value []byte) {
	switch {
	case x.root == "kml" && strings.HasSuffix(name, "Point.coordinates"):
		room.Take(len(value), 1)
		x.points = room.Append(x.points, bytes.Clone(value))
	case x.root == "kml" && strings.Contains(name, "."): // a view, a style or a shape
	case x.root == "gpx" && name == "time": // when a waypoint was marked, which makes no trace
	case x.root == "kml" && name != "name" && columns.NamesCoordinate(name):
		x.set("data."+name, value) // the Point comes before a copy of it among the data
	case x.degrees && name == "coordinates.x":
		x.set("lon", value)
	case x.degrees && name == "coordinates.y":
		x.set("lat", value)
	case name != "":
		x.set(name, value)
	}
}
