package shell

import (
	"errors"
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
