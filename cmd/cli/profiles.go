package cli

import (
	"cmp"
	"runtime"
	"runtime/pprof"

	"github.com/spf13/cobra"
)

// addProfiles gives a command --cpuprofile and --memprofile. Call it once RunE is set. inputs
// returns the files that the command reads besides its arguments.
func addProfiles(cmd *cobra.Command, inputs func() []string) {
	var cpuPath, memoryPath string
	cmd.Flags().StringVar(&cpuPath, "cpuprofile", "", "write a CPU profile for pprof to this `file`")
	cmd.Flags().StringVar(&memoryPath, "memprofile", "", "write a memory profile for pprof to this `file`")
	run := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		files := outputs{inputs: append(inputs(), args...)}
		defer files.discard()
		cpu, memory := files.create(cpuPath), files.create(memoryPath)
		if files.err != nil {
			return files.err
		}
		if cpu != nil {
			if err := pprof.StartCPUProfile(cpu); err != nil {
				return err
			}
		}
		err := run(cmd, args)
		if pprof.StopCPUProfile(); memory != nil {
			runtime.GC()
			err = cmp.Or(pprof.Lookup("allocs").WriteTo(memory, 0), err)
		}
		return cmp.Or(files.commit(), err)
	}
}

func noInputs() []string { return nil }
