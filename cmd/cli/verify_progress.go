package cli

import (
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/sinrsim/sinrsim/internal/study/fit"
	"github.com/sinrsim/sinrsim/internal/study/verify"
)

// verifyProgress shows how much of the budget is spent: as a bar on a terminal, and otherwise as a line now and then.
type verifyProgress struct {
	*progress
	budget time.Duration

	mu      sync.Mutex
	runs    int
	verdict fit.Verdict
}

func newVerifyProgress(stderr io.Writer, budget time.Duration) *verifyProgress {
	p := &verifyProgress{budget: budget, verdict: fit.Inconclusive}
	p.progress = newProgress(stderr, p.text(0))
	return p
}

func (p *verifyProgress) ran() { p.change(func() { p.runs++ }) }

func (p *verifyProgress) looked(a *verify.Answer) {
	p.change(func() { p.runs, p.verdict = a.Runs, a.Verdict })
}

func (p *verifyProgress) change(do func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	do()
	elapsed := time.Since(p.start)
	p.show(elapsed.Seconds()/p.budget.Seconds(), p.text(elapsed))
}

func (p *verifyProgress) text(elapsed time.Duration) string {
	return fmt.Sprintf("%d runs, %s so far, at most %s left", p.runs, p.verdict, max(p.budget-elapsed, 0).Round(time.Second))
}
