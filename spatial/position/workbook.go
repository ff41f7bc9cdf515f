package position

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/spatial/position/internal/columns"
)

// sheet is a worksheet whose first rows have been surveyed.
type sheet struct {
	name   string
	next   tabular.Source
	sample []tabular.Row
	plan   *columns.Plan
	err    error
}

func (rd *reading) readWorkbook(in *text.Input) (err error) {
	data, err := in.All("workbooks and archives", text.MaxInMemory)
	if err != nil {
		return err
	}
	archive, err := openArchive(data)
	if err != nil {
		return err
	}
	if findPart(archive, "workbook.xml") == nil {
		return rd.readOtherArchive(archive)
	}
	if err := checkSheets(archive); err != nil {
		return err
	}
	defer func() {
		// excelize indexes by numbers from the file, and some damage makes it panic.
		if cause := recover(); cause != nil {
			err = damagedWorkbook(cause)
		}
	}()
	// With equal limits nothing is unpacked to temporary files.
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: text.MaxInMemory, UnzipXMLSizeLimit: text.MaxInMemory})
	if err != nil {
		return damagedWorkbook(err)
	}
	defer book.Close()
	chosen, err := rd.pickSheet(book)
	if err != nil {
		return err
	}
	rd.kind, rd.placeNoun = "workbook, sheet "+text.Quote(chosen.name), "row"
	rd.placeText = func(place int) string { return ": sheet " + text.Quote(chosen.name) + ", row " + strconv.Itoa(place) }
	if chosen.err != nil {
		return chosen.err
	}
	rows := rd.newRows(chosen.plan)
	rows.ragged = true
	return rows.read(chosen.plan.Sample, chosen.next)
}

// pickSheet takes the first visible sheet that names its coordinates, or else the first with numbers.
func (rd *reading) pickSheet(book *excelize.File) (*sheet, error) {
	var sheets []*sheet
	for _, name := range book.GetSheetList() {
		visible, _ := book.GetSheetVisible(name) // a sheet that is not there fails below
		if from := rd.request.From; from == "" && !visible || from != "" && !strings.EqualFold(from, name) {
			continue
		}
		s := &sheet{name: name}
		if s.next, s.err = sheetRows(book, name); s.err == nil {
			s.sample, s.err = tabular.Sample(s.next)
		}
		if s.err == nil {
			s.plan, s.err = columns.Survey(padded(s.sample), rd.request)
		}
		sheets = append(sheets, s)
	}
	if sheets == nil && rd.request.From != "" {
		return nil, text.Errorf(0, "--columns from=%s: the sheets are %q", rd.request.From, book.GetSheetList())
	} else if sheets == nil {
		return nil, text.Errorf(0, "the workbook has no visible sheet; name a hidden one with --columns from=NAME")
	}
	rank := func(s *sheet) int {
		switch {
		case s.err == nil && s.plan.Named:
			return 0
		case s.err == nil:
			return 1
		case len(s.sample) > 0:
			return 2
		}
		return 3
	}
	slices.SortStableFunc(sheets, func(a, b *sheet) int { return rank(a) - rank(b) })
	if len(sheets) > 1 && rank(sheets[1]) <= max(rank(sheets[0]), 1) {
		rd.warn("took the sheet %q; for another, such as %q, give --columns from=NAME", sheets[0].name, sheets[1].name)
	}
	return sheets[0], nil
}

// sheetRows returns the cells' stored values, which a number format has not rounded.
func sheetRows(book *excelize.File, name string) (tabular.Source, error) {
	source, err := book.Rows(name)
	if err != nil {
		return nil, damagedWorkbook(err)
	}
	var row tabular.Row
	return func() (*tabular.Row, error) {
		for source.Next() {
			row.Place++
			cells, err := source.Columns(excelize.Options{RawCellValue: true})
			if err != nil {
				return nil, damagedWorkbook(err)
			}
			row.Cells = row.Cells[:0]
			for _, cell := range cells {
				row.Cells = append(row.Cells, tabular.Unguard(text.Trim([]byte(cell))))
			}
			if row.Filled() > 0 {
				return &row, nil
			}
		}
		if err := source.Error(); err != nil {
			return nil, damagedWorkbook(err)
		}
		return nil, nil
	}, nil
}

// padded makes the rows equally long, as they are when a sheet is saved as text.
func padded(rows []tabular.Row) []tabular.Row {
	width := 0
	for _, row := range rows {
		width = max(width, len(row.Cells))
	}
	for i := range rows {
		rows[i].Cells = append(rows[i].Cells, make([][]byte, width-len(rows[i].Cells))...)
	}
	return rows
}

// checkSheets parses the cells' XML, because excelize takes a fault in it for the end of the sheet.
func checkSheets(archive *zip.Reader) error {
	for _, part := range archive.File {
		if name := strings.ToLower(part.Name); strings.HasSuffix(name, ".xml") && (strings.Contains(name, "worksheets") || strings.Contains(name, "sharedstrings")) {
			if err := checkPart(part); err != nil {
				return damagedWorkbook(err)
			}
		}
	}
	return nil
}

func checkPart(part *zip.File) error {
	content, err := part.Open()
	if err != nil {
		return err
	}
	defer content.Close()
	return text.WalkXML(content, func(xml.Token, []string, int) error { return nil })
}

func damagedWorkbook(cause any) error {
	return text.Errorf(0, "the workbook is damaged or cut short: %v", cause)
}
