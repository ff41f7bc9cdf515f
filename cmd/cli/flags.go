package cli

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/protocol"
	"github.com/sinrsim/sinrsim/spatial/layout"
	"github.com/sinrsim/sinrsim/spatial/position"
)

func groupOf(f *pflag.Flag) string { return strings.Join(f.Annotations["group"], "") }

// addSpecFlags gives a command those of a spec's flags that are named, or whose group is.
func addSpecFlags(cmd *cobra.Command, spec *bench.Spec, wanted ...string) {
	choices := map[string][]string{
		"layout": layout.Kinds(), "protocol": protocol.Names(), "format": position.Formats(),
		"metric": {"euclidean", "manhattan", "chebyshev", "torus"}, "simd": {"auto", "avx512", "avx2", "neon", "off"},
		"wake": {"one", "all", "random", "late", "none"}, "fading": {"none", "rayleigh"}, "range": {"auto"}, "dim": {"1", "2", "3"},
		"constants": {protocol.DefaultConstants, protocol.SafeConstants}, "mobility": {"none", "waypoint", "direction", "trace"},
	}
	all := pflag.NewFlagSet("", pflag.ContinueOnError)
	all.SortFlags, cmd.Flags().SortFlags = false, false
	spec.AddAllFlags(all)
	all.VisitAll(func(f *pflag.Flag) {
		if !slices.Contains(wanted, f.Name) && !slices.Contains(wanted, groupOf(f)) {
			return
		}
		if cmd.Flags().AddFlag(f); choices[f.Name] != nil {
			cobra.CheckErr(cmd.RegisterFlagCompletionFunc(f.Name, cobra.FixedCompletions(choices[f.Name], cobra.ShellCompDirectiveNoFileComp)))
		}
	})
	// The constants are c_eps and p_max in the output, so that spelling works here too.
	cmd.Flags().SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		return pflag.NormalizedName(strings.ReplaceAll(name, "_", "-"))
	})
}

// takeFile makes a command's argument, if it has one, the spec's position file.
func takeFile(spec *bench.Spec, args []string) {
	if len(args) > 0 {
		spec.File = args[0]
	}
}

// groupedUsage changes cobra's usage template to list flags under their groups' titles.
func groupedUsage(template string) string {
	cobra.AddTemplateFunc("groupedFlags", groupedFlags)
	return strings.Replace(template, "Flags:\n{{.LocalFlags.FlagUsages | trimTrailingWhitespaces}}", "{{groupedFlags .}}", 1)
}

func groupedFlags(cmd *cobra.Command) string {
	titles := map[string]string{
		"stations": "Stations", "radio": "Radio", "movement": "Movement", "failures": "Failures and jammers", "protocol": "Protocol",
		"constants": "Constants (default: see 'sinrsim constants')", "computing": "Computing (never changes a result)",
	}
	var order, sections []string
	groups := map[string]*pflag.FlagSet{}
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		title := cmp.Or(titles[groupOf(f)], "Flags")
		if groups[title] == nil {
			groups[title], order = pflag.NewFlagSet("", pflag.ContinueOnError), append(order, title)
			groups[title].SortFlags = false
		}
		groups[title].AddFlag(f)
	})
	for _, title := range order {
		sections = append(sections, title+":\n"+strings.TrimRight(groups[title].FlagUsagesWrapped(110), "\n "))
	}
	return strings.Join(sections, "\n\n")
}
