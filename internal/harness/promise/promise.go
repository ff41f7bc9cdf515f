// Package promise lets tests hold what users rely on against a record, so that no break passes unseen.
package promise

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// Check fails the test unless the record at path has just the given lines. With SINRSIM_RECORD=1 it
// adds the new ones. It never takes one out, as that would break a promise.
func Check(t *testing.T, path string, lines []string) {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	recorded := strings.FieldsFunc(string(content), func(c rune) bool { return c == '\n' || c == '\r' })
	all, recording := slices.Compact(slices.Sorted(slices.Values(slices.Concat(recorded, lines)))), os.Getenv("SINRSIM_RECORD") == "1"
	for _, line := range all {
		if !slices.Contains(lines, line) {
			t.Errorf("%s promises what is gone or changed: %s", path, line)
		} else if !slices.Contains(recorded, line) && !recording {
			t.Errorf("%s lacks a new line; add it with SINRSIM_RECORD=1: %s", path, line)
		}
	}
	if recording {
		if err := os.WriteFile(path, []byte(strings.Join(all, "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

// Flags describes a command and all below it, with a line for each command and each flag.
func Flags(cmd *cobra.Command) []string {
	lines := []string{cmd.UseLine()}
	cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
		lines = append(lines, fmt.Sprintf("%s --%s %s, default %q", cmd.CommandPath(), f.Name, f.Value.Type(), f.DefValue))
	})
	for _, below := range cmd.Commands() {
		lines = append(lines, Flags(below)...)
	}
	return lines
}
