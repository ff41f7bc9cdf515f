// Package position reads and writes files of station positions.
package position

import (
	"bufio"
	"io"
	"strconv"
	"strings"

	"github.com/sinrsim/sinrsim/internal/usage"
	"github.com/sinrsim/sinrsim/spatial"
)

const sinalgoSeparator = "#####----- start of node posiitons -----#####"

// Options settle what the content of a file leaves open.
type Options struct{ Format, Columns string }

// File is what a position file holds.
type File struct {
	Points     spatial.Points
	IDs        IDs
	Geographic bool
	Summary    string
	Warnings   []string

	lat, lon []float64
}

// Formats lists the values of Options.Format.
func Formats() []string { return []string{"csv", "tsplib"} }

// Read reads a table of [id,]x[,y[,z]] or a TSPLIB file.
func Read(r io.Reader, name string, o Options) (*File, error) {
	f := &File{Summary: "table"}
	axes, hasID := []*[]float64{&f.Points.X, &f.Points.Y, &f.Points.Z}, false
	lines := bufio.NewScanner(r)
	for line := 1; lines.Scan(); line++ {
		cells := strings.FieldsFunc(lines.Text(), func(c rune) bool { return strings.ContainsRune(",; \t", c) })
		if len(cells) == 0 || cells[0] == "EOF" || f.Points.X == nil && strings.Contains(lines.Text(), ":") {
			continue
		}
		if _, err := strconv.ParseFloat(cells[len(cells)-1], 64); err != nil && f.Points.X == nil {
			hasID = !strings.EqualFold(cells[0], "x")
			continue
		}
		if hasID {
			f.IDs.add([]byte(cells[0]))
			cells = cells[1:]
		}
		for a, cell := range cells {
			x, err := strconv.ParseFloat(cell, 64)
			if err != nil || a > 2 {
				return nil, usage.Errorf("%s:%d: %q is not a coordinate", name, line, cell)
			}
			*axes[a] = append(*axes[a], x)
		}
	}
	if err := lines.Err(); err != nil {
		return nil, err
	}
	if _, i, repeated := f.IDs.index(); repeated {
		return nil, usage.Errorf("%s: the id %s is repeated", name, f.IDs.Text(i))
	}
	return f, f.Points.Validate()
}
