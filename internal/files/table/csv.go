package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

var numberWithComma = regexp.MustCompile(`^[-+]?\d+,\d+([eE][-+]?\d+)?$`)

// ReadFile reads the CSV file at path, or standard input for "-".
func ReadFile(path string) (*Table, error) {
	file, err := text.OpenFile(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return Read(file, text.Name(path))
}

// Read reads CSV separated by commas, semicolons or tabs. A file with semicolons may have decimal
// commas.
func Read(r io.Reader, name string) (*Table, error) {
	in, err := text.Plain(r)
	var content []byte
	if err == nil {
		content, err = io.ReadAll(in)
	}
	if err != nil {
		return nil, usage.Errorf("%s: %w", name, err)
	}
	// Comments count only above the header: below it, a cell may start with #.
	skipped := 0
	for line := range bytes.Lines(content) {
		if !bytes.HasPrefix(line, []byte("# ")) && !bytes.HasPrefix(line, []byte("sep=")) && len(bytes.TrimSpace(line)) > 0 {
			break
		}
		content = content[len(line):]
		skipped++
	}
	reader := csv.NewReader(bytes.NewReader(content))
	reader.Comma, reader.FieldsPerRecord = separator(content), -1
	reader.TrimLeadingSpace = reader.Comma != '\t'

	t := &Table{Name: name}
	for {
		cells, err := reader.Read()
		if err == io.EOF {
			break
		}
		if broken := new(csv.ParseError); errors.As(err, &broken) {
			return nil, usage.Errorf("%s:%d: %w", name, broken.StartLine+skipped, broken.Err)
		} else if err != nil {
			return nil, err
		}
		line, _ := reader.FieldPos(0)
		line += skipped
		for i, cell := range cells {
			cells[i] = unguard(strings.TrimSpace(cell))
		}
		switch {
		case slices.Max(cells) == "":
		case t.Columns == nil:
			t.Columns = cells
		case len(cells) != len(t.Columns):
			return nil, usage.Errorf("%s:%d: %d cells, but the header has %d", name, line, len(cells), len(t.Columns))
		default:
			t.Rows = append(t.Rows, Row{line, cells})
			t.decimalComma = t.decimalComma || reader.Comma == ';' && slices.ContainsFunc(cells, numberWithComma.MatchString)
		}
	}
	if len(t.Rows) == 0 {
		return nil, usage.Errorf("%s has no rows below a header", name)
	}
	return t, nil
}

// separator returns the one that is most frequent in the header, outside quotes.
func separator(content []byte) rune {
	header, _, _ := bytes.Cut(content, []byte("\n"))
	counts := map[rune]int{}
	best, quoted := ',', false
	for _, c := range string(header) {
		quoted = quoted != (c == '"')
		if !quoted && strings.ContainsRune(",;\t", c) {
			if counts[c]++; counts[c] > counts[best] {
				best = c
			}
		}
	}
	return best
}

// Guard puts an apostrophe before text that a spreadsheet would run as a formula. Read takes it
// off again.
func Guard(cell string) string {
	if looksLikeFormula(cell) {
		return "'" + cell
	}
	return cell
}

func unguard(cell string) string {
	if rest, ok := strings.CutPrefix(cell, "'"); ok && looksLikeFormula(rest) {
		return rest
	}
	return cell
}

func looksLikeFormula(cell string) bool {
	if strings.IndexAny(strings.TrimLeft(cell, " \t\r\n"), "=+-@") != 0 {
		return false
	}
	_, err := strconv.ParseFloat(cell, 64)
	return err != nil
}
