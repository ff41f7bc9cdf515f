// Package xlsx streams the stored values of a workbook's cells. Unlike the spreadsheet libraries, it
// takes a sheet of any name, reports a fault in its XML, tells a formula without a value from an empty
// cell, and allocates nothing on the sizes that the archive claims.
package xlsx

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"errors"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

// Uncomputed is the text of a cell whose formula has no value, as a script leaves it.
const Uncomputed = "\x00="

// Book is a workbook's sheets, and what they share.
type Book struct {
	Sheets []Sheet

	strings [][]byte
	stale   bool // it asks to be computed, so a formula's 0 may only hold the place of a value
}

// Sheet is one tab of a workbook.
type Sheet struct {
	Name   string
	Hidden bool

	part     *zip.File
	computed map[int]bool // the columns in which a formula has a value other than 0
}

// Damaged returns the error for a workbook that cannot be read.
func Damaged(cause any) error {
	return text.Errorf(0, "the workbook is damaged or cut short: %v", cause)
}

// Open reads the index, which is the archive's workbook.xml.
func Open(archive *zip.Reader, index *zip.File) (*Book, error) {
	b, folder := &Book{}, path.Dir("/"+strings.ReplaceAll(index.Name, `\`, "/"))
	key := func(name string) string { return strings.ToLower(path.Join("/", strings.ReplaceAll(name, `\`, "/"))) }
	parts, byID := map[string]*zip.File{}, map[string]*zip.File{}
	for _, part := range archive.File {
		parts[key(part.Name)] = part
	}
	shared := parts[key(folder+"/sharedStrings.xml")]
	err := walk(parts[key(folder+"/_rels/workbook.xml.rels")], func(tag xml.StartElement) error {
		target := text.Attribute(tag, "Target")
		if !path.IsAbs(target) {
			target = path.Join(folder, target)
		}
		if strings.HasSuffix(text.Attribute(tag, "Type"), "/sharedStrings") {
			shared = cmp.Or(parts[key(target)], shared)
		} else if part := parts[key(target)]; part != nil {
			byID[text.Attribute(tag, "Id")] = part
			delete(parts, key(target)) // no part is read for two sheets
		}
		return nil
	}, nil)
	if err != nil {
		return nil, err
	}
	err = walk(index, func(tag xml.StartElement) error {
		if id := text.Attribute(tag, "id"); tag.Name.Local == "sheet" {
			hidden := strings.HasSuffix(text.Attribute(tag, "state"), "idden") // or veryHidden
			b.Sheets = room.Append(b.Sheets, Sheet{text.Attribute(tag, "name"), hidden, byID[id], map[int]bool{}})
			delete(byID, id)
		}
		b.stale = b.stale || slices.Contains([]string{"1", "true"}, text.Attribute(tag, "fullCalcOnLoad"))
		return nil
	}, nil)
	if err != nil || shared == nil {
		return b, err
	}
	return b, walk(shared, nil, func(name string, value []byte) error {
		if name == "si" {
			b.strings = room.Append(b.strings, slices.Clone(value))
		}
		return nil
	})
}

// walk calls start with each tag, and end with each element's name and the text of the values so far
// in its string or cell.
func walk(part *zip.File, start func(xml.StartElement) error, end func(name string, value []byte) error) error {
	if part == nil {
		return Damaged("a part is missing")
	}
	content, err := part.Open()
	if err != nil {
		return Damaged(err)
	}
	defer content.Close()
	var value []byte
	err = text.WalkXML(content, func(token xml.Token, open []string, _ int) error {
		switch token := token.(type) {
		case xml.StartElement:
			if name := token.Name.Local; name == "si" || name == "c" || name == "is" { // which may follow a <v>
				value = value[:0]
			}
			if start != nil {
				return start(token)
			}
		case xml.CharData:
			// <rPh> tells how to pronounce a text.
			if last := len(open) - 1; last > 0 && (open[last] == "v" || open[last] == "t" && open[last-1] != "rPh") {
				value = append(room.Grow(value, len(token)), token...)
			}
		case xml.EndElement:
			if end != nil {
				return end(token.Name.Local, value)
			}
		}
		return nil
	})
	if err != nil && err != errStop {
		return Damaged(err)
	}
	return nil
}

var errStop = errors.New("no more rows are wanted")

// Rows calls visit with each row of a sheet that is not empty, until it returns false.
func (b *Book) Rows(s Sheet, visit func(*tabular.Row) bool) error {
	var row tabular.Row
	var c cell
	return walk(s.part, func(tag xml.StartElement) error {
		switch tag.Name.Local {
		case "row":
			number, _ := strconv.ParseUint(text.Attribute(tag, "r"), 10, 31) // it may be left out
			row, c = tabular.Row{Cells: row.Cells[:0], Place: max(row.Place+1, int(number))}, cell{}
		case "c":
			c = cell{column: cmp.Or(columnOf(text.Attribute(tag, "r")), c.column+1), kind: text.Attribute(tag, "t")}
		case "f":
			c.formula = true
		case "v", "is":
			c.stored = true
		}
		return nil
	}, func(name string, value []byte) (err error) {
		switch {
		case name == "row" && len(row.Cells) > 0 && !visit(&row):
			return errStop
		case name != "c":
			return nil
		case c.column < 1 || c.column > text.MaxCells:
			return text.Errorf(0, "row %d has a cell beyond the limit of %d columns", row.Place, text.MaxCells)
		}
		if value, err = b.valueOf(s, c, value); len(value) > 0 {
			row.Cells = append(row.Cells, make([][]byte, max(0, c.column-len(row.Cells)))...)
			row.Cells[c.column-1] = value
		}
		return err
	})
}

type cell struct {
	column          int // from 1
	kind            string
	formula, stored bool
}

// columnOf returns the column of a cell's name, such as 28 for AB7, or 0.
func columnOf(name string) (column int) {
	for _, letter := range strings.ToUpper(name) {
		if letter >= 'A' && letter <= 'Z' && column <= text.MaxCells {
			column = 26*column + int(letter-'A') + 1
		}
	}
	return column
}

// escapes matches how a workbook spells control characters, or any others, in UTF-16.
var escapes = regexp.MustCompile(`(_x[0-9A-Fa-f]{4}_)+`)

func unescape(run []byte) []byte {
	var units []uint16
	for code := range slices.Chunk(run, len("_x000D_")) {
		unit, _ := strconv.ParseUint(string(code[2:6]), 16, 16) // the pattern has checked it
		units = append(units, uint16(unit))
	}
	return []byte(string(utf16.Decode(units)))
}

func (b *Book) valueOf(s Sheet, c cell, value []byte) ([]byte, error) {
	if c.formula && len(value) > 0 && string(value) != "0" {
		s.computed[c.column] = true
	}
	switch {
	case c.formula && (!c.stored || len(value) == 0 && c.kind != "str" || b.stale && string(value) == "0" && !s.computed[c.column]):
		return []byte(Uncomputed), nil
	case c.kind == "s" && len(value) > 0:
		i, err := strconv.Atoi(string(text.Trim(value)))
		if err != nil || i < 0 || i >= len(b.strings) {
			return nil, text.Errorf(0, "a cell refers to the text %s, which is missing", text.Quote(value))
		}
		value = b.strings[i]
	}
	room.Take(len(value), 2)
	return tabular.Unguard(text.Trim(escapes.ReplaceAllFunc(value, unescape))), nil
}
