package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/harness/perf/hotspots"
	"github.com/sinrsim/sinrsim/internal/harness/perf/suite"
)

type profileOptions struct {
	options
	top int
}

func profileCommand() *cobra.Command {
	var o profileOptions
	cmd := &cobra.Command{
		Use:   "profile SCENE",
		Short: "Profile and trace the working tree, and say where the time went",
		Long: `Profile writes cpu.pprof, heap.pprof and trace.out for each benchmark that SCENE selects.
SCENE is a scene's name, or a regexp as for go test -bench.`,
		Example: `  sinrbench profile sparse
  sinrbench profile Round/scene=standard/workers=1 --benchtime 10s`,
		Args: cobra.ExactArgs(1),
		RunE: o.run,
	}
	o.addRunFlags(cmd, "5s")
	cmd.Flags().IntVar(&o.top, "top", 12, "how many functions to list")
	return cmd
}

func (o *profileOptions) run(cmd *cobra.Command, args []string) error {
	if o.top < 1 {
		return usage.Errorf("--top must be at least 1, not %d", o.top)
	}
	repo, err := o.open(cmd)
	if err != nil {
		return err
	}
	defer repo.Close()
	binary, err := repo.Build(cmd.Context(), suite.Commit{}, o.Package)
	var names []string
	if err == nil {
		names, err = binary.List(cmd.Context(), args[0])
	}
	if err != nil {
		return usage.Errorf("the working tree %w", err)
	}
	if len(names) == 0 {
		return usage.Errorf("no benchmark in %s matches %q", o.Package, args[0])
	}
	// pprof needs the binary to show assembly.
	program, err := os.ReadFile(binary.Path)
	if err != nil {
		return err
	}
	for _, name := range names {
		fmt.Fprintln(o.Progress, "profiling", name)
		if err := o.profile(cmd, binary, name); err != nil {
			return err
		}
		if err := o.save(filepath.Join(suite.FileName(name), "bench.test"), string(program)); err != nil {
			return err
		}
	}
	return nil
}

func (o *profileOptions) profile(cmd *cobra.Command, binary suite.Binary, name string) error {
	shown := filepath.Join(o.out, suite.FileName(name))
	folder, err := filepath.Abs(shown)
	if err != nil {
		return err
	}
	if err := makeWritable(folder); err != nil {
		return err
	}
	text, err := binary.Run(cmd.Context(), name, o.Benchtime,
		"-test.outputdir="+folder, "-test.cpuprofile=cpu.pprof", "-test.memprofile=heap.pprof", "-test.trace=trace.out")
	if err != nil {
		return usage.Errorf("the working tree %w", err)
	}
	cpu, err := hotspots.Load(filepath.Join(folder, "cpu.pprof"))
	if err != nil {
		return err
	}
	heap, err := hotspots.Load(filepath.Join(folder, "heap.pprof"))
	if err != nil {
		return err
	}

	out := cmd.OutOrStdout()
	for line := range strings.Lines(text) {
		if strings.HasPrefix(line, "Benchmark") {
			fmt.Fprintf(out, "%s\n\n", strings.Join(strings.Fields(line), " "))
		}
	}
	if err := hotspots.WriteTime(out, cpu, o.top); err != nil {
		return err
	}
	fmt.Fprintln(out)
	if err := hotspots.WriteMemory(out, heap, min(o.top, 5)); err != nil {
		return err
	}
	_, err = fmt.Fprintf(out, "\ncpu.pprof, heap.pprof and trace.out are in %s\n\n", shown)
	return err
}
