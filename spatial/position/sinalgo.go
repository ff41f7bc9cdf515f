package position

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/spatial"
)

const sinalgoCount = "Number of nodes:"

// Sinalgo skips all up to a separator that it knows by its exact spelling, which version 1.0 mended.
// So a file that every version reads has its positions twice, once after each.
var sinalgoSeparators = []string{"#####----- start of node positions -----#####", "#####----- start of node posiitons -----#####"}

// SinalgoField returns what [File.Write] adds to the coordinates for Sinalgo, which crops negative
// ones, and the least dimX, dimY and dimZ that then hold all stations.
func (f *File) SinalgoField() (shift, size spatial.Point) { return sinalgoField(f.Flat()) }

func sinalgoField(p spatial.Points) (shift, size spatial.Point) {
	low, high := p.Bounds()
	for a := range shift {
		shift[a] = max(-low[a], 0)
		size[a] = math.Floor(high[a]+shift[a]) + 1
	}
	return shift, size
}

func writeSinalgo(w io.Writer, p spatial.Points, ids IDs) error {
	shift, size := sinalgoField(p)
	head := fmt.Sprintln(sinalgoCount, p.Len())
	head += fmt.Sprintf("# Shifted by %s. The field must be at least %s.\n", appendTriple(nil, shift), appendTriple(nil, size))
	head += "# The positions stand twice: for Sinalgo 1.0 and later, then for earlier versions.\n"
	if err := writeNotes(w, head, p, ids); err != nil {
		return err
	}
	for _, separator := range sinalgoSeparators {
		err := writeRows(w, separator+"\n", p.Len(), func(row []byte, i int) []byte {
			at := p.At(i)
			for a := range at {
				at[a] += shift[a]
			}
			return append(appendTriple(row, at), '\n')
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func appendTriple(dst []byte, at spatial.Point) []byte {
	for a, x := range at {
		if a > 0 {
			dst = append(dst, ", "...)
		}
		dst = appendFloat(dst, x)
	}
	return dst
}

const listsDiffer = "the positions for Sinalgo 1.0 and those for earlier versions differ; make them equal, or delete one list"

// readSinalgo reads a free header, the separator, and then a line "x, y, z" for each node.
func (rd *reading) readSinalgo(in *text.Input) error {
	rd.kind, rd.axes = "Sinalgo positions", "x, y, z"
	var notes notes
	lines, promised, started := text.NewLines(in.Reader), -1, false
	for !started && lines.Next() {
		line := text.Trim(lines.Text)
		if count, ok := bytes.CutPrefix(line, []byte(sinalgoCount)); ok {
			if n, err := strconv.Atoi(string(text.Trim(count))); err == nil {
				promised = n
			}
		}
		notes.read(line)
		started = bytes.HasSuffix(line, []byte("#")) && sinalgoMark().Match(line)
	}
	if !started && lines.Err == nil {
		return text.Errorf(0, "a Sinalgo file has the line %q before its positions; for a plain table give --format csv", sinalgoSeparators[0])
	}
	var at []float64
	mended := bytes.Contains(lines.Text, []byte("positions"))
	copied := -1 // positions after the other version's separator, which must repeat the first ones
	for started && lines.Next() {
		line := text.Trim(lines.Text)
		if _, comment := tabular.Comment(line); comment || len(line) == 0 {
			if copied < 0 && sinalgoMark().Match(line) && bytes.Contains(line, []byte("positions")) != mended {
				copied = 0
			}
			continue
		}
		cells := bytes.SplitN(line, []byte(","), 4)
		if len(cells) != 3 {
			return text.Errorf(lines.Number, "a Sinalgo position is x, y, z, not %s", text.Quote(line))
		}
		var err error
		if at, err = plainNumbers(at[:0], lines.Number, cells...); err != nil {
			return err
		}
		if copied < 0 {
			err = rd.add(lines.Number, at)
		} else if copied++; !rd.stations.isAt(copied-1, at) {
			err = text.Errorf(lines.Number, listsDiffer)
		}
		if err != nil {
			return err
		}
	}
	if copied >= 0 && copied != rd.stations.len() && lines.Err == nil {
		return text.Errorf(lines.Number, listsDiffer)
	}
	if promised >= 0 && promised != rd.stations.len() {
		rd.warn("the header says %s, but the file has %d", plural(promised, "node"), rd.stations.len())
	}
	notes.apply(rd)
	return lines.Err
}
