package position

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/spatial/position/internal/columns"
	"github.com/sinrsim/sinrsim/spatial/position/internal/xlsx"
)

// sheet is a worksheet whose first rows have been surveyed.
type sheet struct {
	xlsx.Sheet
	rank int
	plan *columns.Plan
	err  error
}

// The ranks of sheets, from the likeliest to hold the stations.
const (
	namedSheet = iota
	numericSheet
	spoiledSheet // it names its coordinates, and has a fault
	faultySheet
	wordySheet
	emptySheet
)

func (rd *reading) readWorkbook(in *text.Input) error {
	data, err := in.All("workbooks and archives", text.MaxInMemory)
	if err != nil {
		return err
	}
	archive, err := openArchive(data)
	if err != nil {
		return err
	}
	index := findPart(archive, "workbook.xml")
	if index == nil {
		return rd.readOtherArchive(archive)
	}
	book, err := xlsx.Open(archive, index)
	if err != nil {
		return err
	}
	chosen, err := rd.pickSheet(book)
	if err != nil {
		return err
	}
	rd.kind, rd.placeNoun = "workbook, sheet "+text.Quote(chosen.Name), "row"
	rd.placeText = func(place int) string { return ": sheet " + text.Quote(chosen.Name) + ", row " + strconv.Itoa(place) }
	if chosen.err != nil {
		return chosen.err
	}
	rows := rd.newRows(chosen.plan)
	rows.ragged = true
	rows.observe(chosen.plan.Sample)
	used := chosen.plan.Used()
	damage := book.Rows(chosen.Sheet, func(row *tabular.Row) bool {
		open := row.Place > chosen.plan.Header && slices.ContainsFunc(used, func(column int) bool { return isUncomputed(row.Cell(column)) })
		switch {
		case open && slices.ContainsFunc(row.Cells, tabular.IsTotal):
			err = rd.stations.skip(row.Place)
		case open:
			err = neverComputed(row)
		case row.Place >= chosen.plan.Data[0].Place:
			err = rows.take(row)
		}
		return err == nil
	})
	if err = cmp.Or(err, damage); err != nil {
		return err
	}
	return rows.finish()
}

// pickSheet takes the first visible sheet that names its coordinates, or else the first with numbers.
func (rd *reading) pickSheet(book *xlsx.Book) (*sheet, error) {
	var best []*sheet
	var names []string
	for _, tab := range book.Sheets {
		names = append(names[:min(len(names), 20)], tab.Name)
		if from := rd.request.From; from == "" && tab.Hidden || from != "" && !strings.EqualFold(from, tab.Name) {
			continue
		}
		var sample tabular.Sampler
		if err := book.Rows(tab, sample.Add); err != nil {
			return nil, err
		}
		best = append(best, rd.survey(tab, padded(sample.Rows)))
		slices.SortStableFunc(best, func(a, b *sheet) int { return a.rank - b.rank })
		best = best[:min(len(best), 2)]
	}
	switch {
	case best == nil && rd.request.From != "":
		return nil, text.Errorf(0, "--columns from=%s: the sheets are %q", rd.request.From, names)
	case best == nil:
		return nil, text.Errorf(0, "the workbook has no visible sheet; name a hidden one with --columns from=NAME")
	case len(best) > 1 && (best[1].rank <= spoiledSheet || best[1].rank == faultySheet && best[0].rank > namedSheet):
		rd.warn("took the sheet %s; for another, such as %s, give --columns from=NAME", text.Quote(best[0].Name), text.Quote(best[1].Name))
	}
	return best[0], nil
}

func (rd *reading) survey(tab xlsx.Sheet, sample []tabular.Row) *sheet {
	s := &sheet{Sheet: tab, rank: emptySheet}
	s.plan, s.err = columns.Survey(sample, rd.request)
	formulas := slices.IndexFunc(sample, func(row tabular.Row) bool { return slices.ContainsFunc(row.Cells, isUncomputed) })
	switch {
	case s.err == nil && s.plan.Named:
		s.rank = namedSheet
	case formulas >= 0: // any of them could be a coordinate
		s.rank, s.err = faultySheet, neverComputed(&sample[formulas])
	case s.err == nil:
		s.rank = numericSheet
	case slices.ContainsFunc(sample, func(row tabular.Row) bool { return row.Numbers() > 1 }):
		s.rank = faultySheet
	case len(sample) > 0:
		s.rank = wordySheet
	}
	if s.rank == faultySheet && slices.ContainsFunc(sample, func(row tabular.Row) bool { return columns.NamesPair(row.Strings()) }) {
		s.rank = spoiledSheet
	}
	return s
}

func isUncomputed(cell []byte) bool { return string(cell) == xlsx.Uncomputed }

func neverComputed(row *tabular.Row) error {
	return text.Errorf(row.Place, "the cells hold formulas that were never computed; recalculate the workbook in a spreadsheet program, and save it there")
}

// padded makes the rows equally long, as they are when a sheet is saved as text.
func padded(rows []tabular.Row) []tabular.Row {
	width := 0
	for _, row := range rows {
		width = max(width, len(row.Cells))
	}
	for i := range rows {
		room.Take(width, 24)
		rows[i].Cells = append(rows[i].Cells, make([][]byte, width-len(rows[i].Cells))...)
	}
	return rows
}
