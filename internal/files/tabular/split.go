package tabular

import (
	"bytes"
	"fmt"

	"github.com/sinrsim/sinrsim/internal/base/pattern"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

// Spaces is the delimiter that stands for any run of spaces and tabs.
const Spaces = ' '

// notComment matches what starts with # and is a value: a spreadsheet's error, or a color.
var notComment = pattern.New(`^#(N/A|NV\b|[A-Z/0]{3,8}[!?]|[0-9a-fA-F]{6}\b|#{2,}[,;\t])`)

// splitter differs from encoding/csv in that it takes runs of spaces, comments and spaces around
// quotes, bounds the length of a row, and does not allocate.
type splitter struct {
	lines       *text.Lines
	delimiter   byte
	vocabulary  Vocabulary
	idleLimit   int
	row         Row
	width       int       // of the latest row
	latest      int       // its last line
	keepSingles bool      // single quotes are part of a cell
	store       []byte    // holds the cells of a row that has quotes
	alone       *splitter // for a line that is tried as a row
}

// split returns the rows of delimited text.
func split(lines *text.Lines, delimiter byte, v Vocabulary, idleLimit int) Source {
	return (&splitter{lines: lines, delimiter: delimiter, vocabulary: v, idleLimit: idleLimit}).next
}

func (s *splitter) next() (*Row, error) {
	for s.lines.Next() {
		if s.lines.Number-s.latest > s.idleLimit {
			return nil, text.Errorf(s.latest+1, "more than the limit of %d lines from here on are empty or comments", s.idleLimit)
		}
		line := s.lines.Text
		s.row = Row{Cells: s.row.Cells[:0], Place: s.lines.Number}
		if s.row.Place == 1 && isDelimiterHint(line) {
			continue
		}
		if s.width == 0 {
			s.keepSingles = s.vocabulary.Headed && !bytes.HasPrefix(line, []byte("'"))
		}
		if body, ok := Comment(line); ok && !s.isData(line) {
			s.row.Comment = true
			line = bytes.ReplaceAll(body, []byte(`"`), nil)
		}
		if err := s.split(line); err != nil && !s.row.Comment {
			return nil, err
		}
		if s.row.Filled() > 0 {
			if !s.row.Comment {
				s.width, s.latest = len(s.row.Cells), s.lines.Number
			}
			return &s.row, nil
		}
	}
	return nil, s.lines.Err
}

// isData reports whether a line that starts like a comment is a row all the same.
func (s *splitter) isData(line []byte) bool {
	freeText := s.vocabulary.Headed && s.delimiter != Spaces && s.width > 1
	if !freeText && s.vocabulary.Record == nil {
		return false
	}
	if s.alone == nil {
		s.alone = &splitter{lines: text.NewLines(bytes.NewReader(nil)), delimiter: s.delimiter}
	}
	alone := s.alone
	alone.row = Row{Cells: alone.row.Cells[:0]}
	return alone.split(line) == nil && (freeText && len(alone.row.Cells) == s.width || s.vocabulary.isRecord(&alone.row))
}

// Comment returns what follows the mark, if the line is a comment or a Markdown fence.
func Comment(line []byte) (body []byte, ok bool) {
	for len(line) > 0 && (line[0] == ' ' || line[0] == '\t') {
		line = line[1:]
	}
	if len(line) == 0 {
		return nil, false
	}
	switch c := line[0]; {
	case c == '#' && !notComment().Match(line), c == '%', c == '/' && bytes.HasPrefix(line, []byte("//")):
		return bytes.TrimLeft(line, string(c)), true
	case c == '`' && bytes.HasPrefix(line, []byte("```")):
		return nil, true
	}
	return nil, false
}

func (s *splitter) split(rest []byte) error {
	quotes, remark := bytes.IndexByte(rest, '"') >= 0, bytes.IndexByte(rest, '#') >= 0
	s.store = s.store[:0]
	for {
		for len(rest) > 0 && s.isPadding(rest[0]) {
			rest = rest[1:]
		}
		if s.delimiter == Spaces && (len(rest) == 0 || remark && startsRemark(rest)) {
			return nil
		}
		if len(s.row.Cells) == text.MaxCells {
			return text.Errorf(s.row.Place, "%s", tooManyCells)
		}
		start, quoted := len(s.store), false
		if quotes && len(rest) > 0 && rest[0] == '"' {
			var err error
			if rest, quoted, err = s.unquote(rest); err != nil {
				return err
			}
		}
		var cell []byte
		if quoted {
			cell = s.store[start:]
			s.row.Quoted = s.row.Quoted || len(s.row.Cells) == 0
			remark = bytes.IndexByte(rest, '#') >= 0
		} else {
			end := s.cellEnd(rest)
			cell, rest = rest[:end], rest[end:]
			if remark && (len(rest) == 0 || !s.vocabulary.Headed) {
				if at := bytes.IndexByte(cell, '#'); at > 0 && cell[at-1] <= ' ' && IsNumber(text.Trim(cell[:at])) {
					cell, rest = cell[:at], nil
				}
			}
			if quotes { // a later cell may read on, past this line's buffer
				s.store = append(s.store, cell...)
				cell = s.store[start:]
			}
		}
		if n := len(cell); n == 0 || !isPrintable(cell[0]) || !isPrintable(cell[n-1]) { // saves most cells a call
			cell = text.Trim(cell)
		}
		if n := len(cell); n >= 2 && cell[0] == '\'' {
			if !quoted && !s.keepSingles && cell[n-1] == '\'' {
				cell = cell[1 : n-1]
			} else {
				cell = Unguard(cell)
			}
		}
		s.row.Cells = append(s.row.Cells, cell)
		if len(rest) == 0 {
			return nil
		}
		rest = rest[1:]
	}
}

func isPrintable(c byte) bool { return c > ' ' && c <= '~' }

func startsRemark(rest []byte) bool { return rest[0] == '#' && !notComment().Match(rest) }

func (s *splitter) isPadding(c byte) bool { return c == ' ' || c == '\t' && s.delimiter != '\t' }

func (s *splitter) cellEnd(rest []byte) int {
	end := bytes.IndexByte(rest, s.delimiter)
	if end < 0 {
		end = len(rest)
	}
	if s.delimiter == Spaces {
		for i, c := range rest[:end] {
			if c == '\t' {
				return i
			}
		}
	}
	return end
}

// unquote appends the quoted cell at the start of line to the store, and returns the text from the
// delimiter on. If other text follows the closing quote, the cell is not a quoted one after all.
func (s *splitter) unquote(line []byte) (rest []byte, quoted bool, err error) {
	start, opened := len(s.store), s.lines.Number
	for rest = line[1:]; ; {
		piece, after, closed := bytes.Cut(rest, []byte(`"`))
		s.store, rest = append(s.store, piece...), after
		if len(s.store) > text.MaxLine && s.lines.Number > opened {
			return nil, false, text.Errorf(opened, "a quote opens here and does not close within the limit of %d MiB", text.MaxLine>>20)
		}
		if closed && (len(rest) == 0 || rest[0] != '"') {
			break
		}
		if closed {
			s.store, rest = append(s.store, '"'), rest[1:]
			continue
		}
		if !s.lines.Next() {
			if s.lines.Err != nil {
				return nil, false, s.lines.Err
			}
			return nil, false, text.Errorf(opened, "a quote opens here and never closes")
		}
		s.store, rest = append(s.store, '\n'), s.lines.Text
	}
	for s.delimiter != Spaces && len(rest) > 0 && s.isPadding(rest[0]) {
		rest = rest[1:]
	}
	switch {
	case len(rest) == 0 || rest[0] == s.delimiter || s.isPadding(rest[0]):
		return rest, true, nil
	case s.lines.Number != opened:
		return nil, false, text.Errorf(opened, "a quote opens here and closes in the middle of a cell on line %d", s.lines.Number)
	}
	s.store = s.store[:start]
	return line, false, nil
}

var tooManyCells = fmt.Sprintf("the row has more than the limit of %d cells", text.MaxCells)
