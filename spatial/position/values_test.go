package position

import (
	"fmt"
	"strings"
	"testing"
)

func TestFurtherColumns(t *testing.T) {
	const both = "map[load:[1.5 NaN] on:[1 0]]"
	for file, want := range map[string]string{
		"id,x,y,Load (kW),on\na,0,0,1.5,TRUE\nskipped,,,9,9\nb,1,1,,false\n":                                                                   both,
		"x;y;load;on\n0;0;1,5;1\n1;1;NA;0\n":                                                                                                   both,
		`[{"x":0,"y":0,"load":1.5,"on":true},{"x":1,"y":1,"load":null,"on":false}]`:                                                            both,
		`{"x":[0,1],"y":[0,1],"load":[1.5,null],"on":[1,0]}`:                                                                                   both,
		`{"type":"FeatureCollection","features":[{"type":"Feature","properties":{"load":2},"geometry":{"type":"Point","coordinates":[3,4]}}]}`: "map[load:[2]]",
		`<osm><node id="7" lat="1" lon="2"><tag k="load" v="3"/></node><node id="9" lat="2" lon="2"/></osm>`:                                   "map[load:[3 NaN]]",
		"0 0\n1 1\n":                       "map[]",
		"x,y,load\n0,0,1\n1,1,high\n":      `line 3: "high" in "load" is not a number`,
		"x,y,load\n0,0,inf\n":              "is not a finite number",
		"x,y,load,load\n0,0,1,2\n":         "columns 3 and 4 are both named",
		"a,load\n0.5,0.7\n0.2,0.4\n":       "would also be taken for a coordinate",
		`{"x":[0,1],"y":[0,1],"load":[1]}`: "differ in length",
	} {
		f, err := Read(strings.NewReader(file), "f", Options{Values: "load, on,load"})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(f.Values)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s\ngave %s, want %s", file, got, want)
		}
	}
}
