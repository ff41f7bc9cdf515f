// Package number parses numbers as people write them, and refuses to guess where a comma or a
// point could be either the decimal mark or a separator of thousands.
package number

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Max is the largest size of a number, whose square must still be finite.
const Max = 1e150

// The errors of this package complete a sentence that starts with the cell.
var (
	ErrWord     = errors.New("is not a number")
	errInfinite = errors.New("is not a finite number")
	errLarge    = fmt.Errorf("is beyond the limit of ±%g", Max)
	errMark     = errors.New("may have a decimal mark or a separator of thousands; say which with --format decimal-comma or --format decimal-point")
)

// Plain parses a number as programs write it.
func Plain(cell []byte) (float64, error) {
	x, err := strconv.ParseFloat(string(cell), 64)
	switch {
	case err != nil && !errors.Is(err, strconv.ErrRange), bytes.IndexByte(cell, '_') >= 0:
		return 0, ErrWord
	case err == nil && (math.IsNaN(x) || math.IsInf(x, 0)):
		return 0, errInfinite
	case math.Abs(x) > Max:
		return 0, errLarge
	}
	return x, nil
}

// Loose parses a cell with whichever decimal mark fits, to see what kind of column it is in.
// NaN and infinities count as numbers here.
func Loose(cell []byte) (x float64, ok bool) {
	if len(cell) == 0 || len(cell) > 400 {
		return 0, false
	}
	for _, mark := range []byte(".,") {
		p := Parser{Mark: mark, Grouped: true}
		if x, err := p.Parse(cell); err == nil {
			return x, true
		} else if err == errInfinite || err == errLarge {
			return math.NaN(), true
		}
	}
	return 0, false
}

// EitherMark parses a number that has no thousands, so that a comma can only be its decimal mark.
func EitherMark(cell []byte) (float64, error) {
	if bytes.IndexByte(cell, ',') >= 0 {
		cell = bytes.Replace(cell, []byte(","), []byte("."), 1)
	}
	return Plain(toASCII(cell))
}

// Parser parses the numbers of one file, which must agree on their decimal mark.
type Parser struct {
	Mark     byte // '.' or ',', or 0 while no number has shown it
	Grouped  bool // the other mark is known to separate thousands
	Fallback byte // a mark to assume for 1,234 when nothing shows which it is
	Assumed  bool // Fallback was used

	// What Observe has seen of numbers that do not show the mark.
	whole, small, large bool // any without a mark; one from 1 to 999; one above
	doubted             byte // the mark of one such as 1.024
	padded, fractional  bool // one of those ends in 0; one does not end in 000
}

// Observe learns from a cell ahead of parsing.
func (p *Parser) Observe(cell []byte) {
	last := bytes.LastIndexAny(cell, ".,")
	if last < 0 {
		if digits(cell) {
			p.whole, p.small, p.large = true, p.small || len(cell) <= 3 && cell[0] != '0', p.large || len(cell) > 3
		}
		return
	} else if Doubtful(cell) {
		p.doubted = max(p.doubted, cell[last])
		p.padded, p.fractional = p.padded || cell[len(cell)-1] == '0', p.fractional || string(cell[last+1:]) != "000"
		return
	}
	mark, grouped := cell[last], false
	if bytes.IndexByte(cell, mark) < last {
		mark, grouped = other(mark), true
	} else if bytes.IndexByte(cell, other(mark)) >= 0 {
		grouped = true
	}
	if _, err := respelled(cell, mark); err == nil && (p.Mark == 0 || p.Mark == mark) {
		p.Mark, p.Grouped = mark, p.Grouped || grouped
	}
}

// PointsMayGroup reports that the cells observed are whole numbers and some such as 1.024, where a
// decimal comma is likely. Those are then what a spreadsheet makes of thousands.
func (p *Parser) PointsMayGroup() bool {
	return p.Mark == 0 && p.Fallback == ',' && p.whole && p.doubted == '.'
}

// FindGroups takes the mark in 1,024 to separate thousands, if it is not the usual decimal mark and
// something shows it: other numbers of the file have the other mark, or numbers without any stand
// beside it. Shown is the decimal mark of those others, if any.
func (p *Parser) FindGroups(shown byte, commaDelimited bool) {
	// Whoever pads 1,500 with zeros would also pad 35.
	p.groupIf(p.unusual() && shown != p.doubted && (shown != 0 && p.fractional || p.small && (shown != 0 || p.padded || commaDelimited)))
}

// FindWholeGroups is FindGroups for numbers that must be whole, as 1.024 would not be.
func (p *Parser) FindWholeGroups() { p.groupIf(p.small || p.unusual() && p.fractional) }

func (p *Parser) unusual() bool { return p.doubted != cmp.Or(p.Fallback, '.') }

func (p *Parser) groupIf(shown bool) {
	if shown && p.Mark == 0 && p.doubted != 0 && !p.large {
		p.Mark, p.Grouped = other(p.doubted), true
	}
}

// Parse returns the value of a cell.
func (p *Parser) Parse(cell []byte) (float64, error) {
	if p.Mark != ',' {
		if x, err := Plain(cell); err != ErrWord {
			if p.Mark == 0 && bytes.IndexByte(cell, '.') >= 0 {
				p.Mark = '.'
			}
			return x, err
		}
	}
	cell = toASCII(cell)
	if !p.Grouped || p.Mark == 0 {
		p.Observe(cell)
	}
	if Doubtful(cell) {
		used := cell[len(cell)-4]
		switch {
		case p.Mark == 0 && used == '.':
			p.Mark = '.'
		case p.Mark == 0 && used == p.Fallback:
			p.Mark, p.Assumed = used, true
		case p.Mark != used && !p.Grouped:
			return 0, errMark
		}
	}
	mark := p.Mark
	if mark == 0 {
		mark = '.'
	}
	x, err := respelled(cell, mark)
	if err == ErrWord {
		if _, otherErr := respelled(cell, other(mark)); otherErr == nil {
			return 0, fmt.Errorf("does not fit the decimal mark %q of this file", mark)
		}
	}
	return x, err
}

func other(mark byte) byte { return '.' + ',' - mark }

// Doubtful reports whether a cell has the shape of 1,234 or 1.234.
func Doubtful(cell []byte) bool {
	cell = bytes.TrimLeft(cell, "+-")
	at := len(cell) - 4
	return at >= 1 && at <= 3 && (cell[at] == '.' || cell[at] == ',') && cell[0] != '0' && digits(cell[:at]) && digits(cell[at+1:])
}

// Advice says what to do about a refused cell if its mark is the cause, and else nothing.
func Advice(cell string) string {
	if !Doubtful([]byte(cell)) {
		return ""
	}
	return "; its mark may separate thousands or decimals, so save the numbers without separators of thousands"
}

func digits(s []byte) bool {
	for _, c := range s {
		if c < '0' || c > '9' {
			return false
		}
	}
	return len(s) > 0
}

// respelled parses a cell that has the given decimal mark, and perhaps its thousands in groups.
func respelled(cell []byte, mark byte) (float64, error) {
	var space [64]byte
	plain := space[:0]
	run, grouped, whole := 0, false, true // run counts the digits since the last separator
	for _, c := range cell {
		switch {
		case c >= '0' && c <= '9':
			run++
		case c == other(mark) || c == '\'':
			if !whole || run == 0 || run > 3 || grouped && run != 3 || !grouped && plain[len(plain)-run] == '0' {
				return 0, ErrWord
			}
			run, grouped = 0, true
			continue
		case len(plain) > 0 || c == mark:
			if whole && grouped && run != 3 {
				return 0, ErrWord
			}
			whole = false
		}
		if c == mark {
			c = '.'
		}
		plain = append(plain, c)
	}
	if whole && grouped && run != 3 {
		return 0, ErrWord
	}
	return Plain(plain)
}

// toASCII respells typographic minus signs, full-width digits and the spaces between thousands.
func toASCII(cell []byte) []byte {
	if utf8.RuneCount(cell) == len(cell) {
		return cell
	}
	return bytes.Map(func(r rune) rune {
		switch {
		case r == '−' || r == '–':
			return '-'
		case strings.ContainsRune("\u00a0\u2009\u202f’", r):
			return '\''
		case r >= '＋' && r <= '９':
			return r - '０' + '0'
		}
		return r
	}, cell)
}
