package tabular

import (
	"bytes"

	"github.com/sinrsim/sinrsim/internal/base/pattern"
	"github.com/sinrsim/sinrsim/internal/files/number"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

// Options settle what the content of a file leaves open.
type Options struct {
	Vocabulary
	Delimiter    byte // 0 to recognize it
	DecimalComma bool // a bare comma is then a delimiter only if the header shows it
}

// Reader is a table whose start has been surveyed.
type Reader struct {
	*Shape
	Delimiter byte
	Next      Source // the rows after Sample
}

// Open reads the first rows of delimited text.
func Open(in *text.Input, o Options) (*Reader, error) {
	r := &Reader{Delimiter: o.Delimiter}
	if r.Delimiter == 0 {
		r.Delimiter = recognizeDelimiter(in.Head, o)
	}
	r.Next = split(text.NewLines(in.Reader), r.Delimiter, o.Vocabulary, in.IdleLimit())
	sample, err := Sample(r.Next)
	if err != nil {
		return nil, err
	}
	r.Shape = Survey(sample, r.Delimiter == Spaces, o.Vocabulary)
	if r.Delimiter == Spaces && len(r.Data) > 0 && len(r.Names) > r.Width() {
		if names := alignedNames(in.Head, r.Header); len(names) == r.Width() {
			r.Names, r.MinCells, r.MaxCells = names, len(names), len(names)
		}
	}
	return r, nil
}

var wideGap = pattern.New(`\s\s+|\t`)

// alignedNames splits a header whose names hold single spaces, as "READY TIME" does.
func alignedNames(head []byte, place int) []string {
	for line := range bytes.Lines(head) {
		if place--; place == 0 {
			return wideGap().Split(string(text.Trim(line)), -1)
		}
	}
	return nil
}

// Numbers returns a parser for the cells. Spreadsheets use semicolons just where the comma is the
// decimal mark, so there it is assumed if no number shows otherwise.
func (r *Reader) Numbers() number.Parser {
	if r.Delimiter == ';' {
		return number.Parser{Fallback: ','}
	}
	return number.Parser{}
}

// Each visits the sampled rows and then those of next, comments included.
func Each(sample []Row, next Source, visit func(*Row) error) error {
	for i := range sample {
		if err := visit(&sample[i]); err != nil {
			return err
		}
	}
	for {
		row, err := next()
		if row == nil {
			return err
		}
		if err := visit(row); err != nil {
			return err
		}
	}
}
