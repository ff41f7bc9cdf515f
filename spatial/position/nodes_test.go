package position

import (
	"archive/zip"
	"encoding/binary"
	"fmt"
	"io"
	"strings"
	"testing"
)

const kml = `<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>sites</name>
<Placemark id="p1"><name>7</name><LookAt><longitude>1</longitude><latitude>2</latitude></LookAt><Point><coordinates>-2.25,48.5,0</coordinates></Point></Placemark>
<Folder><Placemark><name><![CDATA[9]]></name><ExtendedData><Data name="mast"><value>3</value></Data></ExtendedData><Point><coordinates>
151.2,-33.875 </coordinates></Point></Placemark></Folder></Document></kml>`

var nodeForms = []form{
	{name: "KML", file: kml, want: earthIDs, summary: "KML"},
	{name: "KML with a copy", file: `<kml><Placemark><ExtendedData><SimpleData name="lat">1</SimpleData><SimpleData name="lon">2</SimpleData></ExtendedData><Point><coordinates>3,4</coordinates></Point></Placemark></kml>`, want: "id,lat,lon 0,4,3", warning: "for the other coordinates"},
	{name: "KML of lines", file: `<kml><Placemark><LineString><coordinates>1,2 3,4</coordinates></LineString></Placemark></kml>`, err: "no <Point>"},
	{name: "KML of two points", file: "<kml>\n<Placemark><MultiGeometry><Point><coordinates>1,2</coordinates></Point><Point><coordinates>3,4</coordinates></Point></MultiGeometry><name>a</name></Placemark></kml>", want: "id,lat,lon a_1,2,1 a_2,4,3"},
	{name: "GPX", file: `<gpx><wpt lat="48.5" lon="-2.25"><name>7</name></wpt><wpt lon="151.2" lat="-33.875"><name>9</name></wpt><trk><trkpt lat="1" lon="2"/></trk></gpx>`, want: earthIDs, warning: "only waypoints"},
	{name: "GPX track", file: `<gpx><trk><trkpt lat="1" lon="2"/></trk></gpx>`, err: "no waypoints"},
	{name: "GraphML", file: `<graphml><key id="d0" attr.name="Latitude"/><key id="d1" attr.name="Longitude"/><key id="d2" attr.name="id"/><graph><node id="7"><data key="d0">48.5</data><data key="d1">-2.25</data><data key="d2">x</data></node><node id="8"/><node id="9"><data key="d1">151.2</data><data key="d0">-33.875</data></node><edge source="7" target="9"><data key="d0">1</data></edge></graph></graphml>`, want: earthIDs, warning: "skipped 1 record"},
	{name: "GraphML without places", file: `<graphml><graph><node id="7"/></graph></graphml>`, err: "read as GraphML: found no x and y"},
	{name: "GEXF", file: `<gexf xmlns:viz="v"><graph><nodes><node id="a"><viz:position x="1" y="2" z="0"/></node></nodes></graph></gexf>`, want: "id,x,y a,1,2"},
	{name: "OpenStreetMap", file: `<osm><node id="7" lat="48.5" lon="-2.25"><tag k="ref" v="a"/></node><node id="9" lat="-33.875" lon="151.2"/></osm>`, want: earthIDs},
	{name: "a tag as the id", file: `<osm><node id="7" lat="1" lon="2"><tag k="ref" v="a"/></node></osm>`, columns: "id=ref", want: "id,lat,lon a,1,2"},
	{name: "SNDlib", file: `<network><nodes coordinatesType="geographical"><node id="a"><coordinates><x>2</x><y>1</y></coordinates></node></nodes></network>`, want: "id,lat,lon a,1,2"},
	{name: "CORE", file: `<scenario><networks><network id="9"><position x="5" y="5"/></network></networks><devices><device id="1"><position x="1" y="2"/></device></devices><default_services><node type="mdr"/></default_services></scenario>`, want: "id,x,y 1,1,2", summary: "CORE"},
	{name: "another scenario", file: `<scenario><Node ID="1" X="1" Y="2"><device/></Node></scenario>`, want: "id,x,y 1,1,2"},
	{name: "other XML", file: `<html></html>`, err: `starts with "html" and has no <node>`},

	{name: "GML", file: "Creator \"x\"\ngraph [\n node [ id 7 label \"a ] b\" Longitude -2.25 Latitude 48.5 ]\n # note\n node [id 9 Longitude 151.2 Latitude -33.875]\n edge [ source 7 target 9 ]\n]", want: earthIDs, summary: "GML"},
	{name: "GML graphics", file: "graph\n[\n node [ id 4 graphics [ x 1 y 2 ] ] ]", want: "id,x,y 4,1,2"},
	{name: "GML cut short", file: "graph [\n node [ id 4 x 1 y 2", err: "line 2: the GML is cut short"},
	{name: "GML word", file: "graph [\n node [ id 4 x 1 y 2 ]\n node [ id 5 x far y 2 ] ]", err: `line 3: "far" in "x"`},
	{name: "Pajek", file: "% map\n*Vertices 3\n1 \"a 1\" 1.5 -2 ic Red\n2 b 30 4.25\n3 \"\" 0.5 6\n*Edges\n1 2 1\n", want: withIDs, summary: "Pajek"},
	{name: "Pajek without places", file: "*Network n\n*vertices 2\n1 \"a\"\n*Arcs\n1 2 1\n", err: "no coordinates"},
}

var yamlForms = []form{
	{name: "records", file: "# map\nnodes:\n  - id: 1\n    x: 1.5\n    y: -2\n  - {id: 2, x: 30, y: 4.25}\n  - id: 3\n    x: .5\n    y: 6\n", want: withIDs, summary: `YAML records in "nodes"`},
	{name: "no-break spaces", file: strings.ReplaceAll("nodes:\n  - id: a\n    x: 1\n    y: 2\n  - {id: b, x: 3, y: 4}\n", " ", "\u00a0"), want: "id,x,y a,1,2 b,3,4"},
	{name: "keyed", file: "---\na: [1.5, -2]\nb: [30, 4.25]\nc: [0.5, 6]\n", want: lettered},
	{name: "alias", file: "- {id: 007, pos: &p [1, 2]}\n- {id: no, pos: *p}\n", want: "id,x,y 007,1,2 no,1,2"},
	{name: "word", file: "- x: 1\n  y: 2\n- x: far\n  y: 2\n", err: `line 3, record 2: "far"`},
	{name: "broken", file: "- x: 1\n  y: [2\n", err: "not valid YAML"},
	{name: "tabs", file: "nodes:\n\t- x: 1\n\t  y: 2\n", err: "not tabs"},
	{name: "fence", file: "```yaml\n- x: 1\n  y: 2\n```\n", err: "delete the lines of ```"},
	{name: "endless alias", file: "a: &a\n  - b: *a\n", err: "aliases repeat"},
	{name: "ids with colons", file: "Stations:\na: 1.5 -2\nb: 30 4.25\n", want: "id,x,y a:,1.5,-2 b:,30,4.25"},
}

var bonnMotionForms = []form{
	{name: "moving", file: "0.0 1.5 -2 8.5 20 31 20 20 45\n0.0 30 4.25 14 61 40\n0.0 0.5 6\n", want: numbered, warning: "2 moving nodes, from line 1"},
	{name: "in space", file: "0 1 2 3 9 1 2 3\n0 4 5 6 9 4 5 6\n", want: "id,x,y,z 0,1,2,3 1,4,5,6"},
	{name: "still", file: "0 1.5 -2\n0 30 4.25\n0 0.5 6\n", format: "bonnmotion", want: numbered},
	{name: "back in time", file: "5 1 2 3 4 5\n", format: "bonnmotion", err: "line 1: a BonnMotion line"},
	{name: "a wide table", file: "1 1.5 2 7 8 9\n2 3.5 4 7 8 9\n", err: "columns of numbers"},
	{name: "two rows on a line", file: "1 1.5 2\n2 3.5 4 3 5.5 6\n4 7 8\n5 7 9\n", err: "line 1: the columns could be"},
}

func npy(kind, order, shape string, values any) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }\n", kind, order, shape)
	var bytes binary.ByteOrder = binary.LittleEndian
	if kind[0] == '>' {
		bytes = binary.BigEndian
	}
	data, _ := binary.Append([]byte("\x93NUMPY\x01\x00"+string(rune(len(header)))+"\x00"+header), bytes, values)
	return string(data)
}

var numPyForms = []form{
	{name: "doubles", file: npy("<f8", "False", "3, 2", []float64{1.5, -2, 30, 4.25, 0.5, 6}), want: numbered, summary: "numpy"},
	{name: "by column", file: npy(">f4", "True", "3, 2", []float32{1.5, 30, 0.5, -2, 4.25, 6}), want: numbered},
	{name: "a line", file: npy("<i2", "False", "2,", []int16{-7, 300}), want: "id,x 0,-7 1,300"},
	{name: "every bit", file: npy("<f8", "False", "1,", []float64{0.30000000000000004}), want: "id,x 0,0.30000000000000004"},
	{name: "on its side", file: npy("<f8", "False", "2, 5", make([]float64, 10)), err: "transpose"},
	{name: "cut short", file: npy("<f8", "False", "99999999999999999999, 2", []float64{1, 2}), err: "cut short"},
	{name: "objects", file: npy("|O", "False", "1,", []byte{1}), err: "no matrix of plain numbers"},
}

func TestNodes(t *testing.T)      { checkForms(t, nodeForms) }
func TestYAML(t *testing.T)       { checkForms(t, yamlForms) }
func TestBonnMotion(t *testing.T) { checkForms(t, bonnMotionForms) }
func TestNumPy(t *testing.T)      { checkForms(t, numPyForms) }

func zipped(t *testing.T, name, content string) string {
	var packed strings.Builder
	w := zip.NewWriter(&packed)
	part, err := w.Create(name)
	check(t, err)
	io.WriteString(part, content)
	check(t, w.Close())
	return packed.String()
}

func TestOtherFormatsAreNamed(t *testing.T) {
	checkForms(t, []form{
		{name: "KMZ", file: zipped(t, "doc.kml", kml), want: earthIDs},
		{name: "zipped shapefile", file: zipped(t, "sites.SHP", ""), err: "shapefile"},
		{name: "ods", file: zipped(t, "content.xml", ""), err: "OpenDocument"},
		{name: "shapefile", file: "\x00\x00\x27\x0a\x00", err: "shapefile; convert it"},
		{name: "mat", file: "MATLAB 5.0 MAT-file, Platform: GLNXA64", err: "writematrix"},
		{name: "Parquet", file: "PAR1\x15\x04", err: "read_parquet"},
		{name: "NMEA", file: "$GPWPL,3130.000,N,08015.000,W,a*01\n$GPWPL,3145.500,N,08020.000,W,camp at lake*02\n", err: "an NMEA log"},
		{name: "TopoJSON", file: `{"transform":{"scale":[0.1,0.2],"translate":[1.5,50.5]},"arcs":[],"type":"Topology"}`, err: "this is TopoJSON"},
		{name: "dBASE", file: "\x03\x5f\x07\x1a\x02" + strings.Repeat("\x00", 27) + "id 1 2\n", err: "a dBASE table"},
		{name: "too wide", file: strings.Repeat(strings.Repeat("1,", 1<<14)+"1\n", 2), err: "line 1: the row has more than the limit of 16384 cells"},
		{name: "OMNeT++", file: "[General]\n*.host[0].mobility.initialX = 100m\n", err: "OMNeT++"},
		{name: "Graphviz", file: "graph G {\n a [pos=\"1,2\"]\n}\n", err: "Graphviz"},
	})
}
