package shell

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

func TestExitStatuses(t *testing.T) {
	for _, c := range []struct {
		want int
		run  func() error
	}{
		{0, func() error { return nil }},
		{1, func() error { return ErrFailed }},
		{2, func() error { return usage.Errorf("a mistake") }},
		{3, func() error { return errors.New("a full disk") }},
		{3, func() error { panic("in a user's protocol") }},
	} {
		root := &cobra.Command{Use: "test", RunE: func(*cobra.Command, []string) error { return c.run() }}
		root.SetArgs([]string{})
		if got := Execute(root); got != c.want {
			t.Errorf("got the status %d, want %d", got, c.want)
		}
	}
}

func TestHelpThatFailsIsNoSuccess(t *testing.T) {
	for line, want := range map[string][2]int{
		"": {0, 3}, "--help": {0, 3}, "sub -h": {0, 3}, "help": {0, 3}, "help sub": {0, 3}, "--version": {0, 3}, "help other": {2, 2},
	} {
		out, err := os.Create(filepath.Join(t.TempDir(), "out"))
		if err != nil {
			t.Fatal(err)
		}
		var got [2]int // while out is open, and then
		for i := range got {
			root := &cobra.Command{Use: "test", Version: "1"}
			root.AddCommand(&cobra.Command{Use: "sub", Run: func(*cobra.Command, []string) {}})
			root.SetArgs(strings.Fields(line))
			root.SetOut(out)
			got[i] = Execute(root)
			out.Close()
		}
		if written, _ := os.ReadFile(out.Name()); got != want || want[0] == 0 && len(written) == 0 {
			t.Errorf("%q: got the statuses %v after %q, want %v", line, got, written, want)
		}
	}
}
