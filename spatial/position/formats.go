package position

import (
	"bytes"
	"regexp"

	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

// Formats lists the values of Options.Format. "csv" is any delimited table, and the six after it
// fix its delimiter or its decimal mark.
func Formats() []string {
	return []string{
		"csv", "commas", "semicolons", "tabs", "spaces", "decimal-comma", "decimal-point",
		"xlsx", "json", "geojson", "sinalgo", "ns2", "cooja", "tsplib",
	}
}

var (
	delimiters   = map[string]byte{"commas": ',', "semicolons": ';', "tabs": '\t', "spaces": tabular.Spaces}
	decimalMarks = map[string]byte{"decimal-comma": ',', "decimal-point": '.'}

	// These tell JSON from a header such as "[m],[m]", and TSPLIB from a title such as "Name: Lab".
	jsonStart   = regexp.MustCompile(`^(\{\s*("|'|\}|$|\w+\s*:)|\[\s*([\[\]{"\d-]|$))`)
	xmlStart    = regexp.MustCompile(`^<[?!A-Za-z]`)
	tsplibMark  = regexp.MustCompile(`(?mi)^[ \t]*((NODE_COORD|EDGE_WEIGHT|DISPLAY_DATA|EDGE_DATA|TOUR)_SECTION[ \t:]*$|EDGE_WEIGHT_TYPE[ \t]*:)`)
	ns2Mark     = regexp.MustCompile(`(?m)^[ \t]*(\$\S+[ \t]+(set[ \t]+[XYZ]_|at[ \t]|set-dist[ \t])|set[ \t]+\w+[ \t]+\[new Simulator\])`)
	sinalgoMark = regexp.MustCompile(`(?m)^[ \t]*#+-+\pZ*start\pZ+of\pZ+node\pZ+posi[it]+ons\pZ*-+#+`)
)

// recognize returns the format that the content shows.
func recognize(in *text.Input) string {
	if in.Zip {
		return "xlsx"
	}
	head := in.Head
	has := func(s string) bool { return bytes.Contains(head, []byte(s)) } // far quicker than a regexp
	content := afterComments(head)
	switch {
	case jsonStart.Match(content):
		return "json"
	case xmlStart.Match(content):
		return "cooja"
	case has("#-") && sinalgoMark.Match(head), !in.Whole && bytes.HasPrefix(head, []byte(sinalgoCount)) && has(noteMark):
		return "sinalgo"
	case has("$") && ns2Mark.Match(head):
		return "ns2"
	case (has("_SECTION") || has("_section") || has("EDGE_WEIGHT_TYPE")) && tsplibMark.Match(head):
		return "tsplib"
	}
	return "csv"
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

// parse runs the parser of the format.
func (rd *reading) parse(in *text.Input) error {
	format := rd.format
	if format == "" || in.Zip && decimalMarks[format] != 0 {
		format = recognize(in)
	}
	switch {
	case in.Zip && format != "xlsx":
		return text.Errorf(0, "this is a workbook or another zip archive, not --format %s", format)
	case !in.Zip && format == "xlsx":
		return text.Errorf(0, "this is text, not --format xlsx")
	}
	fixed := map[string]func(*text.Input) error{
		"sinalgo": rd.readSinalgo, "ns2": rd.readNS2, "cooja": rd.readCooja, "tsplib": rd.readTSPLIB,
	}
	switch parser := fixed[format]; {
	case parser != nil && rd.chosen:
		return text.Errorf(0, "a %s file has no columns to choose; leave out --columns", format)
	case parser != nil:
		return parser(in)
	case format == "xlsx":
		return rd.readWorkbook(in)
	case format == "json" || format == "geojson":
		return rd.readJSON(in)
	}
	return rd.readDelimited(in)
}
