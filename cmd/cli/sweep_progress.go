package cli

import (
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/sinrsim/sinrsim/internal/study/sweep"
)

// sweepProgress weighs the runs by their expected cost.
type sweepProgress struct {
	*progress
	runs int
	cost float64

	mu         sync.Mutex
	done, lost int
	paid       float64
}

func newSweepProgress(stderr io.Writer, jobs []sweep.Job) *sweepProgress {
	p := &sweepProgress{runs: len(jobs), cost: sweep.TotalCost(jobs)}
	p.progress = newProgress(stderr, p.text(0))
	return p
}

func (p *sweepProgress) ended(job sweep.Job, status sweep.Status) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.done, p.paid = p.done+1, p.paid+job.Cost
	if status != sweep.OK {
		p.lost++
	}
	if p.done < p.runs {
		p.show(p.paid/p.cost, p.text(time.Since(p.start)))
	}
}

func (p *sweepProgress) text(elapsed time.Duration) string {
	text := fmt.Sprintf("%d/%d runs", p.done, p.runs)
	if p.lost > 0 {
		text += fmt.Sprintf(", %d not ok", p.lost)
	}
	if p.paid > 0 {
		left := time.Duration(min(float64(elapsed)*max(p.cost-p.paid, 0)/p.paid, 1e18))
		text += fmt.Sprintf(", about %s left", left.Round(time.Second))
	}
	return text
}
