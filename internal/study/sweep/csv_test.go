package sweep

import (
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/internal/harness/heavy"
	"github.com/sinrsim/sinrsim/internal/study/plan"
	"github.com/sinrsim/sinrsim/internal/study/sweep/sweeptest"
)

func readRows(t *testing.T, text string) *table.Table {
	t.Helper()
	rows, err := table.Read(strings.NewReader(text), CSVName)
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func checkColumns(t *testing.T, rows *table.Table, columns map[string]string) {
	t.Helper()
	for column, want := range columns {
		if _, err := rows.Index(column); err != nil {
			t.Error(err)
		} else if got := strings.Join(rows.Texts(column), ","); got != want {
			t.Errorf("%s: got %q, want %q", column, got, want)
		}
	}
}

func TestNoCountDisplacesAColumn(t *testing.T) {
	const spec = "[[runs]]\nprotocol = ['own', 'leader', 'error']\nhops = 4\nown-p = 0.25"
	sweep := func(sums map[string]int) *table.Table {
		p := new(trial)
		p.After = func(run *plan.Run, result map[string]any) {
			if run.Value("protocol") == "own" {
				result[counts], result[parameters] = sums, map[string]float64{"own-p": 0.25}
			} else {
				result["leader"], result["zaudit"] = 3, map[string]int{"colors": 2}
			}
		}
		return readRows(t, p.finish(t, spec, t.TempDir(), 3))
	}
	plain, sums, want := sweep(nil), map[string]int{}, map[string]string{}
	for i, column := range plain.Columns {
		sums[column], want["counts_"+column], want[column] = i, fmt.Sprint(i, ",,"), strings.Join(plain.Texts(column), ",")
	}
	for name, column := range map[string]string{"free-name": "free-name", "": "counts_", " alpha": "alpha", "own-p": "counts_own-p", "counts_hops": "counts_hops"} {
		sums[name], want[column] = -1, "-1,,"
	}
	want["counts_counts_hops"] = fmt.Sprint(sums["hops"], ",,")
	rows := sweep(sums)
	if checkColumns(t, rows, want); len(rows.Columns) != len(want) || !plain.Has("colors") || !plain.Has("leader") {
		t.Errorf("got the columns %q", rows.Columns)
	}
}

func TestAParameterHasOneColumn(t *testing.T) {
	p := new(trial)
	p.After = func(_ *plan.Run, result map[string]any) {
		result["spread_rounds"], result[parameters] = 9, map[string]float64{"own-p": 1e6, "own-q": 2, "spread-rounds": 3, "run-id": 4}
	}
	rows := readRows(t, p.finish(t, "[[runs]]\nprotocol = ['own', 'error']\nown-p = 1e6\nspread-rounds = 3", t.TempDir(), 2))
	checkColumns(t, rows, map[string]string{"own_p": "1e+06,1e+06", "own_q": "2,", "spread_rounds": "9,", "parameters_spread_rounds": "3,3", "parameters_run_id": "4,"})
	if strings.Contains(strings.Join(rows.Columns, ""), "-") || !slices.Equal(Inputs(rows), []string{"protocol", "n", "own_p", "parameters_spread_rounds"}) {
		t.Errorf("got the columns %q", rows.Columns)
	}
}

// heapProbe notes the largest live heap as rows are written to it.
type heapProbe struct{ writes, most uint64 }

func (h *heapProbe) Write(text []byte) (int, error) {
	if h.writes++; h.writes%500 == 1 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		h.most = max(h.most, stats.HeapAlloc)
	}
	return len(text), nil
}

func TestCollectingHoldsNoResults(t *testing.T) {
	heavy.Only(t)
	const runs, size = 2 * mostOpenJournals, 32 << 10
	s, err := New(new(sweeptest.Fake), sweeptest.Spec(t, fmt.Sprint("[[runs]]\nseeds = ", runs)), t.TempDir(), nil)
	if err != nil || s.Start(t.Context(), false) != nil {
		t.Fatal(err)
	}
	for _, run := range s.Plan.Runs {
		log := &journal{dir: filepath.Join(s.Dir, journalDir)}
		log.append(Record{ID: run.ID, Build: "fake", Status: OK, Warning: strings.Repeat("w", size/2), Result: fmt.Appendf(nil, `{"text":"%*s"}`, size/2, run.ID)})
		log.file.Close()
	}
	var before, during heapProbe
	var text strings.Builder
	before.Write(nil)
	records, _ := s.Records()
	if err := s.writeCSV(&during, records); err != nil || during.most > before.most+runs*size/8 {
		t.Errorf("the heap grew from %d to %d bytes: %v", before.most, during.most, err)
	}
	s.writeCSV(&text, records)
	if rows := readRows(t, text.String()); len(rows.Rows) != runs || !slices.Equal(rows.Texts("text"), rows.Texts("run_id")) {
		t.Error("the results are not in their runs' rows")
	}
}
