package cli

import (
	"cmp"
	"io"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/cmd/internal/shell"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/outfile"
	"github.com/sinrsim/sinrsim/internal/view/picture"
	"github.com/sinrsim/sinrsim/internal/view/replay"
	"github.com/sinrsim/sinrsim/protocol"
)

type runFlags struct {
	spec                        bench.Spec
	json, messages              bool
	stations, trace, plot, html string
	title                       string
	panels                      []string
}

func runCommand() *cobra.Command {
	r := runFlags{spec: bench.DefaultSpec()}
	cmd := &cobra.Command{
		Use:   "run [FILE]",
		Short: "Run a protocol on a generated layout or a position file",
		Long: `Run a protocol on the stations of FILE ("-" for standard input), or on a generated layout.
The exit status is 1 if the protocol fails.`,
		Example: `  sinrsim run --n 1e6
  sinrsim run stations.csv --range auto --plot run.png --html run.html
  sinrsim run --protocol leader --layout knots --n 2000 --audit --json`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			takeFile(&r.spec, args)
			return r.run(cmd)
		},
	}
	addSpecFlags(cmd, &r.spec, "stations", "radio", "movement", "failures", "protocol", "constants", "computing")
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.SortFlags = false
	flags.BoolVar(&r.json, "json", false, "print one JSON object in place of text")
	flags.StringVar(&r.stations, "stations", "", "write a row for each station to this CSV `file`")
	flags.StringVar(&r.trace, "trace", "", "write every round's senders and receptions to this `file`, as JSON lines")
	flags.BoolVar(&r.messages, "trace-messages", false, "add the messages of your own protocol to --trace")
	flags.StringVar(&r.plot, "plot", "", "draw the run to this .png, .svg or .pdf `file`")
	flags.StringVar(&r.html, "html", "", "write a page that replays the run to this `file`")
	flags.StringVar(&r.title, "title", "", "the `text` above --plot and --html; \"\" for none (default the protocol, size and seed)")
	flags.StringSliceVar(&r.panels, "panels", nil, "the `names` of --plot's panels, in order: informed_round, color, power, by-round, or a protocol's outputs")
	cmd.Flags().AddFlagSet(flags) // which yields to a parameter of the same name
	addProfiles(cmd, r.inputs)
	return cmd
}

func (r *runFlags) inputs() []string {
	return []string{r.spec.File, r.spec.WakeFile, r.spec.InputsFile, r.spec.Events, r.spec.Jammers}
}

func (r *runFlags) run(cmd *cobra.Command) error {
	format, err := plotFormat(r.plot)
	if err := cmp.Or(r.spec.Validate(), err, r.checkOutputs(cmd)); err != nil {
		return err
	}
	files := outputs{inputs: r.inputs()}
	defer files.discard()
	stations, trace, plot, page := files.create(r.stations), files.create(r.trace), files.create(r.plot), files.create(r.html)
	if files.err != nil {
		return files.err
	}

	status := newStatusLine(cmd.ErrOrStderr())
	defer status.end()
	hooks := status.hooks()
	var tracing *tracer
	var traffic *replay.Traffic
	if trace != nil {
		tracing = &tracer{out: trace, messages: r.messages}
	}
	if page != nil && hasTimeline(r.spec.Protocol) {
		traffic = &replay.Traffic{}
	}
	follow(&hooks, tracing, traffic, foldsColoring(r.spec.Protocol))
	var changes replay.Changes
	if page != nil {
		followSwitches(&hooks, &changes)
	}
	result, err := bench.Run(cmd.Context(), r.spec, hooks)
	if err != nil {
		return err
	}

	// One output that fails takes neither the others nor the summary with it.
	status.set("writing", 0, 0)
	err = cmp.Or(
		fill(trace, func(io.Writer) error { return tracing.end(result.Rounds) }),
		fill(stations, func(w io.Writer) error { return writeStations(w, result) }),
		fill(plot, func(w io.Writer) error { return picture.WriteRun(w, format, r.pictureOf(cmd, result)) }),
		fill(page, func(w io.Writer) error { return r.writeReplay(cmd, w, result, traffic, &changes) }),
	)
	status.end()
	if r.json {
		err = cmp.Or(err, printJSON(cmd.OutOrStdout(), result))
	} else {
		err = cmp.Or(err, printSummary(cmd.OutOrStdout(), r.spec, result))
	}
	if err == nil && !result.Success {
		return shell.ErrFailed
	}
	return err
}

func (r *runFlags) checkOutputs(cmd *cobra.Command) error {
	switch {
	case r.messages && r.trace == "":
		return usage.Errorf("--trace-messages needs --trace")
	case r.messages && !protocol.Describe(r.spec.Protocol).Registered:
		return usage.Errorf("--trace-messages is for a protocol of your own; the messages of %s say nothing but that they were heard", r.spec.Protocol)
	case r.panels != nil && r.plot == "":
		return usage.Errorf("--panels needs --plot")
	case cmd.Flags().Changed("title") && r.plot == "" && r.html == "":
		return usage.Errorf("--title needs --plot or --html")
	}
	return picture.CheckPanels(r.panels, protocol.Outputs(r.spec.Protocol))
}

// fill writes and commits a file that may not have been asked for.
func fill(file *outfile.File, write func(io.Writer) error) error {
	if file == nil {
		return nil
	}
	if err := write(file); err != nil {
		return err
	}
	return file.Commit()
}
