package cli

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/sinrsim/sinrsim/internal/study/sweep"
)

const sweepBarSteps = 10000

// sweepProgress shows a bar on a terminal, and otherwise a line now and then. Both weigh the
// runs by their expected cost.
type sweepProgress struct {
	stderr io.Writer
	bar    *progressbar.ProgressBar
	runs   int
	cost   float64
	start  time.Time

	mu         sync.Mutex
	done, lost int
	paid       float64
	nextLine   time.Duration
}

func newSweepProgress(stderr io.Writer, jobs []sweep.Job) *sweepProgress {
	p := &sweepProgress{stderr: stderr, runs: len(jobs), cost: sweep.TotalCost(jobs), start: time.Now(), nextLine: 2 * time.Second}
	if file, ok := stderr.(*os.File); ok && term.IsTerminal(int(file.Fd())) && len(jobs) > 0 {
		p.bar = progressbar.NewOptions(sweepBarSteps, progressbar.OptionSetWriter(stderr), progressbar.OptionSetWidth(20),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish(), progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false), progressbar.OptionSetRenderBlankState(true), progressbar.OptionSetDescription(p.text(0)))
	}
	return p
}

func (p *sweepProgress) ended(job sweep.Job, status sweep.Status) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.done, p.paid = p.done+1, p.paid+job.Cost
	if status != sweep.OK {
		p.lost++
	}
	elapsed := time.Since(p.start)
	if p.bar != nil {
		p.bar.Describe(p.text(elapsed))
		p.bar.Set(min(int(sweepBarSteps*p.paid/p.cost), sweepBarSteps-1))
	} else if elapsed >= p.nextLine && p.done < p.runs {
		fmt.Fprintln(p.stderr, p.text(elapsed))
		p.nextLine = elapsed + min(elapsed, time.Minute)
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

func (p *sweepProgress) close() {
	if p.bar != nil {
		p.bar.Finish()
	}
}
