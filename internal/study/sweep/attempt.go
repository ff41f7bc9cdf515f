package sweep

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"
	"time"

	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/internal/study/plan"
	"github.com/sinrsim/sinrsim/internal/study/sweep/child"
)

// attempt is one try at a run, with all that another process needs for it.
type attempt struct {
	Run     *plan.Run
	Workers int
	Timeout time.Duration
	// Need is the run's estimate, Share its part of the budget, and Budget the whole.
	Need, Share, Budget int64
}

// do returns a record that has only how the run went.
func (a attempt) do(ctx context.Context, sim Simulator) (r Record) {
	defer func() {
		// A bug in one protocol must not stop every resumption at the same run.
		if problem := recover(); problem != nil {
			r = Record{Status: Error, Error: fmt.Sprint("panic: ", problem)}
		}
	}()
	if a.Timeout > 0 {
		var cancel func()
		ctx, cancel = context.WithTimeout(ctx, a.Timeout)
		defer cancel()
	}
	var warnings []string
	result, success, err := sim.Run(ctx, a.Run, a.Workers, func(text string) { warnings = append(warnings, text) })
	if err == nil {
		r.Result, err = json.Marshal(result)
	}
	switch {
	case err != nil && errors.Is(ctx.Err(), context.DeadlineExceeded):
		r = a.timedOut()
	case err != nil:
		r = failure(err)
	case success:
		r.Status = OK
	default:
		r.Status = Failed
	}
	r.Warning = strings.Join(warnings, table.ListSeparator)
	return r
}

func (a attempt) timedOut() Record {
	return Record{Status: Timeout, Error: fmt.Sprint("stopped after ", a.Timeout)}
}

func failure(err error) Record { return Record{Status: Error, Error: err.Error()} }

// Serve returns at once, unless a sweep started this process to do its runs. Then it never does.
func Serve(sim Simulator) {
	const smallRun = 32 << 20
	usualStack := 0
	child.Serve(sim.Build, func(a attempt) []byte {
		if usualStack == 0 {
			// A stack is copied as it grows. It must overflow before the system runs out of memory.
			usualStack = debug.SetMaxStack(1 << 30)
			debug.SetMaxStack(int(min(int64(usualStack), max(a.Budget/4, smallRun))))
		}
		runtime.GOMAXPROCS(a.Workers)
		debug.SetMemoryLimit(max(a.Need, a.Share, 2*smallRun))
		r := a.do(context.Background(), sim)
		if a.Need > smallRun { // the next large run may go to another process
			debug.FreeOSMemory()
		}
		return r.encode()
	})
}
