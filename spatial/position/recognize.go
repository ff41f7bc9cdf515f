package position

import (
	"bytes"

	"github.com/sinrsim/sinrsim/internal/base/pattern"
	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

var (
	// These tell JSON from a header such as "[m],[m]", and TSPLIB from a title such as "Name: Lab".
	jsonStart   = pattern.New(`^(\{\s*("|'|\}|$|\w+\s*:)|\[\s*([\[\]{"\d-]|$))`)
	xmlStart    = pattern.New(`^<[?!A-Za-z]`)
	tsplibMark  = pattern.New(`(?mi)^[ \t]*((NODE_COORD|EDGE_WEIGHT|DISPLAY_DATA|EDGE_DATA|TOUR)_SECTION[ \t:]*$|EDGE_WEIGHT_TYPE[ \t]*:)`)
	ns2Mark     = pattern.New(`(?m)^[ \t]*(\$[^\s,(]*(\(\S*)?[ \t]+(set[ \t]+[XYZ]_|at[ \t]|set-dist[ \t])|set[ \t]+\w+[ \t]+\[new Simulator\])`)
	sinalgoMark = pattern.New(`(?m)^[ \t]*#+-+\pZ*start\pZ+of\pZ+node\pZ+posi[it]+ons\pZ*-+#+`)
	gmlStart    = pattern.New(`^((Creator|Version|comment)\b.*\n\s*)*graph\s*\[\s*(\w+\s+[^\s=]|#)`)
	pajekStart  = pattern.New(`^(?i)(\*network\b.*\n\s*(%.*\n\s*)*)?\*vertices\s`)
	// YAML has a nested key or list, and starts with no line that it could not have.
	yamlMark = pattern.New(`(?m)^[ \t]*- +(- |[\w"' ]+:( |$)|[\[{])|: +[\[{]|:\n +([A-Za-z_]\w*: |\w+:$)`)
	yamlLine = pattern.New(`^( *(#.*|-( .*)?|[^\s,;|][^\t,;|]*:( .*)?)?|---.*|%YAML.*|  .*|\t[\t ]*[\w-]+[: ].*|\x60{3})$`)
)

// foreign lists formats of text that are not read, each with what to do instead.
var foreign = []struct {
	clue   string // looked for first, as that is far quicker
	mark   pattern.Lazy
	advice string
}{
	{"[", pattern.New(`(?m)^\[(General|Config [^\]]+)\]\s*(#.*)?$`), "an OMNeT++ configuration, whose positions depend on its sections, wildcards and NED files; write each node's initialX and initialY as a table id,x,y"},
	{"import inet.", pattern.New(`(?m)^import inet\.`), "an OMNeT++ NED file; write each node's position as a table id,x,y"},
	{"(", pattern.New(`^(MULTI)?(LINESTRING|POLYGON) *\([^)\n]*\n`), "WKT with lines or polygons, and only points are read; give a POINT on each line"},
	{"$", pattern.New(`(?m)^\$[A-Z]{5,7},.*\*[0-9A-F]{2}$`), "an NMEA log, whose numbers run degrees and minutes together; convert it to GPX or CSV, as with gpsbabel"},
	{"?SNDlib", pattern.New(`^\?SNDlib`), "SNDlib's native format; give the network's XML form instead"},
	{"{", pattern.New(`(?m)^\s*(strict\s+)?(di)?graph\b[^\n{,;]*\s*\{`), "a Graphviz graph; write each node's pos as a table id,x,y"},
	{"end_header", pattern.New(`^ply\n`), "a PLY mesh; keep only its lines of vertices, or export them as CSV"},
	{"$EndNodes", pattern.New(`^\$MeshFormat`), "a Gmsh mesh; export its nodes as CSV"},
	{"STP File", pattern.New(`^(?i)33D32945`), "a SteinLib graph; keep only the DD lines of its Coordinates section"},
}

// recognize returns the format that the content shows. Chosen columns rule out one that has none,
// if the content may as well be a table.
func recognize(in *text.Input, chosen bool) (string, error) {
	head := in.Head
	has := func(s string) bool { return bytes.Contains(head, []byte(s)) } // far quicker than a regexp
	content := withPlainSpaces(afterComments(head))
	switch {
	case in.Zip:
		return "xlsx", nil
	case in.NumPy:
		return "npy", nil
	case jsonStart().Match(content):
		return "json", nil
	case xmlStart().Match(content) && has("<simconf"):
		return "cooja", nil
	case xmlStart().Match(content):
		return "xml", nil
	case has("#-") && sinalgoMark().Match(head), !in.Whole && bytes.HasPrefix(head, []byte(sinalgoCount)) && has(noteMark):
		return "sinalgo", nil
	case has("$") && ns2Mark().Match(head):
		return "ns2", nil
	case (has("_SECTION") || has("_section") || has("EDGE_WEIGHT_TYPE")) && tsplibMark().Match(head):
		return "tsplib", nil
	case gmlStart().Match(content):
		return "gml", nil
	case pajekStart().Match(content):
		return "pajek", nil
	case has(":") && looksLikeYAML(content):
		return "yaml", nil
	case !chosen && looksLikeBonnMotion(in):
		return "bonnmotion", nil
	}
	for _, format := range foreign {
		if has(format.clue) && format.mark().Match(head[:min(len(head), 4096)]) {
			return "", text.Errorf(0, "this is %s (if it is a table, give --format csv)", format.advice)
		}
	}
	return "csv", nil
}

var pastedSpaces = pattern.New(`(?m)(^|[-:,\[{]) *\x{a0}[ \x{a0}]*`)

// withPlainSpaces undoes what a web page or a word processor does to the indentation of YAML.
func withPlainSpaces(data []byte) []byte {
	const noBreak = "\u00a0"
	if !bytes.Contains(data, []byte(noBreak)) {
		return data
	}
	return pastedSpaces().ReplaceAllFunc(data, func(gap []byte) []byte { return bytes.ReplaceAll(gap, []byte(noBreak), []byte(" ")) })
}

func looksLikeYAML(content []byte) bool {
	seen, size := 0, 0
	for line := range bytes.Lines(content) {
		if !yamlLine().Match(bytes.TrimRight(line, " \n")) {
			return false
		}
		if seen, size = seen+1, size+len(line); seen == 200 {
			break
		}
	}
	return yamlMark().Match(content[:size])
}

func afterComments(head []byte) []byte {
	for {
		head = bytes.TrimSpace(head)
		line, rest, _ := bytes.Cut(head, []byte("\n"))
		if _, comment := tabular.Comment(line); !comment {
			return head
		}
		head = rest
	}
}
