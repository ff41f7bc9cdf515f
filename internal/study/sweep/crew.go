package sweep

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/sinrsim/sinrsim/internal/study/sweep/child"
)

// grace is how long a run gets to notice its timeout. One that is stuck in a handler never does.
const grace = 250 * time.Millisecond

// crew does attempts in child processes. It keeps them for the next, since a start takes longer
// than a small run.
type crew struct {
	sim  Simulator
	warn func(string)

	mu   sync.Mutex
	args []string // the children's command line; nil for no children
	idle []*child.Process
}

// do also reports whether the run's process was killed from elsewhere.
func (c *crew) do(ctx context.Context, a attempt) (r Record, killed bool) {
	process := c.take(ctx)
	if a.Timeout > 0 {
		var cancel func()
		ctx, cancel = context.WithTimeout(ctx, max(a.Timeout, a.Timeout+grace)) // the sum may overflow
		defer cancel()
	}
	var err error
	if process == nil {
		r, err = c.doHere(ctx, a)
	} else {
		r, err = c.doIn(ctx, process, a)
	}
	if errors.Is(err, context.DeadlineExceeded) {
		r = a.timedOut()
	} else if err != nil {
		r = failure(err)
	}
	return r, errors.Is(err, child.ErrKilled)
}

// doHere can only leave a stuck run behind, to spin until the program ends.
func (c *crew) doHere(ctx context.Context, a attempt) (Record, error) {
	if ctx.Err() != nil {
		return Record{}, ctx.Err()
	}
	done := make(chan Record, 1)
	go func() { done <- a.do(ctx, c.sim) }()
	select {
	case r := <-done:
		return r, nil
	case <-ctx.Done():
		return Record{}, ctx.Err()
	}
}

func (c *crew) doIn(ctx context.Context, process *child.Process, a attempt) (r Record, err error) {
	answer, err := process.Ask(ctx, a)
	if err != nil {
		return r, err
	}
	c.mu.Lock()
	c.idle = append(c.idle, process)
	c.mu.Unlock()
	if !r.decode(answer) {
		err = errors.New("its process gave a damaged answer")
	}
	return r, err
}

// take returns a child, or nil if the run is to be done in this process.
func (c *crew) take(ctx context.Context) (process *child.Process) {
	c.mu.Lock()
	args := c.args
	if last := len(c.idle) - 1; last >= 0 {
		process, c.idle = c.idle[last], c.idle[:last]
	}
	c.mu.Unlock()
	if process != nil || args == nil {
		return process
	}
	process, err := child.Start(ctx, args, c.sim.Build())
	if err == nil {
		return process
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.args != nil && ctx.Err() == nil {
		c.args = nil
		c.warn(fmt.Sprintf("cannot start a process for the runs: %v; they share this one, so a crash in one ends the sweep", err))
	}
	return nil
}

func (c *crew) close() {
	for _, process := range c.idle {
		process.Close()
	}
}
