package cli

import (
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/protocol"
)

func writeStations(w io.Writer, r *bench.Result) error {
	points, s := r.Site.Points, r.Stations
	row := append([]byte("id,x,y,z")[:2+2*points.Dim()], ",color,informed_round"...)
	if s.Input != nil {
		row = append(row, ",input,decision"...)
	}
	for _, output := range s.Outputs {
		row = append(append(row, ','), output.Name...)
	}
	powers := r.Site.File.Powers
	if powers != nil {
		row = append(append(row, ','), besideOutputs("power", s.Outputs)...)
	}
	if s.Running != nil {
		row = append(append(row, ','), besideOutputs("running", s.Outputs)...)
	}
	for v := range points.Len() {
		if _, err := w.Write(append(row, '\n')); err != nil {
			return err
		}
		row = r.Site.File.IDs.AppendCSV(row[:0], v)
		at := points.At(v)
		for _, x := range at[:points.Dim()] {
			row = strconv.AppendFloat(append(row, ','), x, 'g', -1, 64)
		}
		if row = append(row, ','); s.Color != nil && s.Color[v] != 0 {
			row = strconv.AppendFloat(row, s.Color[v], 'g', -1, 64)
		}
		if row = append(row, ','); s.InformedRound != nil && s.InformedRound[v] != protocol.Never {
			row = strconv.AppendInt(row, s.InformedRound[v], 10)
		}
		if s.Input != nil {
			if row = append(append(append(row, ','), s.Input[v].String()...), ','); s.Decided[v] {
				row = append(row, s.Decision[v].String()...)
			}
		}
		for _, output := range s.Outputs {
			row = appendOutput(append(row, ','), output.Values[v])
		}
		if powers != nil {
			row = strconv.AppendFloat(append(row, ','), powers[v], 'g', -1, 64)
		}
		if s.Running != nil {
			row = strconv.AppendBool(append(row, ','), s.Running[v])
		}
	}
	_, err := w.Write(append(row, '\n'))
	return err
}

// besideOutputs returns a column's name, which yields to a protocol's outputs.
func besideOutputs(name string, outputs []protocol.Column) string {
	for slices.ContainsFunc(outputs, func(c protocol.Column) bool { return c.Name == name }) {
		name = "station_" + name
	}
	return name
}

// appendOutput leaves the cell of a NaN empty, and spells out a whole number, which may be a station's.
func appendOutput(row []byte, x float64) []byte {
	switch {
	case math.IsNaN(x):
		return row
	case x == math.Trunc(x) && math.Abs(x) <= 1<<53:
		return strconv.AppendInt(row, int64(x), 10)
	}
	return strconv.AppendFloat(row, x, 'g', -1, 64)
}

// separate appends the comma that goes before the i-th item of a list.
func separate(line []byte, i int) []byte {
	if i == 0 {
		return line
	}
	return append(line, ',')
}
