package sweep

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/study/plan"
	"github.com/sinrsim/sinrsim/internal/study/sweep/sweeptest"
)

const grid = "[[runs]]\nprotocol = ['sbroadcast', 'decay']\nn = [100, 200, 400]\nseeds = 5\n"

// trial is one process's go at a sweep. It takes no lock, as on a file system without any.
type trial struct {
	sweeptest.Fake
	limits     Limits
	mix, retry bool
	warnings   []string
}

func (p *trial) run(ctx context.Context, spec, dir string) error {
	s, err := New(p, spec, dir, func(text string) { p.warnings = append(p.warnings, text) })
	if err != nil {
		return err
	}
	jobs, err := s.Jobs()
	if err == nil {
		err = s.Start(ctx, p.mix)
	}
	if err != nil {
		return err
	}
	records, err := s.Records()
	if p.limits.Cores == 0 {
		p.limits = Limits{Cores: 2, Memory: 1 << 30}
	}
	if err == nil {
		err = s.Execute(ctx, records.Missing(jobs, p.retry), p.limits, func(Job, Status) {})
	}
	if err == nil {
		_, err = s.Collect(ctx)
	}
	return err
}

// finish runs the sweep, checks how many runs that took, and returns runs.csv.
func (p *trial) finish(t *testing.T, spec, dir string, calls int64) string {
	t.Helper()
	if err := p.run(t.Context(), sweeptest.Spec(t, spec), dir); err != nil {
		t.Fatal(err)
	}
	if got := p.Calls.Load(); got != calls {
		t.Errorf("did %d runs, want %d", got, calls)
	}
	return sweeptest.Read(t, dir, CSVName)
}

func checkGrid(t *testing.T, got string) {
	t.Helper()
	if diff := cmp.Diff(new(trial).finish(t, grid, t.TempDir(), 30), got); diff != "" || strings.Count(got, "\n") != 31 {
		t.Errorf("the rows differ from those of an undisturbed sweep:\n%s", diff)
	}
}

func TestAGrownSpecRunsOnlyWhatIsNew(t *testing.T) {
	dir := t.TempDir()
	const small = "[[runs]]\nn = [400, 100]\nprotocol = 'decay'\nseeds = 3"
	first := new(trial).finish(t, small, dir, 6)
	checkGrid(t, new(trial).finish(t, grid, dir, 24))
	if again := new(trial).finish(t, small, dir, 0); again != first {
		t.Errorf("got %s, want %s", again, first)
	}
	checkGrid(t, new(trial).finish(t, grid, dir, 0))
	if sweeptest.Read(t, dir, SpecName) != grid {
		t.Error("the folder does not record the spec")
	}
}

func TestAnInterruptedRunIsStillToDo(t *testing.T) {
	dir, p := t.TempDir(), new(trial)
	ctx, cancel := context.WithCancel(t.Context())
	p.Before = func(*plan.Run, int) { cancel() }
	spec := sweeptest.Spec(t, "[[runs]]\nprotocol = 'hang'")
	if err := p.run(ctx, spec, dir); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	(&trial{limits: Limits{Cores: 1, Memory: 1 << 30, Timeout: time.Nanosecond}}).finish(t, sweeptest.Read(t, spec), dir, 1)
}

func TestBrokenJournals(t *testing.T) {
	dir := t.TempDir()
	new(trial).finish(t, grid, dir, 30)
	paths, _ := filepath.Glob(filepath.Join(dir, journalDir, "*"))
	text := strings.Replace(sweeptest.Read(t, paths[0]), `"rounds":`, `"rounds":1`, 1)
	os.WriteFile(paths[0], []byte(text[:len(text)-9]), 0o666)
	p := new(trial)
	checkGrid(t, p.finish(t, grid, dir, 2))
	if warnings := slices.Compact(p.warnings); len(warnings) != 1 || !strings.Contains(warnings[0], ":1 is damaged") {
		t.Errorf("got %q", warnings)
	}
}

func TestTwoProcessesCountEachRunOnce(t *testing.T) {
	dir, spec := t.TempDir(), sweeptest.Spec(t, grid)
	var bothStarted, both sync.WaitGroup
	bothStarted.Add(2)
	for range 2 {
		p, started := new(trial), sync.OnceFunc(bothStarted.Done)
		p.Before = func(*plan.Run, int) { started(); bothStarted.Wait() }
		both.Go(func() {
			defer started()
			if err := p.run(t.Context(), spec, dir); err != nil || p.Calls.Load() != 30 {
				t.Errorf("%d runs, %v", p.Calls.Load(), err)
			}
		})
	}
	both.Wait()
	checkGrid(t, sweeptest.Read(t, dir, CSVName))
}

func TestRunsWithoutSuccessStayAsRows(t *testing.T) {
	dir := t.TempDir()
	const spec = "[[runs]]\nname = '@x'\nprotocol = ['hang', 'error', 'panic', 'fail', 'decay']\ntimeout = '30ms'\nhops = 4"
	text := new(trial).finish(t, spec, dir, 5)
	rows := readRows(t, text)
	checkColumns(t, rows, map[string]string{
		"status": "timeout,error,error,failed,ok", "success": "false,false,false,false,true", "hops": "4,4,4,4,4",
		"error": "stopped after 30ms,=no\ngood,panic: bug,,", "n": "1000,1000,1000,1000,1000",
		"C1": ",,,0.25,0.25", "constants_n": ",,,7,7", "version": "fake,fake,fake,fake,fake", "warning": ",,,bad luck,",
	})
	if rows.Has("x") || !strings.Contains(text, ",'@x,") || !strings.Contains(text, `"'=no`) || !slices.Equal(Inputs(rows), []string{"protocol", "n", "hops"}) {
		t.Errorf("got %s", text)
	}
	new(trial).finish(t, spec, dir, 0)
	if again := (&trial{retry: true}).finish(t, spec, dir, 3); again != text {
		t.Errorf("after a retry: %s", again)
	}
}

func TestBuildsAreMixedOnlyOnRequest(t *testing.T) {
	dir := t.TempDir()
	new(trial).finish(t, "[[runs]]", dir, 1)
	p := &trial{Fake: sweeptest.Fake{Name: "2"}}
	if err := p.run(t.Context(), sweeptest.Spec(t, "[[runs]]\nseeds = 2"), dir); !usage.Is(err) || sweeptest.Read(t, dir, SpecName) != "[[runs]]" {
		t.Fatalf("got %v", err)
	}
	s, _ := Open(p, dir, nil)
	if _, err := s.Join(t.Context(), nil); !usage.Is(err) {
		t.Errorf("a task of another build may join: %v", err)
	}
	p.mix = true
	if text := p.finish(t, "[[runs]]\nseeds = 2", dir, 1); !strings.Contains(text, ",fake,") || !strings.Contains(text, ",fake2,") {
		t.Errorf("got %s", text)
	}
}

func TestTheSameCodeIsTheSameBuild(t *testing.T) {
	dir := t.TempDir()
	new(trial).finish(t, "[[runs]]", dir, 1)
	(&trial{Fake: sweeptest.Fake{Commit: "+a"}}).finish(t, "[[runs]]\nseeds = 2", dir, 1)

	// A task finds the program rebuilt since it was submitted.
	s, _ := New(new(trial), sweeptest.Spec(t, "[[runs]]\nseeds = 3"), dir, nil)
	s.Start(t.Context(), false)
	task, _ := Open(&sweeptest.Fake{Commit: "+b"}, dir, nil)
	jobs, err := task.Join(t.Context(), map[string]bool{s.Plan.Runs[2].ID: true})
	if err != nil || task.Execute(t.Context(), jobs, Limits{Cores: 1, Memory: 1 << 30}, func(Job, Status) {}) != nil {
		t.Fatal(err)
	}
	want := map[string]string{"version": "fake,fake+a,fake+b"}
	checkColumns(t, readRows(t, new(trial).finish(t, s.Plan.Spec.Text, dir, 0)), want)

	// Journals are also copied into a new folder.
	os.Remove(filepath.Join(dir, manifestName))
	checkColumns(t, readRows(t, new(trial).finish(t, s.Plan.Spec.Text, dir, 0)), want)
}

func TestForeignFilesAreLeftAlone(t *testing.T) {
	for name, text := range map[string]string{CSVName: "mine", SpecName: "mine", manifestName: `{"format": 2}`} {
		dir := t.TempDir()
		os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666)
		if err := new(trial).run(t.Context(), sweeptest.Spec(t, grid), dir); !usage.Is(err) || sweeptest.Read(t, dir, name) != text {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestLimits(t *testing.T) {
	p := &trial{limits: Limits{Cores: 8, Memory: 500 << 10}}
	var mu sync.Mutex
	var bytes, cores int64
	p.Before = func(run *plan.Run, workers int) {
		need, _, _ := p.Estimate(run)
		for _, sign := range []int64{1, -1} {
			mu.Lock()
			if bytes, cores = bytes+sign*need, cores+sign*int64(workers); bytes > 500<<10 || cores > 8 {
				t.Errorf("%d bytes and %d cores are in use", bytes, cores)
			}
			mu.Unlock()
			runtime.Gosched()
		}
		if run.Value("n") == "400" && workers != 8 {
			t.Errorf("a run that fills the memory got %d of 8 cores", workers)
		}
	}
	checkGrid(t, p.finish(t, grid, t.TempDir(), 30))
	checkColumns(t, readRows(t, p.finish(t, "[[runs]]\nn = [501, 100]", t.TempDir(), 31)), map[string]string{
		"status": "error,ok", "error": "needs about 501K of memory, but the budget was 500K; raise --memory, with --retry,",
	})
}

func TestShardsAreBalancedByCost(t *testing.T) {
	var jobs []Job
	for i, cost := range append(slices.Repeat([]float64{1}, 20), 10, 4, 6) {
		jobs = append(jobs, Job{Run: &plan.Run{ID: fmt.Sprint(i)}, Cost: cost})
	}
	seen := map[string]bool{}
	for _, shard := range Shards(jobs, 4) {
		if TotalCost(shard) != 10 {
			t.Errorf("a shard costs %v, want 10", TotalCost(shard))
		}
		for _, job := range shard {
			seen[job.ID] = true
		}
	}
	if len(seen) != len(jobs) || len(Shards(jobs, 50)[49]) != 0 {
		t.Errorf("the shards have %d of %d jobs", len(seen), len(jobs))
	}
}

func TestBytes(t *testing.T) {
	for text, want := range map[string]Bytes{"512M": 512 << 20, "1.5gb": 3 << 29, "2 GiB": 2 << 30, "100": 0, "0G": 0, "-1G": 0} {
		var got Bytes
		if err := got.Set(text); got != want || (err == nil) != (want > 0) {
			t.Errorf("%s: got %d, %v", text, got, err)
		}
	}
}
