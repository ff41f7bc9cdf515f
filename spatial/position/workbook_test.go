package position

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// workbook makes sheets named S1, S2 and so on, which start at column B and show no decimals.
func workbook(t testing.TB, sheets ...[][]any) string {
	book := excelize.NewFile()
	defer book.Close()
	check(t, book.SetSheetName("Sheet1", "S1"))
	rounded, err := book.NewStyle(&excelize.Style{NumFmt: 1})
	check(t, err)
	for s, rows := range sheets {
		name := fmt.Sprint("S", s+1)
		_, err := book.NewSheet(name)
		check(t, err)
		for r, row := range rows {
			check(t, book.SetSheetRow(name, fmt.Sprint("B", r+1), &row))
		}
		check(t, book.SetCellStyle(name, "B1", "E9", rounded))
	}
	out, err := book.WriteToBuffer()
	check(t, err)
	return out.String()
}

// withSheet returns the workbook with the XML of its first sheet edited.
func withSheet(t testing.TB, book string, edit func(string) string) string {
	return withPart(t, book, "xl/worksheets/sheet1.xml", edit)
}

func replacing(old, with string) func(string) string { return strings.NewReplacer(old, with).Replace }

func withPart(t testing.TB, book, name string, edit func(string) string) string {
	archive, err := zip.NewReader(strings.NewReader(book), int64(len(book)))
	check(t, err)
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, part := range archive.File {
		if part.Name != name {
			check(t, w.Copy(part))
			continue
		}
		r, err := part.Open()
		check(t, err)
		content, err := io.ReadAll(r)
		check(t, err)
		edited, err := w.CreateHeader(&zip.FileHeader{Name: part.Name})
		check(t, err)
		_, err = io.WriteString(edited, edit(string(content)))
		check(t, err)
	}
	check(t, w.Close())
	return out.String()
}

func archiveOf(t testing.TB, name string, claimedSize uint64) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	_, err := w.CreateRaw(&zip.FileHeader{Name: name, UncompressedSize64: claimedSize})
	check(t, err)
	check(t, w.Close())
	return out.String()
}

var surveySheet = [][]any{{"Survey"}, {}, {"ID", "X (m)", "Y (m)", "Note"}, {1, 1.5, -2, "gate"}, {}, {2, "30", 4.25}, {3, 0.5, 6}}

func TestWorkbook(t *testing.T) {
	survey, other := workbook(t, surveySheet), [][]any{{"x", "y"}, {8, 9}}
	const zeroFormula = `<c><f>A1</f><v>0</v></c><c><v>4</v></c>`
	cells := func(lastRow string) string {
		return withSheet(t, workbook(t, [][]any{{"x", "y", "note"}}), func(string) string {
			return `<worksheet><sheetData><row><c t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="s"><v>2</v></c></row>` +
				`<row><c><v>1</v></c><c><v>2</v></c></row><row>` + lastRow + `</row></sheetData></worksheet>`
		})
	}
	checkForms(t, []form{
		{name: "title, gaps and formats", file: survey, want: withIDs, summary: `workbook, sheet "S1"; x, y from "X (m)", "Y (m)" in m`},
		{name: "no header", file: workbook(t, [][]any{{1.5, -2}, {30, 4.25}, {0.5, 6}}), want: numbered},
		{name: "ids and no header", file: workbook(t, [][]any{{1, 1.5, -2}, {2, 30, 4.25}, {3, 0.5, 6}}), want: withIDs},
		{name: "names and no header", file: workbook(t, [][]any{{"a", 1.5, -2}, {"b", 30, 4.25}, {"c", 0.5, 6}}), want: lettered},
		{name: "cover sheet", file: workbook(t, [][]any{{"About"}}, nil, surveySheet), want: withIDs, summary: `"S3"`},
		{name: "two sheets", file: workbook(t, surveySheet, other), want: withIDs, warning: `such as "S2", give --columns from=NAME`},
		{name: "sheet chosen", file: workbook(t, surveySheet, other), columns: "from=s2", want: "id,x,y 0,8,9"},
		{name: "unknown sheet", file: survey, columns: "from=S9", err: `the sheets are ["S1"]`},
		{name: "word", file: workbook(t, [][]any{{"x", "y"}, {}, {1, "far"}}), err: `f: sheet "S1", row 3: "far"`},
		{name: "long name", file: withPart(t, workbook(t, surveySheet, other), "xl/workbook.xml", replacing(`name="S1"`, `name="Gateway positions, survey of March"`)), want: withIDs, warning: `such as "S2"`},
		{name: "hidden sheet", file: withPart(t, workbook(t, other, surveySheet), "xl/workbook.xml", replacing(`name="S1"`, `name="S1" state="veryHidden"`)), want: withIDs},
		{name: "faulty sheet passed over", file: workbook(t, [][]any{{"x (m)", "y (km)"}, {1, 2}}, surveySheet), want: withIDs, warning: `such as "S1"`},
		{name: "formula", file: cells(`<c><f>A1</f><v>3</v></c><c t="str"><f>B1</f><v>4</v></c>`), want: "id,x,y 0,1,2 1,3,4"},
		{name: "formula of no text", file: cells(`<c t="str"><f>""</f><v></v></c>`), want: "id,x,y 0,1,2"},
		{name: "formulas without values", file: cells(`<c><f>A1</f><v></v></c><c t="str"><f>B1</f></c>`), err: "row 3: the cells hold formulas that were never computed"},
		{name: "formula in an unused column", file: cells(`<c><v>3</v></c><c><v>4</v></c><c><f>A1</f></c>`), want: "id,x,y 0,1,2 1,3,4"},
		{name: "formula that gives 0", file: cells(zeroFormula), want: "id,x,y 0,1,2 1,0,4"},
		{name: "0 in place of a value", file: withPart(t, cells(zeroFormula), "xl/workbook.xml", replacing("</workbook>", `<calcPr fullCalcOnLoad="1"/></workbook>`)), err: "never computed"},
		{name: "0 beside a computed column", file: withPart(t, cells(`<c><f>A1</f><v>3</v></c><c><f>B1</f><v>0</v></c>`), "xl/workbook.xml", replacing("</workbook>", `<calcPr fullCalcOnLoad="1"/></workbook>`)), err: "never computed"},
		{name: "totals without values", file: cells(`<c><f>A1</f></c><c><f>B1</f></c><c t="str"><v>Total</v></c>`), want: "id,x,y 0,1,2", warning: "skipped 1 record"},
		{name: "sheet of other numbers", file: workbook(t, surveySheet, [][]any{{"a", "b", "c", "d"}, {1.5, 2.5, 3.5, 4.5}}), want: withIDs},
		{name: "text given twice", file: cells(`<c t="inlineStr"><v>3</v><is><t>3</t></is></c><c><v>4</v></c>`), want: "id,x,y 0,1,2 1,3,4"},
		{name: "escaped pair", file: cells(`<c><v>3</v></c><c><v>4</v></c></row><row><c t="str"><v>_xD83D__xDCE1_</v></c>`), err: `"📡"`},
		{name: "rich text", file: cells(`<c t="inlineStr"><is><r><t>3</t></r><r><t>.5_x000D_</t></r><rPh><t>san</t></rPh></is></c><c><v>4</v></c>`), want: "id,x,y 0,1,2 1,3.5,4"},
		{name: "missing text", file: cells(`<c t="s"><v>99</v></c>`), err: "damaged"},
		{name: "far column", file: cells(`<c r="ZZZZZZZZZZZZZZZZ3"><v>1</v></c>`), err: "limit of 16384 columns"},
		{name: "empty", file: workbook(t, nil), err: "no stations"},
		{name: "cut short", file: survey[:len(survey)/2], err: "damaged"},
		{name: "sheet cut short", file: withSheet(t, survey, func(s string) string { return s[:strings.Index(s, `<row r="7"`)] }), err: "damaged"},
		{name: "other archive", file: archiveOf(t, "a.csv", 0), err: "not an .xlsx workbook"},
		{name: "too large", file: archiveOf(t, "xl/workbook.xml", 2<<30), err: "limit of 1 GiB"},
		{name: "text as xlsx", file: "1,2\n", format: "xlsx", err: "this is text"},
		{name: "xlsx as text", file: survey, format: "csv", err: "this is a workbook"},
	})
}
