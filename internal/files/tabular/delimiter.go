package tabular

import (
	"bytes"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/pattern"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

// excelHint matches the first line by which a file tells Excel its delimiter.
var excelHint = pattern.New(`^"?(?i:sep)=([,;|\t])"?(\n|$)`)

var numberedLabel = pattern.New(`\pL.* \d+$`)

func isDelimiterHint(line []byte) bool { return excelHint().Match(line) }

// trial is what the start of a file looks like when split at one delimiter.
type trial struct {
	delimiter byte
	rows      int  // rows of several cells, some of them numbers
	numbers   int  // numbers in those rows
	plain     int  // and those that have a cell of their own
	header    bool // the vocabulary knows a row
	tooWide   bool // a row passes the limit on cells
	ragged    bool // rows of several cells differ in length
	labels    bool // in those rows, some cell is like "Lab 1"
	commas    bool // in those rows, some comma is not a decimal mark
}

// recognizeDelimiter splits the start of a file at each delimiter, and takes the one that fits best.
func recognizeDelimiter(head []byte, o Options) byte {
	if hint := excelHint().FindSubmatch(head); hint != nil {
		return hint[1][0]
	}
	spaces := try(head, Spaces, o.Vocabulary)
	mostRows := spaces.rows
	var trials []trial
	for _, delimiter := range []byte("\t;|,") {
		if t := try(head, delimiter, o.Vocabulary); delimiter != ',' || !o.DecimalComma || t.header || bytes.Contains(head, []byte(`",`)) {
			trials, mostRows = append(trials, t), max(mostRows, t.rows)
		}
	}
	var best trial
	for _, t := range trials {
		fits := 2*t.rows > mostRows || t.header && (t.rows > 0 || spaces.rows == 0 || !spaces.header)
		if fits && (t.header && !best.header || t.header == best.header && t.numbers > best.numbers) {
			best = t
		}
	}
	if o.Headed && spaces.header && !best.header {
		return Spaces
	}
	if 2*spaces.rows > mostRows {
		switch best.delimiter {
		case ',': // 1,5 2,5
			if !best.header && !spaces.commas {
				return Spaces
			}
		case '\t': // tabs that align columns, or that alternate with spaces
			if !spaces.ragged && (best.ragged || !best.header && (spaces.header || !best.labels && spaces.plain > best.plain && spaces.numbers >= best.numbers)) {
				return Spaces
			}
		}
	}
	if best.delimiter == 0 {
		if i := slices.IndexFunc(trials, func(t trial) bool { return t.tooWide }); i >= 0 {
			return trials[i].delimiter
		}
		return Spaces
	}
	return best.delimiter
}

func try(head []byte, delimiter byte, v Vocabulary) trial {
	t := trial{delimiter: delimiter}
	next := split(text.NewLines(bytes.NewReader(head)), delimiter, v, len(head))
	var widths, wordy []int // of each row; the rows that could be any header
	for width, seen := 0, 0; seen < 2*maxTitleRows; {
		row, err := next() // the real reading reports errors
		if row == nil {
			t.tooWide = err != nil && err.Error() == tooManyCells
			break
		}
		if row.Comment {
			continue
		}
		if v.Headed && len(row.Cells) > 1 && (row.Numbers() == 0 || seen == 0 && 2*row.Numbers() < len(row.Cells)) {
			wordy = append(wordy, seen)
		}
		widths = append(widths, len(row.Cells))
		// Lines such as "(1, 2)" are one column, and no delimiter may cut them.
		whole := delimiter == '\t' && bytes.ContainsAny(row.Cells[0], "([") && v.numbers(row) > 0
		if seen++; len(row.Cells) < 2 && !whole {
			continue
		}
		t.ragged = t.ragged || width != 0 && width != len(row.Cells)
		t.header = t.header || v.isRecord(row)
		width = len(row.Cells)
		numbers := v.numbers(row)
		if numbers == 0 {
			names := row.Strings()
			t.header = t.header || v.proves(names) || len(names) == 2 && v.kind(names[0]) == ID && v.kind(names[1]) == Value
			continue
		}
		t.rows, t.numbers, t.plain = t.rows+1, t.numbers+numbers, t.plain+row.Numbers()
		for _, cell := range row.Cells {
			t.labels = t.labels || delimiter == '\t' && numberedLabel().Match(cell) && row.Numbers() >= 2
			if delimiter != Spaces || bytes.ContainsRune(cell, ' ') { // in quotes, a comma shows nothing
				continue
			}
			n := bytes.Count(cell, []byte(","))
			t.commas = t.commas || n > 1 || n == 1 && (!IsNumber(cell) || cell[0] == ',' || cell[len(cell)-1] == ',')
		}
	}
	t.header = t.header || slices.ContainsFunc(wordy, func(at int) bool { return len(widths) == 1 || setsWidth(widths[at:]) })
	return t
}

// setsWidth reports whether most rows are as wide as the first.
func setsWidth(widths []int) bool {
	same := 0
	for _, width := range widths[1:] {
		if width == widths[0] {
			same++
		}
	}
	return 2*same > len(widths)-1
}
