package position

import (
	"strings"
	"testing"
)

const amsterdam = "id,lat,lon a,52.3702,4.8952 b,52.3711,4.8961"

var packedForms = []form{
	{name: "WKT", file: "the_geom,NAME,BORO,WARD\nPOINT (4.8952 52.3702),a,1,4\nPOINT (4.8961 52.3711),b,3,2\n", want: amsterdam, summary: `longitude, latitude from "the_geom"`},
	{name: "WKT spelled otherwise", file: "name,g\na,SRID=4326;point z( 4.8952  52.3702 7 )\nb,MULTIPOINT ((4.8961 52.3711))\n", want: amsterdam},
	{name: "WKT projected", file: "SRID=2180;POINT(1.5 -2)\nPOINT(30 4.25)\nPOINT M (0.5 6 99)\n", want: numbered},
	{name: "WKT off the Earth", file: "POINT Z (500 2 3)\n\nPOINT Z (4 5 6)\n", want: "id,x,y,z 0,500,2,3 1,4,5,6", summary: "a position on each line"},
	{name: "WKT in doubt", file: "g\nPOINT (1 2)\nPOINT (3 4)\n", want: "id,lat,lon 0,2,1 1,4,3", warning: "--columns x=g,y=g"},
	{name: "WKT as a plane", file: "g\nPOINT (1 2)\nPOINT (3 4)\n", columns: "x=g,y=g", want: "id,x,y 0,1,2 1,3,4"},
	{name: "WKT shapes", file: "name;g\na;POINT (4.8952 52.3702)\nc;LINESTRING (1 2, 3 4)\nd;POINT EMPTY\nb;POINT (4.8961 52.3711)\n", want: amsterdam, warning: "1 record had another geometry"},
	{name: "WKT of several points", file: "n;g\na;POINT (1 2)\nb;MULTIPOINT (1 2, 3 4)\n", err: `line 3: "MULTIPOINT (1 2, 3 4)" in "g" holds several points`},
	{name: "WKT over lines", file: "LINESTRING (1 2, 3 4,\n 5 6)\n", err: "this is WKT with lines"},
	{name: "names before WKT", file: "g,x,y\nPOINT (9 9),1,2\n", want: "id,x,y POINT (9 9),1,2"},
	{name: "pair", file: "site,location,floor\na,\"52.3702, 4.8952\",2\nb,\"52.3711,4.8961\",0\n", want: amsterdam, warning: "--columns lon=location,lat=location"},
	{name: "pair in brackets", file: "site;location\na;(52.3702, 4.8952)\nb;\"1 Main St\n[52.3711, 4.8961]\"\n", want: amsterdam, warning: "latitude, longitude"},
	{name: "pair with a space", file: "site,lon_lat\na,4.8952 52.3702\nb,4.8961 52.3711\n", want: amsterdam},
	{name: "pair in the order given", file: "site\tp\na\t4.8952, 52.3702\nb\t4.8961, 52.3711\n", columns: "lon=p,lat=p", want: amsterdam},
	{name: "pair in JSON", file: `[{"id":"a","latlng":"52.3702,4.8952"},{"id":"b","latlng":"52.3711,4.8961"}]`, want: amsterdam},
	{name: "tuples", file: "(1.5, -2)\n(30, 4.25)\n(0.5, 6)\n", want: numbered},
	{name: "tuples near the origin", file: "pos\n\"(0.125, 0.5)\"\n\"(0.875, 0.25)\"\n", want: "id,x,y 0,0.125,0.5 1,0.875,0.25", warning: "for degrees give"},
	{name: "triples", file: "(1, 2, 3)\n(4, 5, 6)\n", want: "id,x,y,z 0,1,2,3 1,4,5,6"},
	{name: "two pairs", file: "from;to\n1.5, 2;3, 4\n", err: "choose one, as in --columns from"},
	{name: "two pairs, chosen", file: "from;to\n1.5, 2;3, 4\n", columns: "to,id=none", want: "id,x,y 0,3,4"},
	{name: "pair or numbers", file: "size;a;b\n3, 4;1.5;2.5\n", err: "--columns size or --columns a,b"},
	{name: "word among pairs", file: "n;pos\na;1, 2\nb;3, 4\nc;roof\n", err: `line 4: "roof" in "pos" is no position`},
}

var guessForms = []form{
	{name: "nothing else", file: "name,p,q\na,1.5,-2\nb,30,4.25\nc,0.5,6\n", want: lettered, warning: "names no x"},
	{name: "units", file: "p,name,q\n(m),,(m)\n1.5,a,-2\n30,b,4.25\n0.5,c,6\n", want: lettered, warning: "names no x"},
	{name: "labels among tabs", file: "Lab 1\t1.5\t-2\nLab 2\t30\t4.25\n", want: "id,x,y Lab 1,1.5,-2 Lab 2,30,4.25"},
	{name: "decimal commas are no pairs", file: "\"a, 0\" 1,5 -2,0 \"b\"\n\"a, 1\" 30,0 4,25 \"c\"\n", want: `id,x,y "a, 0",1.5,-2 "a, 1",30,4.25`},
	{name: "whole pair or numbers", file: "(0, 2);5;7\n(1, 2);3;4\n", err: "--columns 1 or --columns 2,3"},
	{name: "cut at the wrong delimiter", file: "name,position\na,10 20\nb,30 40\n", err: "column 1 may hold them"},
	{name: "network addresses", file: "10.0.0.1 1.5 -2\n10.0.0.2 30 4.25\n", columns: "id=none", want: "id,x,y 0,1.5,-2 1,30,4.25"},
	{name: "labels on a line", file: "id,x\nLab 1,8\n", want: "id,x Lab 1,8"},
	{name: "letters", file: "i,j\n5,1\n3,2\n", want: "id,x,y 0,5,1 1,3,2", warning: "names no x"},
	{name: "floor", file: "name,floor,ward\na,1,4\nb,3,2\n", err: `"floor" is named as something else`},
	{name: "codes", file: "name,etage,bezirk\na,1,4\nb,3,2\n", err: `the whole numbers in "etage" may be a code`},
	{name: "three names", file: "up,left,back\n1.5,2.5,3.5\n4.5,5.5,7.5\n", err: "any two of"},
	{name: "one of several", file: "name,owner,depth\na,me,1.5\nb,me,2.5\n", err: `"depth" is the only one`},
	{name: "spelled position", file: "name,where,p,q\na,48°30'N 2°15'W,1.5,2.5\n", err: `"where" may hold them`},
	{name: "geohash", file: "name,geohash,p,q\na,u173zq,1.5,2.5\n", err: `"geohash" may hold them`},
	{name: "id last", file: "1.5 -2 1\n30 4.25 2\n0.5 6 3\n", want: withIDs, warning: "if it is z, give --columns 1,2,3"},
	{name: "class last", file: "1.5 -2 1\n30 4.25 1\n0.5 6 2\n", err: "column 3 may be a code or a count; choose, as in --columns 1,2"},
	{name: "class first", file: "1 1.5 -2\n1 30 4.25\n2 0.5 6\n2 7 7\n", err: "--columns 2,3"},
	{name: "id and demand", file: "1 1.5 -2 10\n2 30 4.25 7\n3 0.5 6 12\n", err: "--columns 2,3"},
	{name: "counter among whole numbers", file: "a 1 15 2\nb 2 30 4\nc 3 5 6\n", err: "column 2 may be a code or a count"},
	{name: "zero x", file: "1 0.0 1.5 -2\n2 0.0 30 4.25\n3 0.0 0.5 6\n", want: withIDs, summary: "x, y from column 3, column 4 in the file's units; ids from column 1; column 2 is constant"},
	{name: "constant y", file: "x,y,z\n1.5,7,-2\n30,7,4.25\n0.5,7,6\n", want: numbered, summary: `x, y from "x", "z"`},
	{name: "links both ways", file: "gain 0 1 -61.5\ngain 1 0 -63.2\ngain 0 2 -78.4\ngain 2 0 -77.1\n", err: "list of links"},
	{name: "links one way", file: "1,2,0.9\n1,3,0.5\n2,3,0.75\n2,4,0.1\n3,4,0.2\n", err: "list of links"},
	{name: "links in dB", file: "17 230 -61\n17 45 -80\n45 91 -77\n", err: "list of links"},
	{name: "links by name", file: "a b 0.9\nb a 0.8\na c 0.5\nc a 0.5\n", err: "list of links"},
	{name: "links in a ring", file: "0 1 -61.5\n1 2 -70.2\n2 0 -65\n", err: "list of links"},
	{name: "links and noise", file: "gain 0 1 -61.5\ngain 1 0 -62\nnoise 0 -105 4\nnoise 1 -105 4\n", err: "list of links"},
	{name: "links in a chain", file: "0 1 0.9\n1 2 0.8\n2 3 0.7\n", err: "list of links"},
	{name: "links in a tree", file: "1 0 -61.5\n2 0 -70.2\n3 1 -65.1\n4 1 -80.3\n", err: "list of links"},
	{name: "symmetric layout", file: "a 0 50 2\nb 50 0 2\nc 100 50 3\nd 50 100 3\n", want: "id,x,y,z a,0,50,2 b,50,0,2 c,100,50,3 d,50,100,3"},
	{name: "symmetric plane", file: "0 50\n50 0\n100 50\n50 100\n9 8\n", want: "id,x,y 0,0,50 1,50,0 2,100,50 3,50,100 4,9,8"},
	{name: "small layout", file: "1 2\n2 3\n3 1\n4 5\n5 3\n", want: "id,x,y 0,1,2 1,2,3 2,3,1 3,4,5 4,5,3"},
	{name: "edge servers", file: "edge 10 20\nedge 30 40\ncloud 50 60\n", want: "id,x,y 0,10,20 1,30,40 2,50,60", warning: `repeats "edge"`},
	{name: "pair cut at its comma", file: "set label a at -10,20\nset label b at 45,-15\n", err: "give --format spaces"},
	{name: "pair among spaces", file: "set label a at -10,20\nset label b at 45,-15\n", format: "spaces", columns: "id=3,x=5,y=5", want: "id,x,y a,-10,20 b,45,-15"},
	{name: "bare links", file: "0 1\n1 0\n0 2\n2 0\n1 2\n", want: "id,x,y 0,0,1 1,1,0 2,0,2 3,2,0 4,1,2", warning: "list of links"},
	{name: "pair or decimal comma", file: "set label \"1\" at 10,20\nset label \"2\" at 45,15\n", err: "--columns x=5,y=5 or --format decimal-comma"},
	{name: "told to be a pair", file: "1 10,20\n2 45,15\n", columns: "x=2,y=2", want: "id,x,y 1,10,20 2,45,15"},
	{name: "told to be a decimal comma", file: "1 10,20\n2 45,15\n", format: "decimal-comma", want: "id,x,y 0,1,10.2 1,2,45.15"},
	{name: "any letter case", file: "iD,lAT,LoN\n7,48.5,-2.25\n9,-33.875,151.2\n", want: earthIDs},
	{name: "degrees and a height", file: "[[-71.06,42.36,27.5],[-71.08,42.35,12.5],[-72.59,42.1,40.5]]", want: "id,x,y,z 0,-71.06,42.36,27.5 1,-71.08,42.35,12.5 2,-72.59,42.1,40.5", warning: "--columns lon=1,lat=2"},
	{name: "degrees near 0, 0", file: "3.379,6.524\n3.391,6.455\n", want: "id,x,y 0,3.379,6.524 1,3.391,6.455", warning: "look like degrees"},
	{name: "degrees and a height in a cell", file: "(-71.06, 42.36, 27)\n(-71.08, 42.35, 12)\n", want: "id,x,y,z 0,-71.06,42.36,27 1,-71.08,42.35,12", warning: "--columns lon=1,lat=1"},
	{name: "the same, told", file: "(-71.06, 42.36, 27)\n(-71.08, 42.35, 12)\n", columns: "lon=1,lat=1", want: "id,lat,lon 0,42.36,-71.06 1,42.35,-71.08"},
	{name: "a room", file: "50.35,20.1\n53.8,23.42\n", want: "id,x,y 0,50.35,20.1 1,53.8,23.42"},
	{name: "a corridor", file: "0.5 1.1 2.6\n40.5 1.15 2.7\n", want: "id,x,y,z 0,0.5,1.1,2.6 1,40.5,1.15,2.7"},
	{name: "one decimal comma among tabs", file: "a\t10\t20,5\nb\t45\t15,5\n", want: "id,x,y a,10,20.5 b,45,15.5"},
	{name: "scaled degrees", file: "latitudeE7,longitudeE7\n473101200,85402300\n", err: "degrees times 10^7"},
	{name: "microdegrees", file: "lat,lon\n47310120,8540230\n", err: "degrees times 10^6"},
	{name: "zero z", file: "1.5 -2 0\n30 4.25 0\n0.5 6 0\n", want: numbered},
	{name: "chosen degrees", file: "k,a,b\n7,4.8351,45.764\n7,4.8402,45.767\n", columns: "2,3", want: "id,x,y 0,4.8351,45.764 1,4.8402,45.767", warning: "--columns lon=a,lat=b"},
	{name: "degrees told to be a plane", file: "a,b\n4.8351,45.764\n4.8402,45.767\n", columns: "x=a,y=b", want: "id,x,y 0,4.8351,45.764 1,4.8402,45.767"},
	{name: "names with spaces", file: "CUST NO.  XCOORD.  YCOORD.  READY TIME\n 7  1.5  -2  0\n 8  30  4.25  0\n 9  0.5  6  0\n", want: numbered},
	{name: "one bad value", file: "id,lat,lon\n1,51.10,17.03\n2,51.11,1703.45\n3,51.12,17.04\n", err: `line 3: the longitude 1703.45 in "lon" is out of range`},
	{name: "swapped in part", file: "lat,lon\n17,51\n2,48\n151,-33\n10,53\n139,35\n", err: "if they are swapped"},
	{name: "guessed id with a gap", file: `[{"mac":"a","x":1.5,"y":-2},{"x":30,"y":4.25},{"mac":"c","x":0.5,"y":6}]`, want: numbered, warning: `"mac" is empty at record 2`},
	{name: "null as text", file: `[{"lat":"48.5","lon":"-2.25"},{"lat":"null","lon":"NULL"},{"lat":"-33.875","lon":"151.2"}]`, want: onEarth, warning: "skipped 1 record"},
}

func TestPackedCells(t *testing.T) { checkForms(t, packedForms) }
func TestGuesses(t *testing.T)     { checkForms(t, guessForms) }

func TestDegreesOfACountryOrTheGlobeGetAHint(t *testing.T) {
	for _, c := range []struct {
		x, y, width, height float64
		want                bool
	}{{6, 47, 9, 8, true}, {-170, -50, 340, 120, true}, {0, 0, 80, 80, false}, {-80, -80, 160, 160, false}, {500, 40, 2, 2, false}} {
		var x, y []float64
		for i := range 20 {
			x, y = append(x, c.x+c.width*float64(i)/19), append(y, c.y+c.height*float64(i*7%20)/19)
		}
		if looksLikeDegrees(x, y) != c.want {
			t.Errorf("%+v", c)
		}
	}
}

func TestColumnsThatChangeWhatTheCoordinatesMean(t *testing.T) {
	checkForms(t, []form{
		{name: "hemispheres", file: "lat,ns,lon,ew\n48.5,N,2.25,W\n33.875,s,151.2,e\n", want: onEarth},
		{name: "hemispheres by number", file: "48.5,N,2.25,W\n33.875,S,151.2,E\n", columns: "lat=1,lon=3", want: onEarth},
		{name: "hemispheres beside signs", file: "lat,ns,lon,ew\n48.5,N,-2.25,W\n-33.875,S,151.2,E\n", want: onEarth},
		{name: "hemispheres without names", file: "48.5,N,2.25,W\n33.875,S,151.2,E\n", err: "--columns lat=1,lon=3"},
		{name: "a facing", file: "lat,lon,facing\n48.5,-2.25,E\n-33.875,151.2,W\n", want: onEarth},
		{name: "zones", file: "zone,easting,northing\n32,1.5,-2\n33,30,4.25\n33,0.5,6\n", want: numbered, warning: `"zone" varies`},
		{name: "one zone", file: "zone,easting,northing\n33,1.5,-2\n33,30,4.25\n33,0.5,6\n", want: numbered},
		{name: "zones of a building", file: "zone,x,y\n1,1.5,-2\n2,30,4.25\n3,0.5,6\n", want: numbered},
	})
}

func TestAStrayIsNamedAndHidesNoDegrees(t *testing.T) {
	for row, want := range map[string]string{"42.35,-71.07": "far from all others", "71.07,42.35": "far from all others", "0,0": "latitude 0, longitude 0"} {
		for header, warnings := range map[string]int{"x,y": 2, "lon,lat": 1} {
			f := mustRead(t, header+"\n-71.07,42.37\n\n-71.04,42.35\n"+row+"\n-71.06,42.36\n")
			if all := strings.Join(f.Warnings, "\n"); len(f.Warnings) != warnings || !strings.Contains(all, want) || !strings.HasSuffix(all, "line 5)") {
				t.Errorf("%s under %s: got %q", row, header, all)
			}
		}
	}
	if f := mustRead(t, "lon,lat\n179.9,-16.5\n179.8,-16.6\n-179.9,-16.7\n"); f.Warnings != nil {
		t.Errorf("across the date line: got %q", f.Warnings)
	}
}
