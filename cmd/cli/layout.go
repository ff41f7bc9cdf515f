package cli

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/cmd/internal/shell"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/mobility"
	"github.com/sinrsim/sinrsim/spatial/position"
)

var layoutFormats = []string{"csv", "sinalgo", "ns2"}

const lastRound = 1 << 52

// roundValue also takes 1e6, as the other flags that count do.
type roundValue struct{ at *int64 }

func (r roundValue) Type() string   { return "N" }
func (r roundValue) String() string { return strconv.FormatInt(*r.at, 10) }

func (r roundValue) Set(text string) error {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || x != math.Trunc(x) || x < 1 || x > lastRound {
		return errors.New("expected a round from 1 to 2^52")
	}
	*r.at = int64(x)
	return nil
}

func layoutCommand() *cobra.Command {
	spec := bench.DefaultSpec()
	var format, path string
	round := int64(1)
	cmd := &cobra.Command{
		Use:   "layout [FILE]",
		Short: "Print a generated layout, or convert a position file",
		Long: `Print a generated layout as CSV id,x,y[,z] at full precision, or convert the position file FILE.
A file keeps its units, unless a range is given: then the coordinates are in ranges.
With --mobility, --at gives the positions during a round.`,
		Example: `  sinrsim layout --layout knots --n 2000 > knots.csv
  sinrsim layout stations.xlsx --to sinalgo --out stations.pos
  sinrsim layout --n 100 --mobility waypoint --speed 0.01 --at 500`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			takeFile(&spec, args)
			if !slices.Contains(layoutFormats, format) {
				return usage.Errorf("--to must be csv, sinalgo or ns2, not %q", format)
			}
			if spec.File == "" && slices.Contains(layoutFormats, spec.Format) {
				return usage.Errorf("--format says how a file is read; to write %s, use --to %[1]s", spec.Format)
			}
			if round > 1 && cmp.Or(spec.Mobility, "none") == "none" {
				shell.Warn(cmd.ErrOrStderr(), "--at has no effect with --mobility none")
			}
			files := outputs{inputs: args}
			defer files.discard()
			file := files.create(path)
			if files.err != nil {
				return files.err
			}
			write := func(w io.Writer) error { return writeLayout(cmd, w, spec, round, format) }
			if file != nil {
				return fill(file, write)
			}
			out := bufio.NewWriterSize(cmd.OutOrStdout(), 1<<16)
			return cmp.Or(write(out), out.Flush())
		},
	}
	addSpecFlags(cmd, &spec, "stations", "radio", "movement", "computing")
	cmd.Flags().Var(roundValue{&round}, "at", "the `round` whose positions to print")
	cmd.Flags().StringVar(&format, "to", "csv", "the `format` to write: csv, sinalgo or ns2")
	cmd.Flags().StringVar(&path, "out", "", "write to this `file` in place of standard output")
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("to", cobra.FixedCompletions(layoutFormats, cobra.ShellCompDirectiveNoFileComp)))
	addProfiles(cmd, noInputs)
	return cmd
}

func writeLayout(cmd *cobra.Command, w io.Writer, spec bench.Spec, round int64, format string) error {
	if spec.Range != 0 || spec.Noise != 0 {
		site, err := spec.Load(cmd.Context())
		if err != nil {
			return err
		}
		tellHowRead(cmd, spec, site.File)
		tellAbsent(cmd, spec, site.File.Trace, round)
		return writePositions(cmd, w, &position.File{Points: positionsAt(site.Points, site.Changes.Paths, round), IDs: site.File.IDs, Powers: site.File.Powers}, format)
	}
	file, err := spec.Positions()
	if err != nil {
		return err
	}
	if file.Geographic && spec.Jitter > 0 {
		return usage.Errorf("--jitter cannot be written back as latitudes and longitudes; add --range to get coordinates in ranges")
	}
	paths, err := spec.Paths(file)
	if err != nil {
		return err
	}
	tellHowRead(cmd, spec, file)
	tellAbsent(cmd, spec, file.Trace, round)
	if file.Geographic && paths != nil && format != "csv" {
		shell.Warn(cmd.ErrOrStderr(), "the map is centered on the stations of this round, so another round gets another")
	}
	file.Points = positionsAt(file.Points, paths, round)
	return writePositions(cmd, w, file, format)
}

// positionsAt returns where stations are during a round. The paths may be nil.
func positionsAt(start spatial.Points, paths mobility.Paths, round int64) spatial.Points {
	if paths == nil {
		return start
	}
	points := spatial.NewPoints(start.Len(), start.Dim())
	paths.At(round, points, 0, points.Len())
	return points
}

func tellAbsent(cmd *cobra.Command, spec bench.Spec, trace *mobility.Trace, round int64) {
	if trace == nil || trace.Stays == nil {
		return
	}
	absent := len(trace.Ends)
	for _, stay := range trace.Stays {
		if trace.Round(stay.From, spec.RoundTime) <= round && round < trace.Round(stay.Until, spec.RoundTime) {
			absent--
		}
	}
	if absent > 0 {
		shell.Warn(cmd.ErrOrStderr(), fmt.Sprintf("round %d lacks %s, listed where last seen, or where first seen later", round, counted(absent, "station")))
	}
}

func writePositions(cmd *cobra.Command, w io.Writer, file *position.File, format string) error {
	if file.Powers != nil && format != "csv" {
		shell.Warn(cmd.ErrOrStderr(), "the powers are left out, as only csv has a place for them")
	}
	if format == "sinalgo" {
		shift, size := file.SinalgoField()
		if shift != (spatial.Point{}) {
			shell.Warn(cmd.ErrOrStderr(), fmt.Sprintf("Sinalgo has no negative coordinates, so all stations are shifted by %v, %v, %v", shift[0], shift[1], shift[2]))
		}
		cmd.PrintErrf("Sinalgo crops to its field, which must be at least dimX=%.0f, dimY=%.0f, dimZ=%.0f\n", size[0], size[1], size[2])
	}
	return file.Write(w, format)
}

// tellHowRead is for the commands whose output has no place for it.
func tellHowRead(cmd *cobra.Command, spec bench.Spec, file *position.File) {
	if spec.File != "" {
		cmd.PrintErrf("%s: %s, read as %s\n", spec.File, counted(file.Points.Len(), "station"), file.Summary)
	}
	for _, text := range file.Warnings {
		shell.Warn(cmd.ErrOrStderr(), text)
	}
}
