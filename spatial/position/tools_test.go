package position

import (
	"strings"
	"testing"
)

const sinalgoHead = "Number of nodes: 3\n\n  dimX = 100\n1, 2, 3\n#####----- start of node posiitons -----#####\n"

var sinalgoForms = []form{
	{name: "plane", file: sinalgoHead + "1.5, -2.0, 0.0\n3.0E1,4.25,0.0\n\n0.5, 6.0, 0.0\n", want: numbered, summary: "Sinalgo"},
	{name: "pasted from a page", file: strings.ReplaceAll(sinalgoHead+"1.5, -2, 0\n30, 4.25, 0\n0.5, 6, 0\n", " ", "\u00a0"), want: numbered},
	{name: "fewer than promised", file: sinalgoHead + "1, 2, 3\n4, 5, 6\n", want: "id,x,y,z 0,1,2,3 1,4,5,6", warning: "says 3 nodes"},
	{name: "stale notes", file: "# sinrsim id \"a\"\n" + sinalgoHead + "1.5,-2,0\n30,4.25,0\n0.5,6,0\n", want: numbered, warning: "are ignored"},
	{name: "both spellings", file: sinalgoHead + "1, 2, 0\n#####----- start of node positions -----#####\n1, 2, 0\n", want: "id,x,y 0,1,2", warning: "has 1"},
	{name: "lists that differ", file: sinalgoHead + "1, 2, 0\n#####----- start of node positions -----#####\n1, 3, 0\n", err: "line 8: the positions for Sinalgo 1.0"},
	{name: "short row", file: sinalgoHead + "1, 2\n", err: "line 6: a Sinalgo position is x, y, z"},
	{name: "NaN", file: sinalgoHead + "1, NaN, 0\n", err: `line 6: the coordinate "NaN"`},
	{name: "no separator", file: "1, 2, 0\n", format: "sinalgo", err: "--format csv"},
	{name: "columns", file: sinalgoHead, columns: "1,2", err: "leave out --columns"},
}

const ns2Nodes = `# nodes: 3, pause: 2.00
$node_(1) set X_ 1.500000
$node_(1) set Y_ -2
$node_(1) set Z_ 0.0
$node_(2) set Y_ 4.25; $node_(2) set X_ 30 ;# $node_(2) set X_ 99
	$node_(3)  set X_ 0.5
	$node_(3)  set Y_ 6
`

var ns2Forms = []form{
	{name: "still", file: ns2Nodes + "$god_ set-dist 1 2 1\nset x [$node_(1) set X_]\n", want: withIDs, summary: "ns-2"},
	{name: "moving", file: ns2Nodes + "$ns_ at 2.0 \"$node_(1) setdest 5 6 1\"\n$ns_ at 3.0 \"$node_(2) set X_ 7\"\n", want: withIDs, warning: "movement is ignored (2 commands, from line 8)"},
	{name: "plain variables", file: "set ns [new Simulator]\n$n4 set X_ 1\n$n4 set Y_ 2\n", want: "id,x,y 4,1,2"},
	{name: "class defaults", file: "Antenna/OmniAntenna set X_ 0\nAntenna/OmniAntenna set Z_ $height\n" + ns2Nodes, want: withIDs},
	{name: "two arrays", file: "$bs(0) set X_ 1\n$bs(0) set Y_ 2\n$mn(0) set X_ 3\n$mn(0) set Y_ 4\n", want: "id,x,y bs(0),1,2 mn(0),3,4"},
	{name: "set again", file: "$n(0) set X_ 1\n$n(0) set Y_ 2\n$n(0) set X_ 3\n", want: "id,x,y 0,3,2", warning: "line 3 sets a coordinate again"},
	{name: "computed", file: ns2Nodes + "$node_($i) set X_ [expr $i*10]\n", err: "line 8: \"$node_($i) set X_ [expr $i*10]\" computes a position"},
	{name: "no y", file: "$n(0) set X_ 1\n", err: `line 1: the node "n(0)" has no Y_`},
	{name: "word", file: "$n(0) set X_ far\n", err: `line 1: the coordinate "far"`},
	{name: "only movement", file: "$ns_ at 2.0 \"$node_(1) setdest 5 6 1\"\n", err: "sets no positions"},
}

func coojaMote(id, position string) string {
	return "<mote><interface_config>\n org.contikios.cooja.interfaces.Position\n" + position + "</interface_config>" +
		"<interface_config>org.contikios.cooja.mspmote.interfaces.MspMoteID<id>" + id + "</id></interface_config></mote>\n"
}

func simulation(body string) string {
	return `<?xml version="1.0" encoding="ISO-8859-1"?><simconf><simulation>` +
		`<radiomedium>UDGM<transmitting_range>50.0</transmitting_range></radiomedium>` + body + `</simulation>` +
		`<plugin>TimeLine<plugin_config><mote>0</mote><script>log.log("a &lt; b")</script></plugin_config><x>9</x></plugin></simconf>`
}

var coojaForms = []form{
	{name: "elements", file: simulation(coojaMote("1", "<x>1.5</x><y>-2</y><z>0.0</z>") + coojaMote("2", "<x>30</x><y>4.25</y><z>0</z>") + coojaMote("3", "<x>0.5</x><y>6</y>")), want: withIDs, summary: "for --range, is 50"},
	{name: "attributes", file: simulation("<motetype><commands>make</commands>" + coojaMote("5", `<pos x="1" y="2"/>`) + coojaMote("4", `<pos x="3" y="4" z="5"/>`) + "</motetype>"), want: "id,x,y,z 5,1,2,0 4,3,4,5"},
	{name: "no position", file: simulation(coojaMote("1", "") + coojaMote("2", `<pos x="1" y="2"/>`)), want: "id,x,y 2,1,2", warning: "skipped 1 record"},
	{name: "missing id", file: simulation(coojaMote("", `<pos x="1" y="2"/>`) + coojaMote("2", `<pos x="3" y="4"/>`)), want: "id,x,y 0,1,2 1,3,4", warning: "numbered from 0"},
	{name: "repeated id", file: simulation(coojaMote("1", `<pos x="1" y="2"/>`) + coojaMote("1", `<pos x="3" y="4"/>`)), err: `line 6: the id "1" is repeated from line 3`},
	{name: "word", file: simulation(coojaMote("1", `<pos x="far" y="2"/>`)), err: `line 3: the coordinate "far"`},
	{name: "entities stay shut", file: `<!DOCTYPE simconf [<!ENTITY one "1">]><simconf><simulation>` + coojaMote("1", "<x>&one;</x><y>2</y>") + "</simulation></simconf>", err: "invalid character entity"},
	{name: "cut short", file: "<simconf><simulation>" + coojaMote("1", `<pos x="1" y="2"/>`), err: "not valid XML"},
	{name: "other XML", file: `<kml></kml>`, format: "cooja", err: "starts with <simconf>"},
	{name: "too deep", file: "<simconf>" + strings.Repeat("<a>", 100), err: "limit of 100 levels"},
}

func tsp(weights, rest string) string {
	return "NAME : three\nCOMMENT : a: b\nTYPE: TSP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE: " + weights + "\n" + rest
}

const tspRows = " 1 1.5 -2\n2\t3.0e+01  4.25\n003 0.5 6\n"

var tsplibForms = []form{
	{name: "plane", file: tsp("EUC_2D", "NODE_COORD_SECTION \n"+tspRows+"EOF\nnotes\n"), want: withIDs, summary: "TSPLIB EUC_2D"},
	{name: "no EOF", file: tsp("CEIL_2D", "NODE_COORD_SECTION\n"+tspRows), want: withIDs},
	{name: "other sections", file: tsp("EUC_2D", "NODE_COORD_SECTION\n"+tspRows+"DEMAND_SECTION\n1 0\nDEPOT_SECTION\n-1\n"), want: withIDs},
	{name: "other metric", file: tsp("ATT", "NODE_COORD_SECTION\n"+tspRows), want: withIDs, warning: "not applied"},
	{name: "space", file: tsp("EUC_3D", "NODE_COORD_SECTION\n1 1 2 3\n2 4 5 6\n3 7 8 9\n"), want: "id,x,y,z 1,1,2,3 2,4,5,6 3,7,8,9"},
	{name: "degrees and minutes", file: tsp("GEO", "NODE_COORD_SECTION\n1 48.30 -2.15\n2 -0.45 10\n3 0 1\n"), want: "id,lat,lon 1,48.5,-2.25 2,-0.75,10 3,0,1", summary: "DDD.MM"},
	{name: "too many minutes", file: tsp("GEO", "NODE_COORD_SECTION\n1 0.75 1\n2 1 1\n3 2 2\n"), want: "id,lat,lon 1,1.25,1 2,1,1 3,2,2", warning: "GEOM"},
	{name: "decimal degrees", file: tsp("GEOM", "NODE_COORD_SECTION\n"+tspRows), want: "id,lat,lon 1,1.5,-2 2,30,4.25 3,0.5,6"},
	{name: "display data", file: tsp("EXPLICIT", "EDGE_WEIGHT_SECTION\n1 2 3\nDISPLAY_DATA_SECTION\n"+tspRows), want: withIDs, warning: "display data"},
	{name: "only a matrix", file: tsp("EXPLICIT", "EDGE_WEIGHT_SECTION\n1 2 3\nEOF\n"), err: "has no positions"},
	{name: "cut short", file: tsp("EUC_2D", "NODE_COORD_SECTION\n1 1 2\n"), err: "DIMENSION is 3 but"},
	{name: "short row", file: tsp("EUC_2D", "NODE_COORD_SECTION\n1 1\n"), err: "line 7: a node is its number and 2 coordinates"},
	{name: "huge dimension", file: "DIMENSION: 10000000000000\nNODE_COORD_SECTION\n", err: "line 1: DIMENSION"},
}

func TestSinalgo(t *testing.T) { checkForms(t, sinalgoForms) }
func TestNS2(t *testing.T)     { checkForms(t, ns2Forms) }
func TestCooja(t *testing.T)   { checkForms(t, coojaForms) }
func TestTSPLIB(t *testing.T)  { checkForms(t, tsplibForms) }
