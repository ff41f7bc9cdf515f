package position

import (
	"slices"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

// checkAnyInput holds for all input: either a one-line usage error, or valid stations with unique
// ids that read back from CSV.
func checkAnyInput(t *testing.T, file string, o Options) {
	f, err := Read(strings.NewReader(file), "f", o)
	if err != nil {
		if !usage.Is(err) || o.Columns == "" && strings.Contains(err.Error(), "\n") {
			t.Fatalf("not a one-line usage error: %q", err)
		}
		return
	}
	check(t, f.Points.Validate())
	check(t, f.Flat().Validate())
	if strings.Contains(f.Summary, "\n") {
		t.Fatalf("the summary is %q", f.Summary)
	}
	for i := range f.Points.Len() {
		if got, ok := f.IDs.Find(f.IDs.Text(i)); !ok || got != i {
			t.Fatalf("the id %q of station %d finds %d, %t", f.IDs.Text(i), i, got, ok)
		}
	}
	for i := range f.Points.Len() {
		if strings.ContainsFunc(f.IDs.Text(i), func(r rune) bool { return r < ' ' || r > '~' }) {
			return // a table does not keep every control character
		}
	}
	back := mustRead(t, asCSV(t, f))
	if !slices.EqualFunc(f.Points.Axes(), back.Points.Axes(), slices.Equal) {
		t.Fatalf("%q came back as %q", asCSV(t, f), asCSV(t, back))
	}
}

func fuzzFormat(f *testing.F, format string, seeds ...[]form) {
	for _, c := range slices.Concat(seeds...) {
		if len(c.file) < 2000 {
			f.Add(c.file, c.columns)
		}
	}
	f.Fuzz(func(t *testing.T, file, columns string) {
		checkAnyInput(t, file, Options{Format: format, Columns: columns, Values: "name,z,mast"})
		checkAnyInput(t, file, Options{Format: format, Power: columns, NominalPower: 1})
	})
}

func FuzzTable(f *testing.F) {
	fuzzFormat(f, "csv", dialectForms, headerForms, columnForms, faultForms, packedForms, guessForms, traceForms)
}
func FuzzJSON(f *testing.F)    { fuzzFormat(f, "json", jsonForms) }
func FuzzSinalgo(f *testing.F) { fuzzFormat(f, "sinalgo", sinalgoForms) }
func FuzzNS2(f *testing.F)     { fuzzFormat(f, "ns2", ns2Forms) }
func FuzzCooja(f *testing.F)   { fuzzFormat(f, "cooja", coojaForms) }
func FuzzTSPLIB(f *testing.F)  { fuzzFormat(f, "tsplib", tsplibForms) }

// FuzzOtherFormats recognizes its input, which lets one target reach several parsers.
func FuzzOtherFormats(f *testing.F) {
	fuzzFormat(f, "", nodeForms, yamlForms, bonnMotionForms, numPyForms)
}

// FuzzRecognize covers unpacking, decoding and the choice of a parser.
func FuzzRecognize(f *testing.F) {
	fuzzFormat(f, "", dialectForms[:3], jsonForms[:1], sinalgoForms[:1], ns2Forms[:1], coojaForms[:1], tsplibForms[:1], []form{
		{file: gzipped("x,y\n1,2\n")}, {file: "\xff\xfe1\x00,\x002\x00"}, {file: "id,x\r\xe9,1\r"}, {file: archiveOf(f, "xl/workbook.xml", 0)},
	})
}

// FuzzWorkbook changes a sheet's XML, since nearly every change to the archive fails a checksum.
func FuzzWorkbook(f *testing.F) {
	book := workbook(f, surveySheet)
	withSheet(f, book, func(sheet string) string { f.Add(sheet); return sheet })
	f.Add(`<worksheet><sheetData><row><c><v>1.5</v></c><c t="inlineStr"><is><t>2</t></is></c><c t="s"><v>99</v></c></row></sheetData></worksheet>`)
	f.Fuzz(func(t *testing.T, sheet string) {
		checkAnyInput(t, withSheet(t, book, func(string) string { return sheet }), Options{})
	})
}
