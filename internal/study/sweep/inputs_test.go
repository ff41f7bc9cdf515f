package sweep

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/study/plan"
	"github.com/sinrsim/sinrsim/internal/study/sweep/sweeptest"
)

// withFiles returns a started sweep of two runs, whose files hold "old", and a function that changes those.
func withFiles(t *testing.T, sim *sweeptest.Fake) (s *Sweep, jobs []Job, replace func()) {
	spec := sweeptest.Spec(t, "[[runs]]\nfile = 'p.csv'\nwake-file = 'w.csv'\nseeds = 2")
	write := func(text string) {
		for _, name := range []string{"p.csv", "w.csv"} {
			os.WriteFile(filepath.Join(filepath.Dir(spec), name), []byte(text), 0o666)
		}
	}
	write("old")
	s, err := New(sim, spec, t.TempDir(), func(string) {})
	if err != nil || s.Start(t.Context(), false) != nil {
		t.Fatal(err)
	}
	jobs, _ = s.Jobs()
	return s, jobs, func() { write("new") }
}

func execute(t *testing.T, s *Sweep, jobs []Job) (recorded int, err error) {
	err = s.Execute(t.Context(), jobs, Limits{Cores: 1, Memory: 1 << 30}, func(Job, Status) {})
	records, _ := s.Records()
	return len(records), err
}

func TestATaskReadsTheFilesAsTheyWereSubmitted(t *testing.T) {
	var read string
	sim := &sweeptest.Fake{Before: func(run *plan.Run, _ int) {
		read += sweeptest.Read(t, run.Argument("file")) + sweeptest.Read(t, run.Argument("wake-file"))
	}}
	s, jobs, replace := withFiles(t, sim)
	s.KeepInputs(t.Context(), jobs)
	replace()
	var warnings []string
	task, _ := Open(sim, s.Dir, func(text string) { warnings = append(warnings, text) })
	jobs, _ = task.Join(t.Context(), map[string]bool{jobs[0].ID: true, jobs[1].ID: true})
	if _, err := execute(t, task, jobs); err != nil || read != "oldoldoldold" || len(warnings) != 2 {
		t.Errorf("read %q, warned of %q: %v", read, warnings, err)
	}
}

func TestAFileThatChangesBeforeItIsCopiedIsRefused(t *testing.T) {
	s, jobs, replace := withFiles(t, new(sweeptest.Fake))
	replace()
	if recorded, err := execute(t, s, jobs); recorded != 0 || !usage.Is(err) || !strings.Contains(err.Error(), "p.csv has changed") {
		t.Errorf("%d runs were recorded: %v", recorded, err)
	}
}

func TestAChangedCopyGivesNoRowAndIsMadeAgain(t *testing.T) {
	sim := &sweeptest.Fake{Before: func(run *plan.Run, _ int) { os.WriteFile(run.Argument("wake-file"), []byte("other"), 0o666) }}
	s, jobs, _ := withFiles(t, sim)
	if recorded, err := execute(t, s, jobs); recorded != 0 || err == nil {
		t.Errorf("%d runs were recorded: %v", recorded, err)
	}
	sim.Before = func(run *plan.Run, _ int) {
		panic(sweeptest.Read(t, run.Argument("wake-file")) + " " + run.Argument("wake-file"))
	}
	s, _ = Open(sim, s.Dir, nil)
	execute(t, s, jobs)
	s.Collect(t.Context())
	if text := sweeptest.Read(t, s.Dir, CSVName); strings.Count(text, "panic: old "+jobs[0].Argument("wake-file")+",") != 2 {
		t.Errorf("want the old content under the original's name, got\n%s", text)
	}
}
