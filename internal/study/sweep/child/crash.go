package child

import (
	"io"
	"sync"

	"github.com/sinrsim/sinrsim/internal/base/pattern"
)

// crashWatch passes a child's standard error on, but holds back the runtime's report of a crash,
// which has hundreds of lines.
type crashWatch struct {
	to   io.Writer
	mu   sync.Mutex
	held []byte
}

const (
	crashStatus   = 2 // the runtime's
	longestReport = 1 << 20
)

var (
	reportStart = pattern.New(`(?m)^(runtime: |fatal error: |panic: )`)
	runtimeNote = pattern.New(`(?m)^runtime: .*\n`)
	reportCause = pattern.New(`(?m)^(?:fatal error|panic): .*`)
	// A frame of the first goroutine that is listed, which is the one that crashed.
	reportFrames = pattern.New(`(?m)^goroutine .*\n(.+\n)+`)
	frame        = pattern.New(`(?m)^(\S+)\(.*\)$`)
	runtimeFrame = pattern.New(`^(runtime\.|internal/|panic$)`)
)

func (w *crashWatch) Write(text []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.held = append(w.held, text...)
	if at := reportStart().FindIndex(w.held); at != nil && len(w.held) < longestReport {
		w.pass(at[0])
	} else {
		w.pass(len(w.held))
	}
	return len(text), nil
}

func (w *crashWatch) pass(count int) {
	if count > 0 {
		w.to.Write(w.held[:count])
		w.held = w.held[count:]
	}
}

// flush passes on what only looked like a report.
func (w *crashWatch) flush() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.pass(len(w.held))
}

// cause says in one line why and where the child crashed, once it has ended, or returns "". It drops
// the report.
func (w *crashWatch) cause() string {
	causes := reportCause().FindAllIndex(w.held, -1)
	if causes == nil {
		return ""
	}
	at := causes[len(causes)-1] // those before are the program's own words
	cause := string(w.held[at[0]:at[1]])
	for _, function := range frame().FindAllSubmatch(reportFrames().Find(w.held[at[1]:]), -1) {
		if !runtimeFrame().Match(function[1]) {
			cause += " in " + string(function[1])
			break
		}
	}
	w.held = runtimeNote().ReplaceAll(w.held[:at[0]], nil)
	return cause
}
