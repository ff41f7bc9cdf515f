// Package shell holds what the commands share towards the terminal: exit statuses, Ctrl-C,
// warnings and progress.
package shell

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/outfile"
)

// ErrFailed ends a command with status 1. The command has said by then what failed.
var ErrFailed = errors.New("failed")

const (
	statusFailed      = 1
	statusUsage       = 2
	statusError       = 3
	statusInterrupted = 130
	statusBrokenPipe  = 141

	// grace is how long a command gets to wind down after Ctrl-C.
	grace = 500 * time.Millisecond
)

// followReader names a variable of the environment. If it is set, losing the reader of standard output is like
// Ctrl-C. A program that starts this one sets it, so that the child does not outlive it.
const followReader = "SINRSIM_END_WITH_READER"

// EndWithReader ends the process, even amid long work, once nobody is left to read its standard output.
// It is for commands that write nothing else.
func EndWithReader() { whenReaderLeaves(func() { os.Exit(statusBrokenPipe) }) }

// Execute runs the root command with the process's arguments and returns the exit status.
func Execute(root *cobra.Command) int {
	endings := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		endings = append(endings, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), endings...)
	defer stop()
	if os.Getenv(followReader) != "" {
		whenReaderLeaves(stop)
	}
	// A closed pipe then fails the write, and does not kill the process amid its other files.
	brokenPipes := make(chan os.Signal, 1)
	signal.Notify(brokenPipes, syscall.SIGPIPE)
	defer signal.Stop(brokenPipes)
	root.SilenceErrors, root.SilenceUsage = true, true

	// Whatever cobra rejects before a command starts is a mistake in the command line.
	started := false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		started = err == nil
		return err
	}
	var helpErr error
	checkHelp(root, &helpErr)
	done := make(chan error, 1)
	go func() {
		defer func() { // Go's own status for a panic would pass for bad input
			if cause := recover(); cause != nil {
				done <- fmt.Errorf("panic: %v\n\n%s", cause, debug.Stack())
			}
		}()
		cmd, err := root.ExecuteContextC(ctx)
		if _, unwritten := errors.AsType[*os.PathError](err); err != nil && !started && !unwritten { // as --version may be
			err = usage.Errorf("%s (see '%s --help')", strings.Join(strings.Fields(err.Error()), " "), cmd.CommandPath())
		}
		done <- cmp.Or(err, helpErr)
	}()

	var err error
	select {
	case err = <-done:
	case <-ctx.Done():
		select {
		case err = <-done:
		case <-time.After(grace):
			err = ctx.Err()
		}
	}
	outfile.DiscardAll()

	switch {
	case err == nil:
		return 0
	case ctx.Err() != nil:
		fmt.Fprintf(os.Stderr, "\n%s: interrupted\n", root.Name())
		return statusInterrupted
	case errors.Is(err, ErrFailed):
		return statusFailed
	case readerLeft(err):
		return statusBrokenPipe
	}
	fmt.Fprintf(os.Stderr, "%s: %v\n", root.Name(), err)
	if usage.Is(err) {
		return statusUsage
	}
	return statusError
}

// checkHelp makes errors of what cobra lets pass: help that cannot be written, and help on an unknown command.
func checkHelp(root *cobra.Command, failed *error) {
	help := root.HelpFunc()
	root.SetHelpFunc(func(cmd *cobra.Command, args []string) {
		var text strings.Builder
		out := cmd.OutOrStdout()
		cmd.SetOut(&text)
		help(cmd, args)
		cmd.SetOut(out)
		_, *failed = io.WriteString(out, text.String())
	})
	root.InitDefaultHelpCmd()
	for _, cmd := range root.Commands() {
		if cmd.Name() == "help" {
			cmd.Args = func(_ *cobra.Command, topic []string) error {
				_, _, err := root.Find(topic)
				return err
			}
		}
	}
}

// readerLeft reports that standard output was closed early, as head does, which needs no message.
func readerLeft(err error) bool {
	failed, ok := errors.AsType[*os.PathError](err)
	return ok && failed.Path == os.Stdout.Name() && errors.Is(failed, syscall.EPIPE)
}

// Warn prints one warning.
func Warn(stderr io.Writer, text string) { fmt.Fprintln(stderr, "warning:", text) }
