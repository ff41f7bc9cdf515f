package cli

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const barSteps = 10000

// progress is a bar on a terminal, and otherwise a line now and then.
type progress struct {
	stderr   io.Writer
	bar      *progressbar.ProgressBar
	start    time.Time
	nextLine time.Duration
}

func newProgress(stderr io.Writer, text string) *progress {
	p := &progress{stderr: stderr, start: time.Now(), nextLine: 2 * time.Second}
	if file, ok := stderr.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		p.bar = progressbar.NewOptions(barSteps, progressbar.OptionSetWriter(stderr), progressbar.OptionSetWidth(20),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish(), progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false), progressbar.OptionSetRenderBlankState(true), progressbar.OptionSetDescription(text))
	}
	return p
}

func (p *progress) show(part float64, text string) {
	if elapsed := time.Since(p.start); p.bar != nil {
		p.bar.Describe(text)
		p.bar.Set(min(int(barSteps*part), barSteps-1))
	} else if elapsed >= p.nextLine {
		fmt.Fprintln(p.stderr, text)
		p.nextLine = elapsed + min(elapsed, time.Minute)
	}
}

func (p *progress) close() {
	if p.bar != nil {
		p.bar.Finish()
	}
}
