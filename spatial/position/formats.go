package position

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/spatial/position/internal/nodes"
)

// Formats lists the values of Options.Format. "csv" is any delimited table, and the six after it
// fix its delimiter or its decimal mark.
func Formats() []string {
	return []string{
		"csv", "commas", "semicolons", "tabs", "spaces", "decimal-comma", "decimal-point",
		"xlsx", "json", "geojson", "sinalgo", "ns2", "cooja", "tsplib",
		"yaml", "xml", "gml", "pajek", "bonnmotion", "npy",
	}
}

var (
	delimiters   = map[string]byte{"commas": ',', "semicolons": ';', "tabs": '\t', "spaces": tabular.Spaces}
	decimalMarks = map[string]byte{"decimal-comma": ',', "decimal-point": '.'}
)

// parse runs the parser of the format.
func (rd *reading) parse(in *text.Input) (err error) {
	format := rd.format
	if format == "" || in.Zip && decimalMarks[format] != 0 {
		if format, err = recognize(in, rd.chosen); err != nil {
			return err
		}
	}
	switch {
	case in.Zip && format != "xlsx":
		return text.Errorf(0, "this is a workbook or another zip archive, not --format %s", format)
	case in.NumPy && format != "npy":
		return text.Errorf(0, "this is a binary .npy array, not --format %s", format)
	case !in.Zip && format == "xlsx", !in.NumPy && format == "npy":
		return text.Errorf(0, "this is text, not --format %s", format)
	case rd.request.From != "" && !slices.Contains([]string{"xlsx", "json", "geojson", "yaml"}, format):
		return text.Errorf(0, "--columns from=%s: only workbooks, JSON and YAML have parts to choose from", rd.request.From)
	}
	fixed := map[string]func(*text.Input) error{
		"sinalgo": rd.readSinalgo, "ns2": rd.readNS2, "cooja": rd.readCooja, "tsplib": rd.readTSPLIB, "bonnmotion": rd.readBonnMotion,
	}
	if parser := fixed[format]; parser != nil && rd.chosen {
		return text.Errorf(0, "a %s file has no columns to choose; leave out --columns", format)
	} else if parser != nil {
		return parser(in)
	}
	switch format {
	case "xlsx":
		return rd.readWorkbook(in)
	case "json", "geojson":
		return rd.readJSON(in)
	case "yaml":
		return rd.readYAML(in)
	case "xml":
		return rd.readNodes(in, "XML", nodes.FromXML)
	case "gml":
		return rd.readNodes(in, "GML", nodes.FromGML)
	case "pajek":
		return rd.readNodes(in, "Pajek", nodes.FromPajek)
	case "npy":
		return rd.readNumPy(in)
	}
	return rd.readDelimited(in)
}
