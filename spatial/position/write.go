package position

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/spatial"
)

func write(w io.Writer, format string, p spatial.Points, ids IDs, powers []float64) error {
	if err := p.Validate(); err != nil {
		return err
	}
	if n := ids.len(); n != 0 && n != p.Len() {
		return usage.Errorf("%d ids for %d stations", n, p.Len())
	}
	switch format {
	case "csv":
		return writeCSV(w, "id,x,y,z"[:2+2*p.Dim()], p.Axes(), ids, powers)
	case "sinalgo":
		return writeSinalgo(w, p, ids)
	case "ns2":
		err := writeRows(w, fmt.Sprintf("# nodes: %d\n", p.Len()), p.Len(), func(row []byte, i int) []byte {
			for a, x := range p.At(i) {
				row = strconv.AppendInt(append(row, "$node_("...), int64(i), 10)
				row = append(append(row, ") set "...), "XYZ"[a], '_', ' ')
				row = append(appendFloat(row, x), '\n')
			}
			return row
		})
		if err != nil {
			return err
		}
		return writeNotes(w, "", p, ids)
	}
	return usage.Errorf("cannot write the format %q; choose csv, sinalgo or ns2", format)
}

// Write writes the stations as "csv" (id,x[,y[,z]]), "sinalgo" or "ns2", with the fewest digits that
// read back exactly. Sinalgo and ns-2 number their nodes in order and have no lines, so ids and a
// single dimension go into comments, which only Read heeds. For Sinalgo, the stations are moved by
// the shift of [File.SinalgoField].
//
// A geographic file becomes id,lat,lon as "csv", with the degrees that were read. The other formats
// have no place for degrees, and get the map of Flat. Only "csv" keeps the Powers, in a last column "power".
func (f *File) Write(w io.Writer, format string) error {
	if f.Powers != nil && len(f.Powers) != f.Points.Len() {
		return usage.Errorf("%d powers for %d stations", len(f.Powers), f.Points.Len())
	}
	if !f.Geographic || format != "csv" {
		return write(w, format, f.Flat(), f.IDs, f.Powers)
	}
	// A station that the caller has moved since reading gets the degrees of its new place.
	lat, lon := make([]float64, f.Points.Len()), make([]float64, f.Points.Len())
	original := onEllipsoid(f.lat, f.lon)
	for i := range lat {
		if at := f.Points.At(i); i < original.Len() && at == original.At(i) {
			lat[i], lon[i] = f.lat[i], f.lon[i]
		} else {
			lat[i], lon[i] = degreesOf(at)
		}
	}
	return writeCSV(w, "id,lat,lon", [][]float64{lat, lon}, f.IDs, f.Powers)
}

func writeCSV(w io.Writer, header string, axes [][]float64, ids IDs, powers []float64) error {
	if powers != nil {
		header, axes = header+",power", append(slices.Clip(axes), powers)
	}
	return writeRows(w, header+"\n", len(axes[0]), func(row []byte, i int) []byte {
		row = ids.AppendCSV(row, i)
		for _, axis := range axes {
			row = appendFloat(append(row, ','), axis[i])
		}
		return append(row, '\n')
	})
}

func writeRows(w io.Writer, head string, n int, appendRow func(row []byte, i int) []byte) error {
	out := bufio.NewWriterSize(w, 1<<16)
	out.WriteString(head) // an error stays in out until it is next checked
	var row []byte
	for i := range n {
		row = appendRow(row[:0], i)
		if _, err := out.Write(row); err != nil {
			return err
		}
	}
	return out.Flush()
}

// appendFloat avoids an exponent for everyday sizes, where 'g' would write 1.449e+06.
func appendFloat(dst []byte, x float64) []byte {
	if size := max(x, -x); size != 0 && (size < 1e-6 || size >= 1e21) {
		return strconv.AppendFloat(dst, x, 'e', -1, 64)
	}
	return strconv.AppendFloat(dst, x, 'f', -1, 64)
}
