package verify

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/internal/study/plan"
	"github.com/sinrsim/sinrsim/internal/study/sweep"
)

// Setup says what to run, and where.
type Setup struct {
	Simulator sweep.Simulator
	Dir       string
	Limits    sweep.Limits
	MixBuilds bool

	Protocol, Layout string
	Dim              int
	// Flags has the other settings that all runs share.
	Flags map[string]string
	// Control, if any, is a protocol that lacks what the bound is said to need.
	Control string

	Warn func(string)
	// Ran is told of each run that ends, from any goroutine, and Looked of each verdict on the way.
	Ran    func()
	Looked func(*Answer)
}

// Run settles a question. It goes on from the runs that the folder has.
func Run(ctx context.Context, q Question, s Setup) (*Answer, error) {
	main := &folder{Setup: s, start: time.Now()}
	earlier, err := main.earlier(ctx)
	if err != nil {
		return nil, err
	}
	var control *Control
	answer, err := settle(ctx, q, main, earlier, func(sizes *survey) (err error) {
		if s.Control != "" {
			control, err = main.control(ctx, q, sizes)
		}
		return err
	}, s.Looked)
	if err != nil {
		return nil, err
	}
	answer.Protocol, answer.Layout, answer.Folder, answer.Control = s.Protocol, s.Layout, s.Dir, control
	if warned := slices.DeleteFunc(answer.survey.rows.Texts("warning"), func(text string) bool { return text == "" }); len(warned) > 0 {
		s.Warn(fmt.Sprintf("%d runs have a warning in %s; the first is: %s", len(warned), sweep.CSVName, warned[0]))
	}
	err = answer.draw(s.Dir)
	answer.Seconds = main.elapsed().Seconds()
	return answer, err
}

// folder is the lab that keeps its runs in a sweep's folder.
type folder struct {
	Setup
	start time.Time
}

func (f *folder) elapsed() time.Duration { return time.Since(f.start) }

// control runs the control on the cheaper cells, in a folder of its own, so that a fit of the sweep has one protocol.
func (f folder) control(ctx context.Context, q Question, sizes *survey) (*Control, error) {
	const part = 0.1 // of the budget
	f.Dir, f.Protocol = filepath.Join(f.Dir, "control"), f.Control
	rows, err := f.earlier(ctx)
	if err != nil {
		return nil, err
	}
	earlier, err := newSurvey(&f, rows)
	if err != nil {
		return nil, err
	}
	d := earlier.done()
	for _, c := range sizes.judged() {
		if c.seconds*firstSeeds*float64(len(sizes.cells)) < part*q.Budget.Seconds()*float64(q.Cores) {
			d[c.cell] = firstSeeds
		}
	}
	if len(d) > 0 {
		rows, err = f.run(ctx, d, min(time.Duration(part*float64(q.Budget)), q.Budget-f.elapsed()))
	}
	if err != nil || !rows.Has("diameter") {
		return nil, err
	}
	result, err := judge(rows, q.Claims[0].Of, q.Claims[0].Law)
	if err != nil {
		return nil, err
	}
	return &Control{f.Protocol, result.Verdict, failuresOf(rows)}, nil
}

// Header is the part of the spec that all runs share.
func (s Setup) Header() string {
	text := fmt.Sprintf("title = %q\nprotocol = %q\nlayout = %q\n", "The bound of "+s.Protocol+" on "+s.Layout, s.Protocol, s.Layout)
	for _, key := range slices.Sorted(maps.Keys(s.Flags)) {
		text += fmt.Sprintf("%s = %q\n", key, s.Flags[key])
	}
	return text
}

const firstTable = "\n[[runs]]"

func (f *folder) sweep(d design) (*sweep.Sweep, []sweep.Job, error) {
	text := f.Header()
	for _, c := range slices.SortedFunc(maps.Keys(d), compareCells) {
		key, value := f.length(c)
		text += fmt.Sprintf("%s\nname = \"verify\"\nn = %d\n%s = %v\nseeds = %d\n", firstTable, c.n, key, value, d[c])
	}
	spec, err := plan.Parse(filepath.Join(f.Dir, sweep.SpecName), []byte(text), sweep.FlagNames(f.Simulator))
	if err != nil {
		return nil, nil, err
	}
	s, err := sweep.Of(f.Simulator, spec, f.Dir, f.Warn)
	if err != nil {
		return nil, nil, err
	}
	jobs, err := s.Jobs()
	return s, jobs, err
}

// Layouts that fill a box get their length from their density: one with a single unit ball's stations
// is about four hops across.
var boxLayouts = []string{"uniform", "lattice", "clusters"}

const hopsPerSide = 4

func (f *folder) length(c cell) (key string, value float64) {
	if slices.Contains(boxLayouts, f.Layout) {
		return "density", float64(c.n) / math.Pow(float64(c.hops)/hopsPerSide, float64(f.Dim))
	}
	return "hops", float64(c.hops)
}

func (f *folder) cellsOf(rows *table.Table) ([]cell, error) {
	key, _ := f.length(cell{leastN, leastHops})
	sizes, err := rows.Numbers("n")
	if err != nil {
		return nil, err
	}
	lengths, err := rows.Numbers(key)
	cells := make([]cell, len(lengths))
	for i, hops := range lengths {
		if key == "density" {
			hops = hopsPerSide * math.Pow(sizes[i]/hops, 1/float64(f.Dim))
		}
		cells[i] = cell{int(sizes[i]), int(math.Round(hops))}
	}
	return cells, err
}

func (f *folder) allows(c cell) error {
	// In a thinner network, gaps cut the graph or slow each hop. That would pass for growth with D.
	const leastDensity, leastPerHop = 64, 256
	if key, value := f.length(c); key == "density" && value < leastDensity || f.Layout == "strip" && c.n < leastPerHop*c.hops {
		return errors.New("the network is too thin")
	}
	_, jobs, err := f.sweep(design{c: 1})
	if err != nil {
		return err
	}
	return sweep.CheckMemory(jobs, f.Limits.Memory)
}

// earlier returns the rows that the folder has. It refuses one with other runs, whose rows would have to go.
func (f *folder) earlier(ctx context.Context) (*table.Table, error) {
	s, err := sweep.Open(f.Simulator, f.Dir, f.Warn)
	if errors.Is(err, sweep.ErrNoSweep) {
		return &table.Table{}, nil
	} else if err != nil {
		return nil, err
	}
	if !strings.HasPrefix(s.Plan.Spec.Text, f.Header()+firstTable) {
		return nil, usage.Errorf("%s holds a sweep with other settings; choose another --out", f.Dir)
	}
	if err := s.Start(ctx, f.MixBuilds); err != nil {
		return nil, err
	}
	return f.collect(ctx, s)
}

func (f *folder) run(ctx context.Context, d design, within time.Duration) (*table.Table, error) {
	s, jobs, err := f.sweep(d)
	if err == nil {
		err = s.Start(ctx, f.MixBuilds)
	}
	if err != nil {
		return nil, err
	}
	records, err := s.Records()
	if err != nil {
		return nil, err
	}
	step, cancel := context.WithTimeout(ctx, within)
	defer cancel()
	err = s.Execute(step, records.Missing(jobs, false), f.Limits, func(sweep.Job, sweep.Status) { f.Ran() })
	if err != nil && !errors.Is(err, context.DeadlineExceeded) {
		s.Collect(context.WithoutCancel(ctx)) // a courtesy: the journal has the rows either way
		return nil, err
	}
	return f.collect(ctx, s)
}

func (f *folder) collect(ctx context.Context, s *sweep.Sweep) (*table.Table, error) {
	records, err := s.Collect(ctx)
	if err != nil || records.Count(s.Plan, "", nil).Done == 0 {
		return &table.Table{}, err
	}
	return table.ReadFile(filepath.Join(f.Dir, sweep.CSVName))
}
