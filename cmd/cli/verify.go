package cli

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/study/law"
	"github.com/sinrsim/sinrsim/internal/study/sweep"
	"github.com/sinrsim/sinrsim/internal/study/verify"
	"github.com/sinrsim/sinrsim/protocol"
)

func verifyCommand(sim sweep.Simulator) *cobra.Command {
	spec, setup := bench.DefaultSpec(), verify.Setup{Simulator: sim}
	spec.Layout = "knots"
	var question verify.Question
	var of, bound string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "verify",
		Short: "Settle whether a protocol keeps its bound on the rounds",
		Long: `Run a protocol on networks of growing size n and diameter D, and judge whether its rounds
outgrow a bound: by default the paper's theorem, or the one that your own protocol declares.
Sizes and seeds are added until the verdict is firm or the budget ends:
  consistent    the bound and terms of lower order explain the rounds
  exceeds       the rounds need a term that grows faster
  inconclusive  the runs cannot tell; the answer says what would

The runs are kept as an ordinary sweep, and the same command goes on from them. The exit
status is 0 whatever the verdict.`,
		Example: `  sinrsim verify
  sinrsim verify --protocol nosbroadcast --budget 1m --out out/nosbroadcast
  sinrsim verify --of spread_rounds --law diameter --json`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if question.Budget < time.Second {
				return usage.Errorf("--budget must be a second or more, such as 30s or 10m")
			}
			if err := takeSettings(&setup, spec, cmd.Flags()); err != nil {
				return err
			}
			if question.Claims, err = askedClaims(spec.Protocol, of, bound); err != nil {
				return err
			}
			question.Cores = setup.Limits.Cores
			progress := newVerifyProgress(cmd.ErrOrStderr(), question.Budget)
			setup.Warn, setup.Ran, setup.Looked = sweepWarner(cmd), progress.ran, progress.looked
			answer, err := verify.Run(cmd.Context(), question, setup)
			if progress.close(); cmd.Context().Err() != nil {
				fmt.Fprint(cmd.ErrOrStderr(), "\nthe finished runs are kept, and the same command goes on from them")
			}
			if err != nil {
				return err
			}
			if asJSON {
				return json.NewEncoder(cmd.OutOrStdout()).Encode(answer)
			}
			_, err = fmt.Fprint(cmd.OutOrStdout(), answer)
			return err
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&bound, "law", "", "the bound, a sum of `terms` as for fit (default: the protocol's own)")
	flags.StringVar(&of, "of", "rounds", "the `column` to judge, or an expression over columns")
	flags.DurationVar(&question.Budget, "budget", 3*time.Minute, "the most time to spend")
	flags.StringVar(&setup.Dir, "out", "", "the `folder` for the runs and figures (default: verify-PROTOCOL-HASH)")
	flags.Var(&setup.Limits.Memory, "memory", "memory budget, such as 8G (default: 3/4 of what there is)")
	flags.BoolVar(&asJSON, "json", false, "print one JSON object in place of text")
	addSpecFlags(cmd, &spec, "layout", "dim", "ratio", "groups", "every", "seed", "radio",
		"mobility", "speed", "pause", "move-every", "stop-rate", "start-rate", "protocol", "constants", "computing")
	if flags.Lookup("mix-builds") == nil { // a user's parameter wins
		flags.BoolVar(&setup.MixBuilds, "mix-builds", false, "add to a folder that has results of another build")
	}
	return cmd
}

// takeSettings passes the flags of run on to every run.
func takeSettings(setup *verify.Setup, spec bench.Spec, flags *pflag.FlagSet) error {
	if spec.WakeFile+spec.InputsFile != "" {
		return usage.Errorf("verify makes networks of many sizes, so no file can list their stations")
	}
	if err := spec.Validate(); err != nil {
		return err
	}
	setup.Protocol, setup.Layout, setup.Dim, setup.Flags = spec.Protocol, spec.Layout, spec.Dim, map[string]string{}
	flags.Visit(func(f *pflag.Flag) {
		matters := f.Value.String() != f.DefValue || f.Name == "wake" && protocol.Describe(spec.Protocol).Registered
		if groupOf(f) != "" && matters && !slices.Contains([]string{"protocol", "layout", "workers"}, f.Name) {
			setup.Flags[f.Name] = f.Value.String()
		}
	})
	if spec.Protocol == "sbroadcast" && !protocol.Describe(spec.Protocol).Registered && !protocol.Describe("sbroadcast-uncolored").Registered {
		setup.Control = "sbroadcast-uncolored"
	}
	setup.Limits.Cores = cmp.Or(spec.Workers, runtime.GOMAXPROCS(0))
	setup.Limits.Memory, setup.Limits.ChildArgs = cmp.Or(setup.Limits.Memory, sweep.DefaultMemory()), childArgs()
	// Other settings or other code get another folder, so that the command never needs --out.
	setup.Dir = cmp.Or(setup.Dir, fmt.Sprintf("verify-%s-%.3x", spec.Protocol, sha256.Sum256([]byte(setup.Header()+setup.Simulator.Code()))))
	return nil
}

// askedClaims returns the claim on a column, and those on its parts if it is the total. A law, if given,
// replaces theirs.
func askedClaims(name, of, bound string) ([]law.Claim, error) {
	claims := claimsOf(name)
	if claims == nil && bound == "" {
		return nil, usage.Errorf("%s declares no bound; give one, such as --law 'diameter*log(n)'", name)
	}
	switch i := slices.IndexFunc(claims, func(c law.Claim) bool { return c.Of == of }); {
	case i < 0:
		claims = []law.Claim{{Of: of, Law: protocol.Describe(name).Bound}}
	case i > 0:
		claims = claims[i : i+1]
	}
	for i := range claims {
		claims[i].Law = cmp.Or(bound, claims[i].Law)
	}
	_, err := law.Parse(claims[0].Law)
	return claims, err
}
