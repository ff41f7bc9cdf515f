package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/sinrsim/sinrsim/internal/usage"
)

var numberWithComma = regexp.MustCompile(`^[-+]?\d+,\d+([eE][-+]?\d+)?$`)

// ReadFile reads the CSV file at path.
func ReadFile(path string) (*Table, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, usage.Errorf("cannot read %s: %w", path, errors.Unwrap(err))
	}
	defer file.Close()
	return Read(file, path)
}

// Read reads CSV in UTF-8, or UTF-16 with a byte-order mark, separated by commas, semicolons or
// tabs. A file with semicolons may have decimal commas.
func Read(r io.Reader, name string) (*Table, error) {
	text, err := io.ReadAll(transform.NewReader(r, unicode.BOMOverride(unicode.UTF8.NewDecoder())))
	if err != nil {
		return nil, usage.Errorf("cannot read %s: %w", name, err)
	}
	if bytes.IndexByte(text, 0) >= 0 {
		return nil, usage.Errorf("%s is not text; save it as CSV in UTF-8", name)
	}
	if !bytes.Contains(text, []byte("\n")) {
		text = bytes.ReplaceAll(text, []byte("\r"), []byte("\n"))
	}
	// Comments count only above the header: below it, a cell may start with #.
	skipped := 0
	for line := range bytes.Lines(text) {
		if !bytes.HasPrefix(line, []byte("# ")) && !bytes.HasPrefix(line, []byte("sep=")) && len(bytes.TrimSpace(line)) > 0 {
			break
		}
		text = text[len(line):]
		skipped++
	}
	reader := csv.NewReader(bytes.NewReader(text))
	reader.Comma, reader.FieldsPerRecord = separator(text), -1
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
func separator(text []byte) rune {
	header, _, _ := bytes.Cut(text, []byte("\n"))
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
