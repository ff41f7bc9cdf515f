package sweep

import (
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/study/plan"
	"github.com/sinrsim/sinrsim/internal/study/sweep/sweeptest"
)

const another = "[[runs]]\nn = 77"

func earlierRows(t *testing.T, dir string) string {
	paths, _ := filepath.Glob(filepath.Join(dir, earlierDir, "*", CSVName))
	if len(paths) != 1 {
		t.Fatalf("got %q", paths)
	}
	return sweeptest.Read(t, paths[0])
}

func TestAnotherSpecIsRefusedWhileASweepRuns(t *testing.T) {
	dir, first := t.TempDir(), new(trial)
	meanwhile := sync.OnceFunc(func() {
		if err := new(trial).run(t.Context(), sweeptest.Spec(t, another), dir); !usage.Is(err) || !strings.Contains(err.Error(), "another spec is running") {
			t.Errorf("got %v", err)
		}
	})
	first.Before = func(*plan.Run, int) { meanwhile() }
	checkGrid(t, first.finish(t, grid, dir, 30))
}

func TestRowsThatALaterSpecLeavesOutAreKeptAside(t *testing.T) {
	dir, second := t.TempDir(), new(trial)
	new(trial).finish(t, grid, dir, 30)
	second.finish(t, another, dir, 1)
	if checkGrid(t, earlierRows(t, dir)); len(second.warnings) != 1 || !strings.Contains(second.warnings[0], "30 finished runs") {
		t.Errorf("got %q", second.warnings)
	}
}

// This is what happens where locks do not work.
func TestASweepWhoseSpecWasReplacedKeepsItsRows(t *testing.T) {
	dir := t.TempDir()
	s, err := New(new(trial), sweeptest.Spec(t, grid), dir, func(string) {})
	if err != nil {
		t.Fatal(err)
	}
	jobs, _ := s.Jobs()
	s.Start(t.Context(), false)
	new(trial).finish(t, another, dir, 1)
	s.Execute(t.Context(), jobs, Limits{Cores: 1, Memory: 1 << 30}, func(Job, Status) {})
	s.Collect(t.Context())
	checkGrid(t, earlierRows(t, dir))
}
