package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/sinrsim/sinrsim/internal/study/slurm"
	"github.com/sinrsim/sinrsim/internal/study/sweep"
)

type sweepStatus struct {
	sweep.Counts
	Builds []string      `json:"builds"`
	Tables []tableStatus `json:"tables"`
	Tasks  []slurm.Task  `json:"slurm_tasks"`
}

type tableStatus struct {
	Name string `json:"name"`
	sweep.Counts
}

func statusCommand(sim sweep.Simulator) *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "status DIR",
		Short: "Say which of a sweep's runs are done, queued in Slurm, or missing",
		Example: `  sinrsim status out
  sinrsim status out --json`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			s, err := sweep.Open(sim, args[0], sweepWarner(cmd))
			if err != nil {
				return err
			}
			tasks, queued, err := slurm.Queue(cmd.Context(), s.Dir)
			if err != nil {
				s.Warn(fmt.Sprintf("%v; queued runs count as missing", err))
			}
			records, err := s.Records()
			if err != nil {
				return err
			}
			status := sweepStatus{Counts: records.Count(s.Plan, "", queued), Builds: s.Builds(), Tasks: tasks}
			for _, name := range s.Plan.Spec.TableNames() {
				status.Tables = append(status.Tables, tableStatus{name, records.Count(s.Plan, name, queued)})
			}
			if asJSON {
				return json.NewEncoder(cmd.OutOrStdout()).Encode(status)
			}
			_, err = cmd.OutOrStdout().Write(status.text())
			return err
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object in place of text")
	return cmd
}

func (s sweepStatus) text() []byte {
	var text bytes.Buffer
	w := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "%s\nbuild: %s\n\ntable\truns\tok\tfailed\ttimeout\terror\tqueued\tmissing\n", s.Counts, strings.Join(s.Builds, ", "))
	for _, t := range s.Tables {
		fmt.Fprintf(w, "%s\t%d\t%d\t%d\t%d\t%d\t%d\t%d\n", t.Name, t.Runs, t.OK, t.Failed, t.Timeout, t.Error, t.Queued, t.Missing)
	}
	if len(s.Tasks) > 0 {
		fmt.Fprint(w, "\nSlurm job\tstate\ttasks\n")
	}
	var order []string
	counts := map[string]int{}
	for _, task := range s.Tasks {
		row := task.Job + "\t" + strings.ToLower(task.State)
		if counts[row]++; counts[row] == 1 {
			order = append(order, row)
		}
	}
	for _, row := range order {
		fmt.Fprintf(w, "%s\t%d\n", row, counts[row])
	}
	w.Flush()
	return text.Bytes()
}
