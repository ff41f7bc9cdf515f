package cli

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/cmd/internal/shell"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/position"
)

var layoutFormats = []string{"csv", "sinalgo", "ns2"}

func layoutCommand() *cobra.Command {
	spec := bench.DefaultSpec()
	var format, path string
	cmd := &cobra.Command{
		Use:   "layout [FILE]",
		Short: "Print a generated layout, or convert a position file",
		Long: `Print a generated layout as CSV id,x,y[,z] at full precision, or convert the position file FILE.
A file keeps its units, unless a range is given: then the coordinates are in ranges.`,
		Example: `  sinrsim layout --layout knots --n 2000 > knots.csv
  sinrsim layout stations.xlsx --to sinalgo --out stations.pos`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			takeFile(&spec, args)
			if !slices.Contains(layoutFormats, format) {
				return usage.Errorf("--to must be csv, sinalgo or ns2, not %q", format)
			}
			if spec.File == "" && slices.Contains(layoutFormats, spec.Format) {
				return usage.Errorf("--format says how a file is read; to write %s, use --to %[1]s", spec.Format)
			}
			files := outputs{inputs: args}
			defer files.discard()
			file := files.create(path)
			if files.err != nil {
				return files.err
			}
			write := func(w io.Writer) error { return writeLayout(cmd, w, spec, format) }
			if file != nil {
				return fill(file, write)
			}
			out := bufio.NewWriterSize(cmd.OutOrStdout(), 1<<16)
			return cmp.Or(write(out), out.Flush())
		},
	}
	addSpecFlags(cmd, &spec, "stations", "radio", "computing")
	cmd.Flags().StringVar(&format, "to", "csv", "the `format` to write: csv, sinalgo or ns2")
	cmd.Flags().StringVar(&path, "out", "", "write to this `file` in place of standard output")
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("to", cobra.FixedCompletions(layoutFormats, cobra.ShellCompDirectiveNoFileComp)))
	addProfiles(cmd, noInputs)
	return cmd
}

func writeLayout(cmd *cobra.Command, w io.Writer, spec bench.Spec, format string) error {
	if spec.Range != 0 || spec.Noise != 0 {
		site, err := spec.Load(cmd.Context())
		if err != nil {
			return err
		}
		tellHowRead(cmd, spec, site.File)
		return writePositions(cmd, w, &position.File{Points: site.Points, IDs: site.File.IDs, Powers: site.File.Powers}, format)
	}
	file, err := spec.Positions()
	if err != nil {
		return err
	}
	if file.Geographic && spec.Jitter > 0 {
		return usage.Errorf("--jitter cannot be written back as latitudes and longitudes; add --range to get coordinates in ranges")
	}
	tellHowRead(cmd, spec, file)
	return writePositions(cmd, w, file, format)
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
