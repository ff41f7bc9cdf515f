package position

import (
	"bytes"
	"strconv"

	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

const (
	sinalgoCount     = "Number of nodes:"
	sinalgoSeparator = "#####----- start of node posiitons -----#####" // Sinalgo insists on this spelling
)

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
		notes.read(line, lines.Number)
		started = bytes.HasSuffix(line, []byte("#")) && sinalgoMark.Match(line)
	}
	if !started && lines.Err == nil {
		return text.Errorf(0, "a Sinalgo file has the line %q before its positions; for a plain table give --format csv", sinalgoSeparator)
	}
	var at []float64
	for started && lines.Next() {
		line := text.Trim(lines.Text)
		if _, comment := tabular.Comment(line); comment || len(line) == 0 {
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
		if err := rd.add(lines.Number, at); err != nil {
			return err
		}
	}
	if promised >= 0 && promised != rd.stations.len() {
		rd.warn("the header says %s, but the file has %d", plural(promised, "node"), rd.stations.len())
	}
	notes.apply(rd)
	return lines.Err
}
