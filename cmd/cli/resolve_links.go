package cli

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/cmd/internal/shell"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/idfile"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial/position"
)

// linkFlags are those of resolve --links.
type linkFlags struct {
	links, factors string
	tolerance      float64
	threshold      float64
	received       bool
}

func (l *linkFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&l.links, "links", "", "print the SINR of the links in this `file`, a table round,sender,receiver with an optional power")
	flags.Float64Var(&l.tolerance, "tolerance", kernel.DefaultTolerance, "with --links: the greatest relative `error`, or for a chance the absolute one")
	// A threshold is written as β is.
	ratio, like := bench.Spec{}, pflag.NewFlagSet("", pflag.ContinueOnError)
	ratio.AddAllFlags(like)
	flags.Func("threshold", "with --links: add whether each reaches this `SINR`, such as 0.5 or -3dB, and its chance to under fading", func(text string) error {
		err := like.Lookup("beta").Value.Set(text)
		l.threshold = ratio.Beta
		return err
	})
	flags.BoolVar(&l.received, "received", false, "with --links: add the sum of the senders' gains at each receiver")
	flags.StringVar(&l.factors, "factors", "", "with --links: a `file` with a table sender,receiver,factor, which multiplies those pairs' gains")
	for _, other := range []string{"stream", "count", "levels", "explain", "plot"} {
		cmd.MarkFlagsMutuallyExclusive("links", other)
	}
}

func (l *linkFlags) check(flags *pflag.FlagSet) error {
	for _, name := range []string{"tolerance", "threshold", "received", "factors"} {
		if flags.Changed(name) && l.links == "" {
			return usage.Errorf("--%s needs --links", name)
		}
	}
	switch {
	case flags.Changed("links") && l.links == "":
		return usage.Errorf("--links needs a file, or - for standard input")
	case flags.Changed("threshold") && !(l.threshold > 0 && l.threshold <= math.MaxFloat64):
		return usage.Errorf("--threshold must be a ratio above 0, not %g", l.threshold)
	case !(l.tolerance >= kernel.LeastTolerance && l.tolerance <= kernel.MostTolerance):
		return usage.Errorf("--tolerance must be from %g to %g, not %g", kernel.LeastTolerance, kernel.MostTolerance, l.tolerance)
	}
	return nil
}

// linkAnswers answers a table of links, round by round.
type linkAnswers struct {
	linkFlags
	*linkTable
	site    *changingSite
	factors []kernel.Factor
	powers  []float64 // by station, if the table has any

	// By row:
	sinr, success, total []float64
	decodes              []bool
}

// printLinks is resolve --links.
func (r *resolveFlags) printLinks(cmd *cobra.Command) error {
	site, err := r.load(cmd)
	if err != nil {
		return err
	}
	a := &linkAnswers{linkFlags: r.linkFlags, site: site}
	if a.linkTable, err = readLinks(r.links, site.Site, r.only); err != nil {
		return err
	}
	if a.factors, err = readFactors(r.factors, site.Site); err != nil {
		return err
	}
	if err := site.open(r.spec.Options); err != nil {
		return err
	}
	defer a.site.resolver.Close()
	r.warn(cmd, site)
	rows := len(a.rows)
	if rows == 0 {
		shell.Warn(cmd.ErrOrStderr(), a.name+" has no links")
	}
	a.sinr, a.success, a.total, a.decodes = make([]float64, rows), make([]float64, rows), make([]float64, rows), make([]bool, rows)
	if err := a.answerAll(cmd.Context(), r.rounds); err != nil {
		return err
	}
	return a.print(cmd.OutOrStdout(), site.File.IDs, r.json)
}

// answerAll takes a round's senders from the file of rounds, if there is one, and else from its links.
func (a *linkAnswers) answerAll(ctx context.Context, rounds string) error {
	left := map[int64][]int{}
	for i, row := range a.rows {
		left[row.round] = append(left[row.round], i)
	}
	if rounds == "" {
		for _, number := range slices.Sorted(maps.Keys(left)) {
			var senders []int
			for _, i := range left[number] {
				senders = append(senders, a.rows[i].Sender)
			}
			slices.Sort(senders)
			if err := cmp.Or(ctx.Err(), a.answer(number, slices.Compact(senders), left[number])); err != nil {
				return err
			}
		}
		return nil
	}
	in, err := text.OpenFile(rounds)
	if err != nil {
		return err
	}
	defer in.Close()
	var number int64
	err = idfile.Rounds(in, rounds, idfile.Stations{IDs: a.site.File.IDs, N: a.site.Points.Len()}, func(senders []int) error {
		number++
		defer delete(left, number)
		return cmp.Or(ctx.Err(), a.answer(number, senders, left[number]))
	})
	if err == nil && len(left) > 0 {
		return usage.Errorf("%s has links in round %d, but %s has only %s", a.name, slices.Min(slices.Collect(maps.Keys(left))), text.Name(rounds), counted(number, "round"))
	}
	return err
}

// answer fills in the answers of one round's rows.
func (a *linkAnswers) answer(number int64, senders, rows []int) (err error) {
	if len(rows) == 0 {
		return nil
	}
	round, err := a.site.round(number, senders, nil)
	if err != nil {
		return err
	}
	links, receivers := make([]kernel.Link, len(rows)), make([]int, len(rows))
	for i, row := range rows {
		links[i], receivers[i] = a.rows[row].Link, a.rows[row].Receiver
	}
	if a.hasPowers {
		defer a.resetPowers(rows)
		if round.Powers, err = a.setPowers(rows); err != nil {
			return err
		}
	}
	sinr, err := a.site.resolver.SINR(round, links, a.tolerance, a.factors...)
	scatter(a.sinr, rows, sinr)
	if err == nil && a.threshold > 0 {
		decodes, first := a.site.resolver.Decodes(round, links, []float64{a.threshold}, a.factors...)
		success, second := a.site.resolver.Success(round, links, []float64{a.threshold}, a.tolerance, a.factors...)
		scatter(a.decodes, rows, decodes)
		scatter(a.success, rows, success)
		err = cmp.Or(first, second)
	}
	if err == nil && a.received {
		var total []float64
		total, err = a.site.resolver.Received(round, receivers, a.tolerance, a.factors...)
		scatter(a.total, rows, total)
	}
	return err
}

func scatter[T any](into []T, places []int, values []T) {
	for i, value := range values {
		into[places[i]] = value
	}
}

// setPowers returns the stations' powers, with those that some rows give their senders.
func (a *linkAnswers) setPowers(rows []int) ([]float64, error) {
	if a.powers == nil {
		if a.powers = slices.Clone(a.site.Powers); a.powers == nil {
			a.powers = slices.Repeat([]float64{1}, a.site.Points.Len())
		}
	}
	for _, i := range rows {
		a.powers[a.rows[i].Sender] = a.rows[i].power
	}
	for _, i := range rows {
		if row := a.rows[i]; a.powers[row.Sender] != row.power {
			return nil, usage.Errorf("%s:%d: station %s has two powers in round %d", a.name, row.line, a.site.File.IDs.Text(row.Sender), row.round)
		}
	}
	return a.powers, nil
}

func (a *linkAnswers) resetPowers(rows []int) {
	for _, i := range rows {
		sender := a.rows[i].Sender
		if a.powers[sender] = 1; a.site.Powers != nil {
			a.powers[sender] = a.site.Powers[sender]
		}
	}
}

// print writes the rows in the table's order.
func (a *linkAnswers) print(w io.Writer, ids position.IDs, json bool) error {
	type column struct {
		name   string
		append func(line []byte, row int) []byte
	}
	appendID := ids.AppendCSV
	if json {
		appendID = ids.AppendJSON
	}
	numbers := func(name string, values []float64) column {
		return column{name, func(line []byte, row int) []byte {
			if math.IsInf(values[row], 1) {
				return append(line, map[bool]string{false: "inf", true: "null"}[json]...)
			}
			return strconv.AppendFloat(line, values[row], 'g', 3-int(math.Floor(math.Log10(a.tolerance))), 64)
		}}
	}
	columns := []column{
		{"round", func(line []byte, row int) []byte { return strconv.AppendInt(line, a.rows[row].round, 10) }},
		{"sender", func(line []byte, row int) []byte { return appendID(line, a.rows[row].Sender) }},
		{"receiver", func(line []byte, row int) []byte { return appendID(line, a.rows[row].Receiver) }},
		numbers("sinr", a.sinr),
	}
	if a.threshold > 0 {
		columns = append(columns, column{"decodes", func(line []byte, row int) []byte { return strconv.AppendBool(line, a.decodes[row]) }}, numbers("success", a.success))
	}
	if a.received {
		columns = append(columns, numbers("received", a.total))
	}

	out := bufio.NewWriterSize(w, 1<<16)
	if json {
		out.WriteString(`{"links":[`)
	} else {
		for i, c := range columns {
			fmt.Fprintf(out, "%s%s", separate(nil, i), c.name)
		}
		out.WriteByte('\n')
	}
	for row := range a.rows {
		line, end := out.AvailableBuffer(), byte('\n')
		if json {
			line, end = append(separate(line, row), '{'), '}'
		}
		for i, c := range columns {
			if line = separate(line, i); json {
				line = append(strconv.AppendQuote(line, c.name), ':')
			}
			line = c.append(line, row)
		}
		out.Write(append(line, end))
	}
	if json {
		out.WriteString("]}\n")
	}
	return out.Flush()
}
