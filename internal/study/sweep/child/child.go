// Package child starts this program again, to answer requests in a process that may hang or crash.
//
// Requests are gobs on the child's standard input. Answers are lines on its standard output that
// carry a random mark, so that the program can still print there.
package child

import (
	"bufio"
	"bytes"
	"context"
	"crypto/rand"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"syscall"
	"time"

	"github.com/sinrsim/sinrsim/internal/base/program"
)

const markVariable = "SINRSIM_CHILD"

// ErrKilled is the error for a child that a signal from elsewhere ended.
var ErrKilled = errors.New("its process was killed")

// Serve returns at once, unless Start made this process. Then it answers requests, each with one
// line, and exits when its parent is gone.
func Serve[Request any](greeting func() string, answer func(Request) []byte) {
	mark := os.Getenv(markVariable)
	if mark == "" {
		return
	}
	os.Unsetenv(markVariable)
	// A terminal and Slurm signal all processes. The parent must not take that for a crash.
	signal.Ignore(os.Interrupt, syscall.SIGTERM)
	say := func(line []byte) {
		if _, err := fmt.Fprintf(stdout, "%s%s\n", mark, line); err != nil {
			os.Exit(1)
		}
	}
	say([]byte(greeting()))
	go func() { // so that an endless loop does not outlive a killed parent
		for range time.Tick(time.Second) {
			say(nil)
		}
	}()
	for requests := gob.NewDecoder(stdin); ; {
		var request Request
		if requests.Decode(&request) != nil {
			os.Exit(0)
		}
		say(answer(request))
	}
}

// The program may point os.Stdin and os.Stdout elsewhere before it calls Serve.
var stdin, stdout = os.Stdin, os.Stdout

// Process is a child. It answers one request at a time.
type Process struct {
	cmd      *exec.Cmd
	mark     []byte
	requests *gob.Encoder
	answers  *bufio.Reader
	pipes    [2]io.Closer
	stderr   crashWatch
}

const longestStart = time.Minute

// Start runs the program with a command line that leads it to Serve, and checks its greeting.
func Start(ctx context.Context, args []string, greeting string) (*Process, error) {
	path, err := program.Path()
	if err != nil {
		return nil, err
	}
	p := &Process{cmd: exec.Command(path), mark: []byte(rand.Text()), stderr: crashWatch{to: os.Stderr}}
	p.cmd.Args, p.cmd.Env = args, append(os.Environ(), markVariable+"="+string(p.mark))
	p.cmd.Stderr, p.cmd.WaitDelay = &p.stderr, 5*time.Second
	in, err := p.cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	out, err := p.cmd.StdoutPipe()
	if err == nil {
		err = p.cmd.Start()
	}
	if err != nil {
		return nil, err
	}
	p.requests, p.answers, p.pipes = gob.NewEncoder(in), bufio.NewReader(out), [2]io.Closer{in, out}
	ctx, cancel := context.WithTimeout(ctx, longestStart)
	defer cancel()
	// What the program prints as it starts, the parent has printed already.
	got, err := p.exchange(ctx, nil, io.Discard)
	if err == nil && string(got) != greeting {
		p.Close()
		err = fmt.Errorf("the program is now %s", got)
	}
	return p, err
}

// Ask returns the answer to a request. If ctx ends first, it kills the child. After any error,
// the child is gone.
func (p *Process) Ask(ctx context.Context, request any) ([]byte, error) {
	return p.exchange(ctx, request, os.Stdout)
}

func (p *Process) exchange(ctx context.Context, request any, printed io.Writer) (answer []byte, err error) {
	spare := context.AfterFunc(ctx, p.kill)
	if request != nil {
		err = p.requests.Encode(request)
	}
	for err == nil && len(answer) == 0 {
		var line []byte
		line, err = p.answers.ReadBytes('\n')
		if line, answer, _ = bytes.Cut(line, p.mark); len(line) > 0 {
			printed.Write(line)
		}
		answer = bytes.TrimSuffix(answer, []byte("\n"))
	}
	defer p.stderr.flush()
	if spare() && err == nil {
		return answer, nil
	}
	p.kill()
	p.cmd.Wait()
	state := p.cmd.ProcessState
	if state.ExitCode() == crashStatus {
		if cause := p.stderr.cause(); cause != "" {
			return nil, errors.New(cause)
		}
	}
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case state.ExitCode() < 0:
		return nil, fmt.Errorf("%w (%s)", ErrKilled, state)
	}
	return nil, fmt.Errorf("its process ended with %s", state)
}

func (p *Process) kill() {
	p.cmd.Process.Kill()
	for _, pipe := range p.pipes { // a process that the child started may hold the other end
		pipe.Close()
	}
}

// Close ends the child.
func (p *Process) Close() {
	p.kill()
	p.cmd.Wait()
	p.stderr.flush()
}
