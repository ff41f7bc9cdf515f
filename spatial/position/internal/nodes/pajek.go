package nodes

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"

	"github.com/sinrsim/sinrsim/internal/base/pattern"
	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

var (
	pajekSection = pattern.New(`^\*(\w+)\s*(\d*)`)
	pajekVertex  = pattern.New(`^(\d+)(?:\s+(?:"([^"]*)"|([^\s"]\S*))(\s.*)?)?$`)
)

// FromPajek reads the first list of vertices: a number, a label, and up to three coordinates.
func FromPajek(data []byte) (*List, error) {
	l := &List{Kind: "Pajek"}
	promised, number := -1, 0
	for line := range bytes.Lines(data) {
		number++
		if line = text.Trim(line); len(line) == 0 || line[0] == '%' {
			continue
		}
		if section := pajekSection().FindSubmatch(line); section != nil && promised >= 0 {
			break
		} else if section != nil && bytes.EqualFold(section[1], []byte("vertices")) {
			promised, _ = strconv.Atoi(string(section[2])) // without a number, it is 0
			continue
		} else if promised < 0 {
			continue
		}
		parts := pajekVertex().FindSubmatch(line)
		if parts == nil {
			return nil, text.Errorf(number, "a Pajek vertex is a number, a label and its coordinates, not %s", text.Quote(line))
		}
		room.Take(len(line), 1)
		l.begin(number)
		l.set("id", parts[1])
		l.set("label", slices.Concat(parts[2], parts[3]))
		axes := "xyz"
		for cell := range bytes.FieldsSeq(parts[4]) {
			if axes == "" || !tabular.IsNumber(cell) {
				break
			}
			l.set(axes[:1], cell)
			axes = axes[1:]
		}
	}
	switch {
	case !slices.Contains(l.Names, "x"):
		return nil, text.Errorf(0, "the vertices of this Pajek network have no coordinates; give a table of their positions")
	case promised != len(l.records):
		l.Warnings = append(l.Warnings, fmt.Sprintf("the file declares %d vertices but lists %d", promised, len(l.records)))
	}
	return l, nil
}
