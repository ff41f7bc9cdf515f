package position

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"syscall"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/mobility"
	"github.com/sinrsim/sinrsim/spatial/position/internal/columns"
)

// Options settle what the content of a file leaves open. The zero value recognizes everything.
type Options struct {
	// Format is one of Formats.
	Format string
	// Columns chooses columns by name or by number from 1: "x,y", "2,3,4" or, with roles,
	// "id=name,lat=3,lon=2". "id=none" numbers the stations from 0, "time=NAME" has a trace's times,
	// and "from=NAME" picks a
	// workbook's sheet or a list in a JSON or YAML document.
	Columns string
	// Values names further columns to read as numbers, with commas between: "load,weight".
	Values string
	// Power chooses the column of the stations' powers, by name or by number from 1. Its numbers are
	// ratios to the nominal power, unless the header, the cells or Power itself ("3 dBm") give a unit:
	// dB, dBm, dBW, µW, mW, W or kW. All but dB need NominalPower, in mW.
	Power        string
	NominalPower float64
	// Beside, if set, holds stations among which these stand, such as jammers. Both then have the same
	// axes: one that Beside has lost for being constant becomes z, and counts from its plane.
	Beside *File
	// Trace says that the file is a trace, and reads all its movement. Without it, a trace gives each
	// station's first position and a warning.
	Trace bool
}

// File is what a position file holds. To write stations of your own, set its Points.
type File struct {
	// Points are in the file's units, or, if Geographic, in meters on three Earth-centered axes.
	Points spatial.Points
	IDs    IDs
	// Geographic says that the file gave latitude and longitude.
	Geographic bool
	// Summary says in one line how the file was read: its format, columns and units.
	Summary string
	// Warnings tell what was skipped or assumed. Each starts with the file's name.
	Warnings []string
	// Values has those columns of Options.Values that the file has. An empty cell is NaN, and true and
	// false are 1 and 0.
	Values map[string][]float64
	// Powers has the column of Options.Power, as ratios to the nominal power. AbsolutePowers says that
	// they were divided by Options.NominalPower.
	Powers         []float64
	AbsolutePowers bool
	// LikelyPower names a column that seems to hold powers, if none was asked for.
	LikelyPower string
	// Trace is set if Options.Trace was. It has the units and the axes of Points, at which it starts, and
	// its times are in seconds. Values and Powers are those of each station's first row.
	Trace *mobility.Trace

	lat, lon []float64
	dropped  *constantAxis
	locate   func(station int) string
}

// Locate names the file and the place at which Read found a station, as in "jammers.csv: line 3".
func (f *File) Locate(station int) string {
	if f.locate == nil {
		return "station " + f.IDs.Text(station)
	}
	return f.locate(station)
}

// Read reads a position file, which may be a pipe. The name is for messages. A fault in the file
// or the options is a usage error; an error from r is not.
func Read(r io.Reader, name string, o Options) (*File, error) {
	return read(r, name, o, spatial.MaxStations)
}

func read(r io.Reader, name string, o Options, maxStations int) (_ *File, err error) {
	defer room.Catch(name, &err)
	request, err := columns.ParseRequest(o.Columns)
	if err != nil {
		return nil, usage.Errorf("--columns %s: %v", text.Quote(o.Columns), err)
	}
	request = request.WithValues(o.Values).WithPower(o.Power)
	if o.Trace {
		request = request.AsTrace()
	}
	format := strings.ToLower(o.Format)
	if format != "" && !slices.Contains(Formats(), format) {
		return nil, usage.Errorf("--format %s is none of %s", text.Quote(o.Format), strings.Join(Formats(), ", "))
	}
	source := &watchedReader{Reader: r}
	rd := &reading{name: name, format: format, request: request, chosen: strings.TrimSpace(o.Columns) != "", beside: o.Beside, plays: o.Trace}
	rd.stations.limit, rd.powers.nominal = maxStations, o.NominalPower
	file, err := rd.run(source)
	switch {
	case errors.Is(source.err, syscall.EISDIR):
		return nil, usage.Errorf("%s is a folder, not a position file", name)
	case source.err != nil:
		return nil, fmt.Errorf("reading %s: %w", name, source.err)
	case err == nil && file.Powers == nil && strings.TrimSpace(o.Power) != "":
		return nil, usage.Errorf("%s: --power-column: read as %s, the file has no columns but its positions", name, rd.kind)
	case err == nil:
		return file, nil
	}
	if fault, ok := errors.AsType[*text.Error](err); ok {
		return nil, usage.Errorf("%s: %s", rd.locate(fault.Place), fault.Cause)
	}
	return nil, usage.Errorf("%s: %v", name, err)
}

// watchedReader remembers a failure to read, which a parser above it would report as a bad file.
type watchedReader struct {
	io.Reader
	err error
}

func (w *watchedReader) Unwrap() io.Reader { return w.Reader }

func (w *watchedReader) Read(p []byte) (int, error) {
	n, err := w.Reader.Read(p)
	if err != nil && err != io.EOF {
		w.err = err
	}
	return n, err
}
