package cli

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/sinrsim/sinrsim/bench"
	"github.com/sinrsim/sinrsim/cmd/internal/shell"
	"github.com/sinrsim/sinrsim/protocol"
)

// statusLine shows on a terminal what long work is at. Work that ends soon shows nothing.
type statusLine struct {
	stderr io.Writer
	ended  chan struct{}

	lock     sync.Mutex
	bar      *progressbar.ProgressBar // nil until first drawn
	stage    string
	round    int64
	informed int
	stations int
}

const redrawEvery = 250 * time.Millisecond

func newStatusLine(stderr io.Writer) *statusLine {
	s := &statusLine{stderr: stderr, ended: make(chan struct{})}
	if isTerminal(stderr) {
		go func() {
			for range time.Tick(redrawEvery) {
				if !s.redraw() {
					return
				}
			}
		}()
	}
	return s
}

func (s *statusLine) hooks() bench.Hooks {
	return bench.Hooks{Warn: s.warn, Progress: func(p protocol.Progress) { s.set(p.Stage, p.Round, p.Informed) }, Loaded: s.loaded}
}

func (s *statusLine) loaded(site *bench.Site) {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.stations = site.Points.Len()
}

func (s *statusLine) set(stage string, round int64, informed int) {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.stage, s.round, s.informed = stage, round, informed
}

func (s *statusLine) redraw() bool {
	s.lock.Lock()
	defer s.lock.Unlock()
	select {
	case <-s.ended:
		return false
	default:
	}
	text := s.stage
	if s.stage == "density" || s.stage == "playoff" {
		text = "coloring"
	}
	if s.round > 0 {
		text += ", round " + grouped(s.round)
	}
	if s.informed > 1 {
		text += fmt.Sprintf(", %s of %s informed", grouped(s.informed), grouped(s.stations))
	}
	if s.bar == nil {
		s.bar = progressbar.NewOptions(-1, progressbar.OptionSetWriter(s.stderr), progressbar.OptionSetSpinnerChangeInterval(0))
	}
	s.bar.Describe(text)
	return true
}

func (s *statusLine) clear() {
	if s.bar != nil {
		_ = s.bar.Clear() // a terminal that is gone is no reason to stop
	}
}

func (s *statusLine) warn(text string) {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.clear()
	shell.Warn(s.stderr, text)
}

// end removes the line. It may be called again.
func (s *statusLine) end() {
	s.lock.Lock()
	defer s.lock.Unlock()
	select {
	case <-s.ended:
	default:
		close(s.ended)
		s.clear()
	}
}

// statusWriter is where a command that streams its results shows its status: nowhere, if the
// results go to the terminal.
func statusWriter(cmd *cobra.Command) io.Writer {
	if isTerminal(cmd.OutOrStdout()) {
		return io.Discard
	}
	return cmd.ErrOrStderr()
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
