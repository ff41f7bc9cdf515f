package cli

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/cmd/internal/shell"
	"github.com/sinrsim/sinrsim/protocol"
)

type constantsReport struct {
	Alpha           float64        `json:"alpha"`
	Beta            float64        `json:"beta"`
	Epsilon         float64        `json:"epsilon"`
	GrowthDimension float64        `json:"growth_dimension"`
	Nu              int64          `json:"nu"`
	Practical       protocol.Plan  `json:"practical"`
	Proofs          *protocol.Plan `json:"proofs"` // null where the proofs do not apply
}

func constantsCommand() *cobra.Command {
	spec, asJSON := bench.DefaultSpec(), false
	cmd := &cobra.Command{
		Use:   "constants",
		Short: "Print the practical constants beside those of the paper's proofs",
		Example: `  sinrsim constants
  sinrsim constants --constants safe
  sinrsim constants --alpha 4 --beta 6dB --epsilon 0.2 --dim 3 --n 1e6`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := spec.Validate(); err != nil {
				return err
			}
			model, gamma, nu := spec.Model(), float64(spec.Dim), spec.Nu
			if nu == 0 {
				nu = int64(spec.N)
			}
			if caveat := protocol.Caveat(model, gamma); caveat != "" {
				shell.Warn(cmd.ErrOrStderr(), caveat)
			}
			r := constantsReport{model.Alpha, model.Beta, model.Epsilon, gamma, nu, spec.Constants.WithSet(spec.ConstantSet, model, gamma, nu).Plan(nu), nil}
			if proofs, ok := protocol.ProofPlan(model, gamma, nu); ok {
				r.Proofs = &proofs
			}
			if asJSON {
				return printJSON(cmd.OutOrStdout(), r)
			}
			return r.print(cmd.OutOrStdout())
		},
	}
	addSpecFlags(cmd, &spec, "n", "nu", "dim", "alpha", "beta", "epsilon", "constants")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object in place of text")
	return cmd
}

func (r constantsReport) print(w io.Writer) error {
	var text strings.Builder
	fmt.Fprintf(&text, "α = %g, β = %.6g, ε = %g, γ = %g, ν = %s\n\n", r.Alpha, r.Beta, r.Epsilon, r.GrowthDimension, grouped(r.Nu))
	table := tabwriter.NewWriter(&text, 0, 0, 3, ' ', 0)
	fmt.Fprintln(table, "\tpractical\tproofs")
	row := func(name string, of func(protocol.Plan) float64) {
		proofs := "none"
		if r.Proofs != nil {
			proofs = fmt.Sprintf("%.3g", of(*r.Proofs))
		}
		fmt.Fprintf(table, "%s\t%.7g\t%s\n", name, of(r.Practical), proofs)
	}
	for _, name := range []string{"C1", "c0", "c1", "c2", "c3", "c_prime", "c_eps", "p_max", "K", "a"} {
		row(name, func(p protocol.Plan) float64 { return p.Constants[name] })
	}
	row("rounds of one doubling", func(p protocol.Plan) float64 { return p.DoublingRounds })
	row("doublings", func(p protocol.Plan) float64 { return p.Doublings })
	row("rounds of the coloring", func(p protocol.Plan) float64 { return p.ColoringRounds })
	row("rounds of a window", func(p protocol.Plan) float64 { return p.Window })
	table.Flush()
	if p := r.Proofs; p != nil && p.Doublings == 0 {
		fmt.Fprintf(&text, "\nThe proofs' p_max is below their first probability until ν passes %.1g. So they double nothing\nhere: every station gets the color 2·p_max, and spreads for the window above.\n",
			p.Constants["C1"]/(2*p.Constants["p_max"]))
	}
	_, err := io.WriteString(w, text.String())
	return err
}
