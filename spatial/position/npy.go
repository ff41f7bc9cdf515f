package position

import (
	"bytes"
	"cmp"
	"math"
	"strconv"

	"github.com/sinrsim/sinrsim/internal/base/pattern"
	"github.com/sinrsim/sinrsim/internal/files/tabular"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/spatial/position/internal/columns"
)

var (
	npyType  = pattern.New(`'descr':\s*'([<>|=])([fiu][48]|[iu][12])'`)
	npyShape = pattern.New(`'shape':\s*\((\d+)L?,\s*(\d*)L?\)`)
	npyOrder = pattern.New(`'fortran_order':\s*True`)
)

// npyArray is a matrix as numpy.save writes it.
type npyArray struct {
	rows, columns int
	kind          byte // 'f', 'i' or 'u'
	size          int
	bigEndian     bool
	byColumn      bool
	data          []byte
}

// readNumPy reads an array as the table that numpy.savetxt would make of it.
func (rd *reading) readNumPy(in *text.Input) error {
	data, err := in.All(".npy", text.MaxInMemory)
	if err != nil {
		return err
	}
	array, err := parseNumPy(data)
	if err != nil {
		return err
	}
	rd.kind, rd.placeNoun = "numpy array", "row"
	rd.placeText = func(place int) string { return ": row " + strconv.Itoa(place) }
	row := tabular.Row{Cells: make([][]byte, array.columns)}
	next := func() (*tabular.Row, error) {
		if row.Place == array.rows {
			return nil, nil
		}
		for c := range row.Cells {
			row.Cells[c] = array.appendValue(row.Cells[c][:0], row.Place, c)
		}
		row.Place++
		return &row, nil
	}
	sample, _ := tabular.Sample(next) // this source cannot fail
	plan, err := columns.PlanTable(&tabular.Shape{Data: sample, MinCells: array.columns, MaxCells: array.columns}, rd.request)
	if err != nil {
		return err
	}
	return rd.newRows(plan).read(sample, next)
}

func parseNumPy(data []byte) (*npyArray, error) {
	header, values, _ := bytes.Cut(data, []byte("}"))
	_, values, _ = bytes.Cut(values, []byte("\n"))
	kind, shape := npyType().FindSubmatch(header), npyShape().FindSubmatch(header)
	if kind == nil || shape == nil {
		return nil, text.Errorf(0, "this .npy array is no matrix of plain numbers; save one with a row for each station, or use numpy.savetxt")
	}
	a := &npyArray{kind: kind[2][0], size: int(kind[2][1] - '0'), bigEndian: kind[1][0] == '>', byColumn: npyOrder().Match(header), data: values}
	// A number that is too large for an int fails the checks below.
	a.rows, _ = strconv.Atoi(string(shape[1]))
	a.columns, _ = strconv.Atoi(cmp.Or(string(shape[2]), "1"))
	switch {
	case a.columns > text.MaxCells || a.columns > 4 && a.rows <= 3:
		return nil, text.Errorf(0, "the .npy array has %s and %d columns; transpose it, so that each station has a row", plural(a.rows, "row"), a.columns)
	case a.columns == 0 || a.rows == 0:
		return nil, text.Errorf(0, "the file has no stations: the .npy array is empty")
	case a.rows > len(values)/a.size/a.columns:
		return nil, text.Errorf(0, "the .npy array is cut short")
	}
	return a, nil
}

func (a *npyArray) appendValue(dst []byte, row, column int) []byte {
	at := row*a.columns + column
	if a.byColumn {
		at = column*a.rows + row
	}
	var bits uint64
	for i, b := range a.data[at*a.size:][:a.size] {
		if a.bigEndian {
			i = a.size - 1 - i
		}
		bits |= uint64(b) << (8 * i)
	}
	switch unused := 64 - 8*a.size; {
	case a.kind == 'u':
		return strconv.AppendUint(dst, bits, 10)
	case a.kind == 'i':
		return strconv.AppendInt(dst, int64(bits<<unused)>>unused, 10)
	case a.size == 4:
		return strconv.AppendFloat(dst, float64(math.Float32frombits(uint32(bits))), 'e', 16, 64)
	}
	return strconv.AppendFloat(dst, math.Float64frombits(bits), 'e', 16, 64)
}
