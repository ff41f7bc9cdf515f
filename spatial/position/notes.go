package position

import (
	"bytes"
	"io"
	"strconv"

	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/spatial"
)

// Notes are comments that carry what Sinalgo and ns-2 files have no place for.
const (
	noteMark = "# sinrsim "
	noteLine = noteMark + "dimensions 1"
	noteID   = noteMark + "id "
)

func writeNotes(w io.Writer, head string, p spatial.Points, ids IDs) error {
	if p.Dim() == 1 {
		head += noteLine + "\n"
	}
	n := ids.len()
	if ids.counted > 0 && ids.first == 0 {
		n = 0
	}
	return writeRows(w, head, n, func(row []byte, i int) []byte {
		return append(strconv.AppendQuoteToASCII(append(row, noteID...), ids.Text(i)), '\n')
	})
}

type notes struct {
	line bool
	ids  IDs
}

func (n *notes) read(line []byte) {
	n.line = n.line || string(line) == noteLine
	if quoted, ok := bytes.CutPrefix(line, []byte(noteID)); ok {
		if id, err := strconv.Unquote(string(quoted)); err == nil && id != "" {
			n.ids.add([]byte(id))
		}
	}
}

// apply heeds the notes that still fit the file, which may have been edited since.
func (n *notes) apply(rd *reading) {
	s := &rd.stations
	if n.line && s.len() > 0 && isConstant(s.axes[1]) && isConstant(s.axes[2]) {
		s.axes[1], s.axes[2], rd.axes = nil, nil, "x"
	}
	switch n.ids.len() {
	case 0:
	case s.len():
		s.ids, rd.idSource = n.ids, "its comments"
	default:
		rd.warn("the comments that start with %s are ignored, since there are %d for %s", text.Quote(noteID), n.ids.len(), plural(s.len(), "station"))
	}
}
