package cli

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/cmd/internal/shell"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/idfile"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/protocol"
)

type resolveFlags struct {
	spec                  bench.Spec
	rounds, explain, plot string
	channels              string
	only                  int64
	count, levels, json   bool
	stream, binary        bool
	noNoise               bool
	linkFlags
}

// roundPrinter prints the answer for one round after another.
type roundPrinter interface {
	print(kernel.Round) error
	end() error
}

func resolveCommand() *cobra.Command {
	r := resolveFlags{spec: bench.DefaultSpec()}
	cmd := &cobra.Command{
		Use:   "resolve [FILE] --rounds F",
		Short: "Say who hears whom in given rounds, or the SINR of given links",
		Long: `Say who hears whom among the stations of FILE, or of a generated layout.

Each line of F is one round, and lists who sends in it: ids with spaces between. An empty line is a
round in which nobody sends. The output is CSV round,receiver,sender.

With --stream, another program can drive the rounds: each line of standard input is answered with
one line of JSON before the next is read.

With the flags of movement, failures and jammers, each round is that of a run with the same flags
and seed. A station that is stopped neither sends nor hears.

With --links, the output is CSV round,sender,receiver,sinr. A round's senders are those of its
links, or with --rounds those of its line there.`,
		Example: `  sinrsim resolve stations.csv --range 50 --rounds rounds.txt
  echo 3 9 40 | sinrsim resolve --n 200 --density 8 --rounds - --count --plot round.png
  sinrsim resolve stations.csv --range 50 --rounds rounds.txt --round 2 --explain 17
  sinrsim resolve stations.csv --range 50 --rounds rounds.txt --power-column tx_db --fading rayleigh
  sinrsim resolve stations.csv --range 50 --links links.csv --threshold -3dB`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			takeFile(&r.spec, args)
			return r.run(cmd)
		},
	}
	addSpecFlags(cmd, &r.spec, "stations", "radio", "movement", "failures", "computing")
	flags := cmd.Flags()
	flags.StringVar(&r.rounds, "rounds", "", "the `file` of rounds, or - for standard input")
	flags.StringVar(&r.channels, "channels", "", "a `file` with a table id,channel, and optionally the round from which a row holds; other stations are on 0")
	flags.Int64Var(&r.only, "round", 0, "resolve only round `N`, counted from 1")
	flags.BoolVar(&r.count, "count", false, "print CSV round,heard")
	flags.BoolVar(&r.levels, "levels", false, "print CSV round,station,level: each listener's total received power, in whole dB over the noise")
	flags.StringVar(&r.explain, "explain", "", "say why the station with this `id` did or did not hear")
	flags.StringVar(&r.plot, "plot", "", "draw the reception zones of the first round, or of --round, to this .png, .svg or .pdf `file`")
	flags.BoolVar(&r.json, "json", false, "print one JSON object in place of CSV or text")
	flags.BoolVar(&r.stream, "stream", false, "answer each round at once, with a line of JSON; --rounds is then - by default")
	flags.BoolVar(&r.binary, "binary", false, "with --stream: read and write binary frames, as the Python package does")
	noise := flags.Lookup("noise")
	noise.Value, noise.Usage = noiseOrNone{noise.Value, &r.noNoise}, noise.Usage+", or 0 for none"
	r.linkFlags.add(cmd)
	cmd.MarkFlagsOneRequired("rounds", "stream", "links")
	for _, pair := range [][]string{
		{"count", "explain", "levels"}, {"stream", "explain"}, {"stream", "round"}, {"channels", "plot"},
		{"binary", "rounds"}, {"binary", "count"}, {"binary", "plot"}, {"binary", "json"}, {"binary", "levels"},
	} {
		cmd.MarkFlagsMutuallyExclusive(pair...)
	}
	addProfiles(cmd, r.inputs)
	return cmd
}

func (r *resolveFlags) inputs() []string {
	return []string{r.spec.File, r.rounds, r.links, r.factors, r.channels, r.spec.Events, r.spec.Jammers}
}

// noiseOrNone lets --noise be 0, which only given rounds can do without.
type noiseOrNone struct {
	pflag.Value
	none *bool
}

func (n noiseOrNone) Set(text string) error {
	power, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if *n.none = err == nil && power == 0; *n.none {
		return nil
	}
	return n.Value.Set(text)
}

func (r *resolveFlags) load(cmd *cobra.Command) (*changingSite, error) {
	site, err := r.spec.Load(cmd.Context())
	if err != nil {
		return nil, err
	}
	site.Model.NoNoise = r.noNoise
	return newChangingSite(site, r.channels)
}

func (r *resolveFlags) run(cmd *cobra.Command) error {
	if r.stream {
		r.rounds = cmp.Or(r.rounds, "-")
	}
	format, err := plotFormat(r.plot)
	piped := slices.DeleteFunc(r.inputs(), func(path string) bool { return path != "-" })
	switch err := cmp.Or(err, r.linkFlags.check(cmd.Flags())); {
	case err != nil:
		return err
	case r.noNoise && (r.levels || r.plot != "" || r.explain != ""):
		return usage.Errorf("--levels, --explain and --plot measure by the noise, so they do not go with --noise 0")
	case r.noNoise && r.spec.Power != 0 && r.spec.PowerColumn == "":
		return usage.Errorf("with --noise 0 only the ratios of powers count, so leave out --power")
	case r.binary && !r.stream:
		return usage.Errorf("--binary needs --stream")
	case r.binary && slices.Contains([]string{r.channels, r.spec.Events, r.spec.Jammers}, "-"):
		return usage.Errorf("with --binary, standard input has the frames, so no file but the positions can come from there")
	case r.binary:
		return r.serveFrames(cmd)
	case r.rounds == "-" && r.spec.File == "-":
		return usage.Errorf("the positions and the rounds cannot both come from standard input")
	case len(piped) > 1:
		return usage.Errorf("only one file can come from standard input")
	case r.only < 0 || r.only == 0 && cmd.Flags().Changed("round"):
		return usage.Errorf("--round counts from 1")
	case r.links != "":
		return r.printLinks(cmd)
	}
	rounds, err := text.OpenFile(r.rounds)
	if err != nil {
		return err
	}
	defer rounds.Close()
	files := outputs{inputs: r.inputs()}
	defer files.discard()
	plot := files.create(r.plot)
	if files.err != nil {
		return files.err
	}
	site, err := r.load(cmd)
	if err != nil {
		return err
	}
	r.warn(cmd, site)

	drawn, err := r.printRounds(cmd, rounds, site)
	if err != nil {
		return err
	}
	return fill(plot, func(w io.Writer) error {
		if drawn == nil {
			return usage.Errorf("%s has no round to draw", r.rounds)
		}
		return drawRound(w, format, site.Site, r.spec.Options, site.Round(max(r.only, 1), drawn))
	})
}

func (r *resolveFlags) warn(cmd *cobra.Command, site *changingSite) {
	for _, warning := range site.File.Warnings {
		shell.Warn(cmd.ErrOrStderr(), warning)
	}
	if site.Model.Alpha <= site.GrowthDimension {
		shell.Warn(cmd.ErrOrStderr(), protocol.Caveat(site.Model, site.GrowthDimension))
	}
}

// printRounds returns the senders of the first round that it printed.
func (r *resolveFlags) printRounds(cmd *cobra.Command, rounds io.Reader, site *changingSite) (first []int, err error) {
	out := bufio.NewWriterSize(cmd.OutOrStdout(), 1<<16)
	var printer roundPrinter
	if r.explain != "" {
		station, err := site.Find(r.explain)
		if err != nil {
			return nil, fmt.Errorf("--explain: %w", err)
		}
		printer = &explainer{out: out, site: site, station: station, json: r.json}
	} else {
		if err := site.open(r.spec.Options); err != nil {
			return nil, err
		}
		defer site.resolver.Close()
		printer = r.newReceptionPrinter(out, site.resolver, site.File.IDs)
	}

	progress := statusWriter(cmd)
	if r.stream { // its pace is another program's
		progress = io.Discard
	}
	status := newStatusLine(progress)
	defer status.end()
	var round int64
	err = idfile.Rounds(rounds, r.rounds, idfile.Stations{IDs: site.File.IDs, N: site.Points.Len()}, func(senders []int) error {
		if round++; r.only != 0 && round != r.only {
			return nil
		}
		if status.set("resolving", round, 0); first == nil {
			first = append([]int{}, senders...)
		}
		asked, err := site.round(round, senders, nil)
		if err := cmp.Or(err, cmd.Context().Err()); err != nil {
			return err
		}
		return printer.print(asked)
	})
	if err == nil && r.only > round {
		err = usage.Errorf("--round %d: %s has only %s", r.only, r.rounds, counted(round, "round"))
	}
	if err == nil && round == 0 && !r.stream {
		shell.Warn(cmd.ErrOrStderr(), text.Name(r.rounds)+" has no rounds; each line is one, with the ids of its senders")
	}
	if err == nil {
		err = printer.end()
	} else if first == nil {
		return nil, err // not even the header
	}
	return first, cmp.Or(err, out.Flush())
}
