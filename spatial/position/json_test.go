package position

import (
	"strings"
	"testing"
)

func feature(members, geometry string) string {
	return `{"type":"Feature",` + members + `"geometry":` + geometry + `}`
}

func collection(members string, features ...string) string {
	return `{"type":"FeatureCollection",` + members + `"features":[` + "\n" + strings.Join(features, ",\n") + `]}`
}

const (
	brittany = `{"type":"Point","coordinates":[-2.25,48.5,12]}`
	sydney   = `{"coordinates":[151.2,-33.875],"type":"Point"}`
	triangle = `{"type":"Polygon","coordinates":[[[0,0],[1,0],[0,1],[0,0]]]}`
)

var jsonForms = []form{
	{name: "GeoJSON", file: collection(`"bbox":[1,2,3,4],`, feature(`"id":7,`, brittany), feature(`"id":"9",`, sydney)), want: earthIDs, summary: "GeoJSON"},
	{name: "id among the properties", file: collection("", feature(`"properties":{"ID":7,"lat":1,"lon":2},`, brittany), feature(`"properties":{"ID":9},`, sydney)), want: earthIDs},
	{name: "properties chosen", file: collection("", feature(`"properties":{"e":1,"n":2},`, brittany)), columns: "e,n", want: "id,x,y 0,1,2"},
	{name: "capitals", file: strings.NewReplacer(`"type`, `"Type`, `"geom`, `"Geom`, `"coord`, `"Coord`, `"feat`, `"Feat`).Replace(collection("", feature("", brittany), feature("", sydney))), want: onEarth},
	{name: "null geometry", file: collection("", feature("", "null"), feature("", brittany), feature("", sydney)), want: onEarth, warning: "skipped 1 record with no position"},
	{name: "polygon among points", file: collection("", feature("", brittany), feature("", triangle), feature("", sydney)), want: onEarth, warning: "only points are read"},
	{name: "only polygons", file: collection("", feature("", triangle)), err: "lines or polygons"},
	{name: "MultiPoint", file: collection("", feature("", `{"type":"MultiPoint","coordinates":[[-2.25,48.5],[151.2,-33.875]]}`)), want: onEarth},
	{name: "MultiPoint with an id", file: collection("", feature(`"id":7,`, `{"type":"MultiPoint","coordinates":[[1,2],[3,4]]}`), feature(`"id":8,`, sydney)), want: "id,lat,lon 7_1,2,1 7_2,4,3 8,-33.875,151.2", warning: "far from all others"},
	{name: "bare MultiPoint", file: `{"type":"MultiPoint","coordinates":[[-2.25,48.5],[151.2,-33.875]]}`, want: onEarth},
	{name: "GeometryCollection", file: `{"type":"GeometryCollection","geometries":[` + brittany + "," + sydney + `]}`, want: onEarth},
	{name: "one feature", file: feature("", brittany), want: "id,lat,lon 0,48.5,-2.25"},
	{name: "a feature a line", file: feature("", brittany) + "\n" + feature("", sydney), want: onEarth},
	{name: "crs in degrees", file: collection(`"crs":{"properties":{"name":"urn:ogc:def:crs:OGC:1.3:CRS84"}},`, feature("", brittany), feature("", sydney)), want: onEarth},
	{name: "projected crs", file: collection(`"crs":{"properties":{"name":"EPSG:27700"}},`, feature("", `{"type":"Point","coordinates":[5000,7000]}`)), want: "id,x,y 0,5000,7000", warning: "EPSG:27700"},
	{name: "projected without a crs", file: collection("", feature("", `{"type":"Point","coordinates":[5000,7000]}`)), err: "line 2, record 1: latitude 7000"},
	{name: "no features", file: collection(""), err: "no stations"},

	{name: "records", file: `[{"x":1.5,"y":-2},{"y":4.25,"x":3e1,"k":[1]},{"x":0.5,"y":6}]`, want: numbered, summary: "JSON records"},
	{name: "numbers as strings", file: `[{"id":"7","latitude":"48.5","longitude":" -2.25"},{"id":9.0,"latitude":"-33,875","longitude":"151.2"}]`, want: earthIDs},
	{name: "nested", file: `{"center":{"lat":1,"lon":2},"data":{"stations":[{"id":7,"at":{"lat":48.5,"lng":-2.25}},{"id":9,"at":{"lat":-33.875,"lng":151.2}}]}}`, want: earthIDs, summary: `in "data.stations"`},
	{name: "groups", file: `[{"site":"p","nodes":[{"x":1.5,"y":-2}]},{"site":"q","nodes":[{"x":30,"y":4.25},{"x":0.5,"y":6}]}]`, want: numbered},
	{name: "position arrays", file: `{"nodes":[{"id":1,"pos":[1.5,-2]},{"id":2,"pos":[30,4.25]},{"id":3,"pos":[0.5,6]}],"links":[[1,2]]}`, want: withIDs},
	{name: "latlng arrays", file: `[{"latlng":[48.5,-2.25]},{"latlng":[-33.875,151.2]}]`, want: onEarth},
	{name: "nested point", file: `[{"where":` + brittany + `},{"where":` + sydney + `}]`, want: onEarth},
	{name: "keyed records", file: `{"meta":{"v":1},"nodes":{"a":{"x":1.5,"y":-2},"b":{"x":30,"y":4.25},"c":{"x":0.5,"y":6}}}`, want: lettered},
	{name: "keyed arrays", file: `{"a":[1.5,-2],"b":[30,4.25],"c":[0.5,6]}`, want: lettered},
	{name: "arrays", file: `[[1.5,-2],[30,4.25],[0.5,6]]`, want: numbered},
	{name: "columns", file: `{"x":[1.5,30,0.5],"y":[-2,4.25,6]}`, want: numbered},
	{name: "pandas columns", file: `{"id":{"0":1,"1":2,"2":3},"x":{"0":1.5,"1":30,"2":0.5},"y":{"0":-2,"1":4.25,"2":6}}`, want: withIDs},
	{name: "pandas split", file: `{"columns":["lon","lat"],"index":[0,1],"data":[[-2.25,48.5],[151.2,-33.875]]}`, want: onEarth},
	{name: "lines", file: "// survey\n{\"x\":1.5,\"y\":-2}\n{\"x\":30,\"y\":4.25}\n\n{\"x\":0.5,\"y\":6}\n", want: numbered},
	{name: "escapes", file: `[{"id":"a\"\u00e9","\u0078":1,"y":2}]`, want: `id,x,y "a""é",1,2`},
	{name: "two lists", file: `{"gates":[{"x":9,"y":9}],"nodes":[{"x":1,"y":2},{"x":3,"y":4}]}`, want: "id,x,y 0,1,2 1,3,4", warning: `for "gates" give --columns from=`},
	{name: "two lists, chosen", file: `{"gates":[{"x":9,"y":9}],"nodes":[{"x":1,"y":2},{"x":3,"y":4}]}`, columns: "from=gates", want: "id,x,y 0,9,9"},
	{name: "two bare lists", file: `{"p":[[1,2]],"q":[[3,4]]}`, err: "from=NAME"},
	{name: "no position", file: `[{"lat":48.5,"lon":-2.25},{"lat":null,"lon":null},{},null,{"lat":-33.875,"lon":151.2}]`, want: onEarth, warning: "skipped 3 records"},
	{name: "unknown fields", file: `[{"p":1,"q":2}]`, err: `among the fields "p", "q"`},
	{name: "unknown fields, chosen", file: `[{"p":1,"q":2}]`, columns: "q,p", want: "id,x,y 0,2,1"},
	{name: "word", file: "[{\"x\":1,\"y\":2},\n{\"x\":true,\"y\":2}]", err: `f: line 2, record 2: "true" in "x" is not a number`},
	{name: "NaN", file: "[\n{\"x\":NaN,\"y\":2}]", err: "f: line 2: NaN"},
	{name: "repeated id", file: `[{"id":1,"x":1,"y":2},{"id":1,"x":1,"y":2}]`, err: "record 2: the id \"1\" is repeated from record 1"},
	{name: "repeated key", file: `[{"x":1,"y":2,"x":3}]`, err: `has "x" twice`},
	{name: "uneven columns", file: `{"x":[1,2],"y":[3]}`, err: "differ in length"},
	{name: "trailing comma", file: "[{\"x\":1,\"y\":2},\n]", err: "line 2: not valid JSON: a comma follows"},
	{name: "cut short", file: `[{"x":1,"y":2},{"x":`, err: "not valid JSON"},
	{name: "no-break spaces", file: "[\n\u00a0{\"x\":1,\"y\":2}]", err: "line 2: not valid JSON: it has no-break spaces"},
	{name: "too deep", file: strings.Repeat("[", 101), err: "limit of 100 levels"},
}

func TestJSON(t *testing.T) { checkForms(t, jsonForms) }
